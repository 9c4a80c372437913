"""The catalogue in LibreOffice Calc.

A cell calls a Basic function of its own name, which calls a small component in LibreOffice's Python, which asks a
worker process in the Python that warm-xl is installed in. The functions are Basic and not a Calc add-in because
Calc gives an add-in 0 for a blank cell, and fails the whole call for one error in a range.
"""
