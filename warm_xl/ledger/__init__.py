"""A ledger as flows of waste, and its baseline set against its alternative."""
