"""One module a rule. Each has `check(book)`, which gives its findings."""
