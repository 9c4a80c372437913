"""A formula as a sum of products, which is the form in which tons meet factors."""

from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple, TypeAlias

from warm_xl.auditing.factors import lookup_targets
from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

Span: TypeAlias = tuple[int, int]
NOWHERE = (0, 0)

_MOST_TERMS = 64
_DEEPEST = 40
_FIRST_ARGUMENT = {"IFERROR", "IFNA", "ROUND", "N", "VALUE"}
_COMPARISONS = {"=", "<>", "<", ">", "<=", ">=", "&"}


class Atom(NamedTuple):
    """One multiplicand: a typed number, some cells, or, with neither, something that is not followed.

    `span` is its tokens in the formula. A `complement` stands for one less itself.
    """

    number: float | None = None
    cells: Range | None = None
    span: Span = NOWHERE
    power: int = 1
    complement: bool = False
    looked_up: bool = False
    text: str | None = None
    call: tuple[Cell, ...] = ()  # a WARM_ function's name and arguments

    @property
    def location(self) -> Location | None:
        """Its cell, if it is just one."""
        if self.cells and self.cells.area.size == 1:
            return self.cells.sheet, self.cells.area[:2]
        return None


class Term(NamedTuple):
    """A product. It is `conditional` if it is one of the branches of an IF that could not be decided."""

    atoms: tuple[Atom, ...]
    sign: int = 1
    conditional: bool = False


Terms = list[Term]
_UNKNOWN = [Term((Atom(),))]


def _times(left: Terms, right: Terms) -> Terms:
    if len(left) * len(right) > _MOST_TERMS:
        return _UNKNOWN
    return [Term(a.atoms + b.atoms, a.sign * b.sign, a.conditional or b.conditional) for a in left for b in right]


def _negative(terms: Terms) -> Terms:
    return [term._replace(sign=-term.sign) for term in terms]


def _inverse(terms: Terms) -> Terms:
    if len(terms) != 1:
        return _UNKNOWN
    return [terms[0]._replace(atoms=tuple(atom._replace(power=-atom.power) for atom in terms[0].atoms))]


def _lone(terms: Terms) -> Atom | None:
    return terms[0].atoms[0] if len(terms) == 1 and len(terms[0].atoms) == 1 and terms[0].sign > 0 else None


def constant(terms: Sequence[Term]) -> float | None:
    """The value of a formula that holds only typed numbers."""
    if not terms or any(term.conditional or atom.number is None for term in terms for atom in term.atoms):
        return None
    try:
        return sum(term.sign * prod(typed(atom) for atom in term.atoms) for term in terms)
    except (ZeroDivisionError, OverflowError):
        return None


def typed(atom: Atom) -> float:
    """What a typed number multiplies its term by."""
    number = atom.number or 0.0
    return (1 - number if atom.complement else number) ** atom.power


