"""Rewrites a resolved formula for the engine, or says why the engine must not be trusted with it.

The rewritten formulas go only into a scratch copy. The user's own are never changed.
"""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from itertools import groupby, pairwise, zip_longest

from warm_xl.calc.tasks import CannotEvaluateError
from warm_xl.calc.workarounds import argument_kinds, helper_functions, lookups, stand_ins, untrusted_values
from warm_xl.hosts import embedded
from warm_xl.spreadsheet.addresses import LAST_ROW, Area, Place, quoted
from warm_xl.spreadsheet.formulas import PREFIX, syntax_tree
from warm_xl.spreadsheet.formulas.lexer import Token, token_of
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Node, Nodes
from warm_xl.spreadsheet.model import Workbook

_MEASURE_RANGES = {"ROWS", "INDEX", "OFFSET", "COUNTBLANK", "COUNTIF", "COUNTIFS"}
_GIVE_REFERENCES = {"", "INDEX", "OFFSET", "INDIRECT"}
_READS_DIGITS = {"=", "<>", "<", ">", "<=", ">=", "&"}
_ARITHMETIC = {"+", "-", "*", "/", "^", "%"}
_ALWAYS_IN_PYTHON = {*stand_ins.ELEMENTWISE, "FILTER", "UNIQUE"}
_EMPTY = '""'
_UNTRACKED = -1  # the tag of a call that repeats one already tagged


class Wants(Enum):
    """What the place of an expression expects, which decides what a range means there."""

    VALUE = auto()  # a range gives its cell in the formula's own row or column
    RANGE = auto()  # a range is whole if it stands alone, as in SUM, and gives one cell if it is calculated with
    ARRAY = auto()  # a range is always whole, as in an array formula or in SUMPRODUCT


class Surroundings:
    """What rewriting needs to know of a whole workbook."""

    def __init__(self, book: Workbook, last_formula_row: int) -> None:
        self.book = book
        # One blank row more, so that only an array of a whole column can be this tall.
        self.last_row = 1 + max([last_formula_row, *(row for sheet in book.sheets.values() for row, _ in sheet.values)])
        self.formatted: Mapping[str, Sequence[Place]] = {
            name.casefold(): [at for at, value in sheet.values.items() if stand_ins.formatted_number(value) is not None]
            for name, sheet in book.sheets.items()
        }


def _is(node: Node, texts: set[str]) -> bool:
    return isinstance(node, Token) and node.kind == "symbol" and node.text in texts


def _ends_an_operand(node: Node) -> bool:
    """Whether a sign that follows a node adds or subtracts, and is not just the sign of a number."""
    return isinstance(node, Group) or node.kind != "symbol" or node.text in ("%", "#")


def _pointed_at(reference: Token, area: Area) -> Token:
    """A reference to other cells of the same sheet, with both corners written out."""
    return token_of(f"{reference.prefix}{area}")


