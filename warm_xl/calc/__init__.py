"""Recalculates a workbook without Excel.

`recalculation` makes each formula a `Task`, has `resolving` write out its names, tables and spills, and gives the
tasks to a host: `in_embedded` or `in_libreoffice`. The host loads a `scratch_copy`, never the user's file. A formula
that the host cannot be trusted with is *kept*: it keeps its saved value, and `cell_notes` says why.

The audit comes in through `from_saved_values`, to evaluate a few formulas and leave the rest as they were saved.
"""
