"""How a cell is computed. One expression gives both its value and its worksheet formula."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.cell_values import CellError, literal

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Values(Protocol):
    """Supplies the values that expressions refer to."""

    def at(self, place: "Ref | Span") -> Any:
        """A cell's value, or a range's rows."""


class Addresses(Protocol):
    """Says how a formula refers to a place."""

    def of(self, place: "Ref | Span") -> str:
        """A defined name or an A1 reference."""


class Expr:
    """Something that has a value and a formula. Arithmetic on one builds another."""

    def value(self, values: Values) -> Any:
        raise NotImplementedError

    def formula(self, addresses: Addresses) -> str:
        raise NotImplementedError

    def parts(self) -> tuple["Expr", ...]:
        """The expressions directly inside this one."""
        return ()

    def walk(self) -> Iterator["Expr"]:
        """This expression and all those inside it."""
        yield self
        for part in self.parts():
            yield from part.walk()

    def __neg__(self) -> "Expr":
        return Negative(self)

    def __add__(self, other: "Term") -> "Expr":
        return Binary("+", self, expr(other))

    def __sub__(self, other: "Term") -> "Expr":
        return Binary("-", self, expr(other))

    def __rsub__(self, other: "Term") -> "Expr":
        return Binary("-", expr(other), self)

    def __mul__(self, other: "Term") -> "Expr":
        return Binary("*", self, expr(other))

    def __truediv__(self, other: "Term") -> "Expr":
        return Binary("/", self, expr(other))

    def __rtruediv__(self, other: "Term") -> "Expr":
        return Binary("/", expr(other), self)


Term: TypeAlias = Expr | float | str


def expr(term: Term) -> Expr:
    """A term as an expression."""
    return term if isinstance(term, Expr) else Constant(term)


@dataclass(frozen=True)
class Constant(Expr):
    """A number or text written into the formula."""

    constant: float | str

    def value(self, values: Values) -> Any:
        if isinstance(self.constant, str):
            return self.constant
        return float(self.constant)

    def formula(self, addresses: Addresses) -> str:
        return literal(self.constant)


@dataclass(frozen=True)
class Ref(Expr):
    """One cell of a table, or of a block of inputs."""

    table: str
    row: str
    column: str

    def value(self, values: Values) -> Any:
        return values.at(self)

    def formula(self, addresses: Addresses) -> str:
        return addresses.of(self)

    def to(self, row: str | None = None, column: str | None = None) -> "Span":
        """The range from this cell to another of the same table."""
        return Span(self, Ref(self.table, row or self.row, column or self.column))


@dataclass(frozen=True)
class Span(Expr):
    """A rectangle of cells."""

    first: Ref
    last: Ref

    def value(self, values: Values) -> Any:
        return values.at(self)

    def formula(self, addresses: Addresses) -> str:
        return addresses.of(self)


@dataclass(frozen=True)
class Call(Expr):
    """A call to a function of the catalogue."""

    name: str
    args: tuple[Expr, ...]

    def value(self, values: Values) -> Any:
        arguments = [arg.value(values) for arg in self.args]
        return CATALOGUE[self.name](*arguments)

    def formula(self, addresses: Addresses) -> str:
        arguments = ",".join(arg.formula(addresses) for arg in self.args)
        return f"{self.name}({arguments})"

    def parts(self) -> tuple[Expr, ...]:
        return self.args


def call(name: str, *args: Term) -> Call:
    """A call to WARM_<name>."""
    return Call(CATALOGUE[f"WARM_{name}"].name, tuple(map(expr, args)))


def _operand(part: Expr, addresses: Addresses) -> str:
    """A part's formula, in brackets if it is arithmetic itself."""
    formula = part.formula(addresses)
    if isinstance(part, Binary):
        return f"({formula})"
    return formula


@dataclass(frozen=True)
class Negative(Expr):
    """A change of sign."""

    inner: Expr

    def value(self, values: Values) -> Any:
        inner = self.inner.value(values)
        if isinstance(inner, CellError):
            return inner
        return 0.0 - inner  # never -0.0

    def formula(self, addresses: Addresses) -> str:
        return f"-{_operand(self.inner, addresses)}"

    def parts(self) -> tuple[Expr, ...]:
        return (self.inner,)


@dataclass(frozen=True)
class Binary(Expr):
    """Arithmetic on two expressions."""

    symbol: str
    left: Expr
    right: Expr

    def value(self, values: Values) -> Any:
        left = self.left.value(values)
        right = self.right.value(values)
        for side in (left, right):
            if isinstance(side, CellError):
                return side
        return _OPERATORS[self.symbol](left, right)

    def formula(self, addresses: Addresses) -> str:
        return f"{_operand(self.left, addresses)}{self.symbol}{_operand(self.right, addresses)}"

    def parts(self) -> tuple[Expr, ...]:
        return self.left, self.right


@dataclass(frozen=True)
class If(Expr):
    """One of two expressions, by whether a cell passes the test ISBLANK or ISNUMBER."""

    subject: Expr
    test: str
    then: Expr
    otherwise: Expr

    def value(self, values: Values) -> Any:
        subject = self.subject.value(values)
        passes = {"ISBLANK": subject is None, "ISNUMBER": isinstance(subject, float)}
        if passes[self.test]:
            return self.then.value(values)
        return self.otherwise.value(values)

    def formula(self, addresses: Addresses) -> str:
        condition = f"{self.test}({self.subject.formula(addresses)})"
        return f"IF({condition},{self.then.formula(addresses)},{self.otherwise.formula(addresses)})"

    def parts(self) -> tuple[Expr, ...]:
        return self.subject, self.then, self.otherwise