class _Parser:
    def __init__(self, book: Workbook, location: Location) -> None:
        self._book, self._index, self._location = book, Index.of(book), location
        self._tokens = self._index.tokens[location[0]][location[1]]
        self._at = self._depth = 0

    def _peek(self) -> str:
        while self._at < len(self._tokens) and self._tokens[self._at].kind == "space":
            self._at += 1
        return self._tokens[self._at].text if self._at < len(self._tokens) else ""

    def _take(self) -> Token:
        if not self._peek():
            raise ValueError("The formula ends too soon.")
        self._at += 1
        return self._tokens[self._at - 1]

    def whole(self) -> Terms:
        terms = self._comparison()
        return _UNKNOWN if self._peek() else terms

    def _comparison(self) -> Terms:
        """A test of two known values is decided, and any other is not followed."""
        terms = self._sum()
        while self._peek() in _COMPARISONS:
            operator, left, right = self._take().text, self._value(terms), self._value(self._sum())
            decided = operator in ("=", "<>") and left is not None and right is not None
            outcome = lookup_targets.same(left, right) == (operator == "=")
            terms = _outcome(outcome) if decided else _UNKNOWN
        return terms

    def _sum(self) -> Terms:
        terms = self._product()
        while self._peek() in ("+", "-"):
            adds = self._take().text == "+"
            terms = terms + (self._product() if adds else _negative(self._product()))
        return terms

    def _product(self) -> Terms:
        terms = self._signed()
        while self._peek() in ("*", "/", "^"):
            operator, other = self._take().text, self._signed()
            terms = _UNKNOWN if operator == "^" else _times(terms, other if operator == "*" else _inverse(other))
        return terms

    def _signed(self) -> Terms:
        self._peek()
        start, sign = self._at, 1
        while self._peek() in ("+", "-"):
            sign *= 1 if self._take().text == "+" else -1
        token = self._take()
        if token.kind != "number":
            terms = self._operand(token)
            return terms if sign > 0 else _negative(terms)
        number = sign * float(token.text) / (100 if self._peek() == "%" and self._take() else 1)
        return [Term((Atom(number, span=(start, self._at)),))]

    def _operand(self, token: Token) -> Terms:
        span = self._at - 1, self._at
        if token.kind == "function":
            return self._call(token.word, self._arguments(), span[0])
        if token.text == "(":
            return self._bracketed(self._arguments()[0])
        if token.kind == "symbol":
            raise ValueError(f"{token.text} is not followed.")
        if token.kind == "text" or token.word in ("TRUE", "FALSE"):
            return [Term((Atom(text=token.text.strip('"')),))]
        if len(ranges := self._index.ranges(token, *self._location)) == 1:
            return [Term((Atom(cells=ranges[0], span=span),))]
        named = self._index.meaning(token, self._location[0]) if token.kind == "name" else None
        if named and len(named) == 1 and named[0].kind == "number":
            return [Term((Atom(float(named[0].text)),))]
        return _UNKNOWN

    @staticmethod
    def _bracketed(terms: Terms) -> Terms:
        one, share = _lone(terms[:1]), _lone(_negative(terms[1:]))
        return [Term((share._replace(complement=True),))] if one and one.number == 1 and share else terms

    def _arguments(self) -> list[Terms]:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError("The formula is nested too deeply.")
        arguments = []
        while True:
            arguments.append([] if self._peek() in (",", ")") else self._comparison())
            if (closer := self._take().text) == ")":
                self._depth -= 1
                return arguments
            if closer != ",":
                raise ValueError(f"{closer} is not followed.")

    def _value(self, terms: Terms) -> Cell:
        """The value of an argument that is typed, or is one cell."""
        if not (atom := _lone(terms)):
            return None
        if atom.location:
            return self._book.sheets[atom.location[0]].values.get(atom.location[1])
        return atom.text if atom.number is None else atom.number

    def _call(self, name: str, arguments: list[Terms], start: int) -> Terms:
        if name in _FIRST_ARGUMENT:
            return arguments[0]
        if name == "SUM":
            return [term for argument in arguments for term in argument]
        if name in ("PRODUCT", "SUMPRODUCT"):
            return _fold(_times, arguments)
        if name == "IF" and len(arguments) > 1:
            return self._branches(self._value(arguments[0]), arguments[1], arguments[2] if len(arguments) > 2 else [])
        values = [self._value(argument) for argument in arguments]
        if name in ("AND", "OR") and set(values) <= {"TRUE", "FALSE"}:
            return _outcome((all if name == "AND" else any)(value == "TRUE" for value in values))
        if name.startswith("WARM_"):
            return [Term((Atom(call=(name, *values)),))]
        ranges = [atom.cells if (atom := _lone(argument)) else None for argument in arguments]
        found = lookup_targets.result(self._book, name, values, ranges)
        if isinstance(found, Range):
            return [Term((Atom(cells=found, span=(start, self._at), looked_up=True),))]
        return _UNKNOWN if found is None else [Term((Atom(float(found)),))]

    @staticmethod
    def _branches(test: Cell, yes: Terms, no: Terms) -> Terms:
        if test in ("TRUE", "FALSE"):
            return yes if test == "TRUE" else no
        live = [terms for terms in (yes, no) if not _is_blank(terms)]
        return [term._replace(conditional=term.conditional or len(live) > 1) for terms in live for term in terms]


def _outcome(test: bool) -> Terms:
    return [Term((Atom(text=str(test).upper()),))]


def _is_blank(terms: Terms) -> bool:
    atom = _lone(terms)
    return not terms or bool(atom and (atom.text is not None or atom.number == 0))


def _fold(combine: Callable[[Terms, Terms], Terms], arguments: list[Terms]) -> Terms:
    terms = arguments[0]
    for argument in arguments[1:]:
        terms = combine(terms, argument)
    return terms


def terms_of(book: Workbook, location: Location) -> Terms:
    """A formula's terms. Whatever is more than arithmetic, a lookup or an IF is one atom that is not followed."""
    try:
        return _Parser(book, location).whole()
    except ValueError:
        return _UNKNOWN


def rewritten(book: Workbook, location: Location, changes: dict[Span, str]) -> str:
    """A formula, with its "=", in which some spans of tokens are replaced."""
    texts = [token.text for token in Index.of(book).tokens[location[0]][location[1]]]
    for (start, stop), text in changes.items():
        texts[start:stop] = [text, *[""] * (stop - start - 1)]
    return "=" + "".join(texts)
