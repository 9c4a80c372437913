"""`compare` from end to end: a user's files in; a summary, tables or a report out."""