class Rewriter:
    """Rewrites the formula numbered `index`. `tag` gives the number that becomes each `WARM_` call's first argument."""

    def __init__(self, around: Surroundings, sheet: str, index: int, tag: Callable[[], int]) -> None:
        self._around, self._sheet, self._index, self._tag = around, sheet, index, tag
        self.warm_calls: list[str] = []
        self.has_whole_column = False

    def formula(self, nodes: Nodes, is_array: bool) -> str:
        """A whole formula as text."""
        text = self.text(nodes, Wants.ARRAY if is_array else Wants.VALUE)
        signs = [i for i, node in enumerate(nodes) if i and _is(node, {"+", "-"}) and _ends_an_operand(nodes[i - 1])]
        if is_array or not signs or any(_is(node, _READS_DIGITS) for node in nodes):
            return text
        last = Rewriter(self._around, self._sheet, self._index, lambda: _UNTRACKED).text(
            nodes[signs[-1] + 1 :], Wants.VALUE
        )
        return f"{helper_functions.CANCEL}({text},{last})"

    def text(self, nodes: Nodes, wants: Wants) -> str:
        """An expression as text."""
        if wants is Wants.RANGE and any(_is(node, _READS_DIGITS | _ARITHMETIC) for node in nodes):
            wants = Wants.VALUE
        runs = [(is_operator, list(run)) for is_operator, run in groupby(nodes, lambda node: _is(node, _READS_DIGITS))]
        pieces = []
        for is_operator, run in runs:
            piece = self._run(run, wants)
            is_exact = is_operator or syntax_tree.only(run, "text") or syntax_tree.only(run, "number")
            reference = syntax_tree.only(run, "reference")
            is_block = wants is Wants.ARRAY and reference and ":" in reference.text
            pieces.append(piece if len(runs) == 1 or is_exact or is_block else f"{helper_functions.DIGITS}({piece})")
        return "".join(pieces)

    def _run(self, run: Nodes, wants: Wants) -> str:
        """Operands, and the operators that bind them more tightly than & does."""
        for before, after in pairwise(run):
            for end in (before, after) if _is(before, {":"}) or _is(after, {":"}) else ():
                if isinstance(end, Group) and end.name not in _GIVE_REFERENCES:
                    raise CannotEvaluateError(f"uses {end.name} as one end of a range")
        joined = wants is Wants.VALUE and any(_is(node, {":", "@"}) for node in run)
        texts = [self._node(node, Wants.RANGE if joined else wants) for node in run]
        if any(_is(node, _ARITHMETIC) for node in run) and not joined:
            texts = [
                f"{helper_functions.READ}({t})" if self._may_be_formatted(n) else t
                for n, t in zip(run, texts, strict=True)
            ]
        return "".join(texts)

    def _may_be_formatted(self, node: Node) -> bool:
        """Whether an operand may be text such as "1,250", which arithmetic in Excel takes as a number."""
        if isinstance(node, Group):
            return any(self._around.formatted.values()) or node.name in ("TEXT", "FIXED", "DOLLAR")
        if area := syntax_tree.area_of([node]):
            return any(
                map(
                    area.holds,
                    self._around.formatted.get((node.sheet or self._sheet).casefold(), ()),
                )
            )
        return node.kind == "text"

    def _node(self, node: Node, wants: Wants) -> str:
        if isinstance(node, Group):
            return self._group(node, wants)
        if node.text == "," or node.kind == "space":
            raise CannotEvaluateError("uses a union or an intersection of ranges")
        if ":" in node.prefix:
            return self._on_each_sheet(node)
        return f"@{node.text}" if wants is Wants.VALUE and argument_kinds.is_block(node) else node.text

    def _on_each_sheet(self, token: Token) -> str:
        """First:Last!A1, as one reference for each sheet."""
        first, _, last = token.sheet.partition(":")
        sheets = self._around.book.sheets_between(first, last)
        if not sheets:
            raise CannotEvaluateError(f"refers to {token.sheet}, which are not both worksheets")
        return ",".join(f"{quoted(sheet)}!{token.bare}" for sheet in sheets)

    def _trimmed(self, node: Node) -> Node:
        """Whole columns down to the workbook's last row. The engine would cut each at its own last value."""
        area = syntax_tree.area_of([node])
        if isinstance(node, Group) or not area or (area.top, area.bottom) != (1, LAST_ROW):
            return node
        self.has_whole_column = True
        return _pointed_at(node, area._replace(bottom=min(self._around.last_row, LAST_ROW)))

    def _group(self, group: Group, wants: Wants) -> str:
        name = group.name
        args = [] if group.args == [[]] else group.args
        whole = args
        if name not in _MEASURE_RANGES:
            args = [[self._trimmed(node) for node in arg] for arg in args]
        if name in argument_kinds.CONDITIONALS and len(set(_sizes(name, whole))) > 1:
            if name.endswith("IFS") or len(args) != 3:
                return "#VALUE!"
            args[2] = _as_large_as(args[2], _sizes(name, args)[0])  # SUMIF goes by its first range's size
        if name.startswith(PREFIX):  # the engine would pass 0 for an argument that is left out
            tag, inner = self._tag(), Wants.ARRAY if wants is Wants.ARRAY else Wants.RANGE
            self.warm_calls.append(
                f"{name}({','.join([str(tag), *(self.text(arg, inner) or _EMPTY for arg in args)])})"
            )
            return self.warm_calls[-1]
        if name == "SINGLE":
            return f"@({self.text(group.args[0], Wants.RANGE)})"
        _check(group)
        if (
            name in ("ROW", "COLUMN")
            and wants is Wants.ARRAY
            and args
            and (area := syntax_tree.area_of(args[0]))
            and area.size > 1
        ):
            return f"SEQUENCE({area.height},1,{area.top})" if name == "ROW" else f"SEQUENCE(1,{area.width},{area.left})"
        texts = [self.text(arg, _wanted(name, index, wants)) for index, arg in enumerate(args)]
        kinds = untrusted_values.ARGUMENTS.get(name, [])[: len(texts)]
        texts = [self._doubted(name, kind, text) for text, kind in zip_longest(texts, kinds)]
        return self._doubted(name, untrusted_values.RESULTS.get(name), _call(group, texts, wants))

    def _doubted(self, name: str, kind: str | None, text: str) -> str:
        return f'{untrusted_values.DOUBT}({self._index},"{kind}","{name}",{text})' if kind and text else text


