"""Formulas as tokens, and which cells they read."""

from warm_xl.auditing.formulas.copies import Block, Filler
from warm_xl.auditing.formulas.indexing import Copies, Index, Range
from warm_xl.auditing.formulas.lexing import Reference, Token, arguments, moved, tokens

__all__ = ["Block", "Copies", "Filler", "Index", "Range", "Reference", "Token", "arguments", "moved", "tokens"]
