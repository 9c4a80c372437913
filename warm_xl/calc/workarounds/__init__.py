"""What is done about each way in which the embedded engine differs from Excel.

A difference is either mended, or the formula keeps its saved value. `tests/calc/test_calc.py` has the cases.

Before the engine runs, `rewriting` rewrites a formula's operators and references, and `builtin_calls` its calls to
Excel's functions. Both go by `argument_kinds`, which says where a function expects one value and where a range.

While it runs, the rewritten formulas call back into Python. `helper_functions` mends values, and hands some whole
calls to `lookups` and `stand_ins`. `untrusted_values` watches for values that the engine is known to mishandle.
"""
