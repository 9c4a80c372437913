"""Users' tables in and out: files of any format and DataFrames in; text, CSV, JSON and DataFrames out."""
