"""Spreadsheets: one model of a workbook, one grammar of addresses and one lexer, with readers and writers."""
