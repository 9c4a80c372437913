"""What a fix would do to a workbook's totals."""
