"""Audits legacy workbooks: reading them, one module a rule, and reports."""
