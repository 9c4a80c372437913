"""Recalculates a workbook without Excel."""