def _wanted(name: str, index: int, wants: Wants) -> Wants:
    """What a function expects in an argument, given what is expected of the call."""
    if wants is Wants.ARRAY or not name or (name in argument_kinds.PASS_ARRAYS and index):
        return wants
    if index in argument_kinds.SINGLE_VALUES.get(name, ()) or name in argument_kinds.PASS_ARRAYS:
        return Wants.VALUE
    return Wants.ARRAY if name in argument_kinds.FORCE_ARRAYS else Wants.RANGE


def _check(group: Group) -> None:
    name = group.name
    if name in argument_kinds.PASS_ARRAYS or name.startswith("_XLPM."):
        return
    if not embedded.has_function(name):
        raise CannotEvaluateError(f"uses {name}, which the engine does not have")
    if name not in argument_kinds.SINGLE_VALUES and any(map(argument_kinds.may_be_array, group.args)):
        raise CannotEvaluateError(f"gives a range to {name}, which the engine has not been checked with")
    if name == "INDIRECT" and syntax_tree.unparse([node for arg in group.args[1:] for node in arg]).upper() not in (
        "",
        "1",
        "TRUE",
    ):
        raise CannotEvaluateError("uses INDIRECT with R1C1 addresses")
    if argument_kinds.searches_by_halving(group):
        raise CannotEvaluateError(f"uses {name} with a binary search, which the engine does not do as Excel does")
    if name == "AGGREGATE" and syntax_tree.unparse(group.args[0]) not in map(str, range(1, 12)):
        raise CannotEvaluateError("uses a form of AGGREGATE that the engine does not have")


def _sizes(name: str, args: list[Nodes]) -> list[tuple[int, int]]:
    """The height and width of each plain range that a conditional function is given."""
    areas = [
        syntax_tree.area_of(arg) for index, arg in enumerate(args) if index not in argument_kinds.SINGLE_VALUES[name]
    ]
    return [(area.height, area.width) for area in areas if area]


def _as_large_as(arg: Nodes, size: tuple[int, int]) -> Nodes:
    area, token = syntax_tree.area_of(arg), arg[0]
    return [_pointed_at(token, Area.at(area[:2], *size))] if area and isinstance(token, Token) else arg


def _call(group: Group, texts: list[str], wants: Wants) -> str:
    """A call to one of Excel's functions: as it is, with mended arguments, or through `mending`."""
    name = group.name
    singles = argument_kinds.SINGLE_VALUES.get(name, ())
    if name == "SUMPRODUCT":
        texts = [f"{helper_functions.NUMBERS}({text})" for text in texts]
    elif name == "VALUE":
        texts = [f"{helper_functions.READ}({text})" for text in texts]
    elif name in argument_kinds.CONDITIONALS:
        texts = [
            f"{helper_functions.CRITERION}({text})" if index in singles and text else text
            for index, text in enumerate(texts)
        ]
    each = f'{helper_functions.EACH}("{name}",{",".join(text or f"{helper_functions.BLANK}(0)" for text in texts)})'
    is_search = name in lookups.FUNCTIONS and name != "INDEX"
    in_python = name in _ALWAYS_IN_PYTHON or (is_search and not argument_kinds.matches_exactly(group))
    if texts and (in_python or argument_kinds.takes_array(group, wants is Wants.ARRAY)):
        return each
    if name == "MATCH" and texts:  # it is exact here, and the engine would take FALSE for an approximate match
        texts = [*texts[:2], "0"]
    plain = f"{group.opener}{','.join(texts)})"
    if is_search and texts:  # the engine would look a blank up as 0
        return f"IF(ISBLANK({texts[0]}),{each},{plain})"
    if name in argument_kinds.CONDITIONAL_TOTALS and len(texts) > 1:
        return f"IF(ISERROR(SUM({texts[argument_kinds.summed_argument(name, len(texts))]})),{each},{plain})"
    return plain
