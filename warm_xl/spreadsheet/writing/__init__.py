"""Writes new workbooks with XlsxWriter, in one look."""
