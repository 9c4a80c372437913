"""The science: one module a method, with no spreadsheet library and no I/O beyond loading data.

Equations take scalars and arrays alike and trust their arguments; `plumbing.valid_values` checks what users give.
Greenhouse-gas amounts are in MTCE per wet short ton, and positive is emitted.
"""
