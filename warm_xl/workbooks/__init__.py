"""The jobs that give a workbook: the template, `freeze` and `attach`."""
