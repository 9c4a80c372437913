"""Rewrites a resolved formula for the engine, or says why the engine must not be trusted with it.

The rewritten formulas go only into a scratch copy. The user's own are never changed.
"""

from collections.abc import Callable
from enum import Enum, auto
from itertools import groupby, pairwise

from warm_xl.calc.tasks import CannotEvaluateError
from warm_xl.calc.workarounds import argument_kinds, builtin_calls, helper_functions, stand_ins, untrusted_values
from warm_xl.spreadsheet.addresses import LAST_ROW, Area, Place, quoted
from warm_xl.spreadsheet.formulas import PREFIX, syntax_tree
from warm_xl.spreadsheet.formulas.lexer import Token, token_of
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Node, Nodes
from warm_xl.spreadsheet.model import Workbook

_NEED_FULL_HEIGHT = {"ROWS", "INDEX", "OFFSET", "COUNTBLANK", "COUNTIF", "COUNTIFS"}  # blank rows matter to these
_GIVE_REFERENCES = {"", "INDEX", "OFFSET", "INDIRECT"}
_GIVE_FORMATTED_NUMBERS = {"TEXT", "FIXED", "DOLLAR"}
_COMPARE_OR_JOIN = {"=", "<>", "<", ">", "<=", ">=", "&"}
_ARITHMETIC = {"+", "-", "*", "/", "^", "%"}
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
        self.formatted_numbers: dict[str, list[Place]] = {}  # cells with text such as "1,250", by sheet in lower case
        last_row = last_formula_row
        for name, sheet in book.sheets.items():
            if sheet.values:
                last_row = max(last_row, max(sheet.values)[0])
            self.formatted_numbers[name.casefold()] = [
                place for place, value in sheet.values.items() if stand_ins.formatted_number(value) is not None
            ]
        self.last_row = last_row + 1  # one blank row more, so that only an array of a whole column can be this tall


class Rewriter:
    """Rewrites the formula numbered `index`. `next_tag` gives the number that becomes a `WARM_` call's first argument.

    Afterwards, `warm_calls` has the text of each such call, and `has_whole_column` says whether one was cut short.
    """

    def __init__(self, surroundings: Surroundings, sheet: str, index: int, next_tag: Callable[[], int]) -> None:
        self._surroundings = surroundings
        self._sheet = sheet
        self._index = index
        self._next_tag = next_tag
        self.warm_calls: list[str] = []
        self.has_whole_column = False

    def formula(self, nodes: Nodes, is_array: bool) -> str:
        """A whole formula as text.

        The engine leaves rounding noise in 1-0.9-0.1, where Excel gives 0. CANCEL needs the last term to tell noise
        from a small result.
        """
        if is_array:
            return self._expression(nodes, Wants.ARRAY)
        text = self._expression(nodes, Wants.VALUE)
        last_term = _last_term(nodes)
        if last_term is None:
            return text
        untracked = Rewriter(self._surroundings, self._sheet, self._index, lambda: _UNTRACKED)
        return f"{helper_functions.CANCEL}({text},{untracked._expression(last_term, Wants.VALUE)})"

    def _expression(self, nodes: Nodes, wants: Wants) -> str:
        """An expression as text.

        The engine compares and joins numbers with 17 digits, where Excel uses 15, so each side goes through DIGITS.
        """
        if wants is Wants.RANGE and _has_symbol(nodes, _COMPARE_OR_JOIN | _ARITHMETIC):
            wants = Wants.VALUE
        if not _has_symbol(nodes, _COMPARE_OR_JOIN):
            return self._arithmetic(nodes, wants)
        pieces = []
        for is_operator, run in groupby(nodes, lambda node: _is_symbol(node, _COMPARE_OR_JOIN)):
            side = list(run)
            text = self._arithmetic(side, wants)
            if not is_operator and _needs_rounding(side, wants):
                text = f"{helper_functions.DIGITS}({text})"
            pieces.append(text)
        return "".join(pieces)

    def _arithmetic(self, nodes: Nodes, wants: Wants) -> str:
        """Operands, and the operators that bind them more tightly than & does.

        The engine gives #VALUE! for "1,250"+1, where Excel reads the text as a number, so such text goes through READ.
        """
        _check_range_ends(nodes)
        if wants is Wants.VALUE and _has_symbol(nodes, {":", "@"}):  # these operators need their references whole
            return "".join([self._node(node, Wants.RANGE) for node in nodes])
        calculates = _has_symbol(nodes, _ARITHMETIC)
        pieces = []
        for node in nodes:
            text = self._node(node, wants)
            if calculates and self._may_be_formatted_number(node):
                text = f"{helper_functions.READ}({text})"
            pieces.append(text)
        return "".join(pieces)

    def _may_be_formatted_number(self, node: Node) -> bool:
        places_by_sheet = self._surroundings.formatted_numbers
        if isinstance(node, Group):
            return any(places_by_sheet.values()) or node.name in _GIVE_FORMATTED_NUMBERS
        if node.reference:
            sheet = node.sheet or self._sheet
            return any(map(node.reference.area.holds, places_by_sheet.get(sheet.casefold(), ())))
        return node.kind == "text"

    def _node(self, node: Node, wants: Wants) -> str:
        if isinstance(node, Group):
            return self._group(node, wants)
        if node.text == "," or node.kind == "space":
            raise CannotEvaluateError("uses a union or an intersection of ranges")
        if ":" in node.prefix:
            return self._on_each_sheet(node)
        if wants is Wants.VALUE and argument_kinds.is_block(node):
            return f"@{node.text}"  # the engine would spill B1:B9*2, where Excel takes the cell in the formula's row
        return node.text

    def _on_each_sheet(self, token: Token) -> str:
        """The engine does not support First:Last!A1, so it gets one reference for each sheet."""
        first, _, last = token.sheet.partition(":")
        sheets = self._surroundings.book.sheets_between(first, last)
        if not sheets:
            raise CannotEvaluateError(f"refers to {token.sheet}, which are not both worksheets")
        return ",".join(f"{quoted(sheet)}!{token.bare}" for sheet in sheets)

    def _group(self, group: Group, wants: Wants) -> str:
        """A call, or an expression in brackets."""
        name = group.name
        written_args = [] if group.args == [[]] else group.args
        args = list(written_args)
        if name not in _NEED_FULL_HEIGHT:
            args = [list(map(self._cut_at_last_row, arg)) for arg in args]

        # The engine accepts ranges of unequal sizes. In Excel, SUMIFS and its like give #VALUE! for them, while SUMIF
        # and AVERAGEIF go by the size of the first.
        if name in argument_kinds.CONDITIONALS and len(set(_range_sizes(name, written_args))) > 1:
            if name.endswith("IFS") or len(args) != 3:
                return "#VALUE!"
            height, width = _range_sizes(name, args)[0]
            args[2] = _resized(args[2], height, width)

        if name.startswith(PREFIX):
            return self._warm_call(name, args, wants)
        if name == "SINGLE":  # a file's spelling of @, which the engine does not know
            return f"@({self._expression(group.args[0], Wants.RANGE)})"
        builtin_calls.check(group)
        if wants is Wants.ARRAY and (sequence := builtin_calls.as_sequence(name, args)):
            return sequence
        return self._builtin_call(group, args, wants)

    def _cut_at_last_row(self, node: Node) -> Node:
        """The engine cuts each whole column at its own last value, so A:A and B:B would differ in height."""
        if isinstance(node, Group) or not node.reference:
            return node
        area = node.reference.area
        if area.height < LAST_ROW:
            return node
        self.has_whole_column = True
        last_row = min(self._surroundings.last_row, LAST_ROW)
        return token_of(f"{node.prefix}{area._replace(bottom=last_row)}")

    def _warm_call(self, name: str, args: list[Nodes], wants: Wants) -> str:
        """The engine passes 0 for an argument that is left out, so empty text stands in for it."""
        texts = [str(self._next_tag())]
        wanted = Wants.ARRAY if wants is Wants.ARRAY else Wants.RANGE
        for arg in args:
            texts.append(self._expression(arg, wanted) or '""')
        call = f"{name}({','.join(texts)})"
        self.warm_calls.append(call)
        return call

    def _builtin_call(self, group: Group, args: list[Nodes], wants: Wants) -> str:
        name = group.name
        texts = []
        for position, arg in enumerate(args):
            text = self._expression(arg, _wanted_in_argument(name, position, wants))
            if text and (kind := untrusted_values.ARGUMENTS.get((name, position))):
                text = untrusted_values.watched(self._index, kind, name, text)
            texts.append(text)
        call = builtin_calls.written(group, texts, ranges_are_arrays=wants is Wants.ARRAY)
        if kind := untrusted_values.RESULTS.get(name):
            return untrusted_values.watched(self._index, kind, name, call)
        return call


def _is_symbol(node: Node, symbols: set[str]) -> bool:
    return isinstance(node, Token) and node.kind == "symbol" and node.text in symbols


def _has_symbol(nodes: Nodes, symbols: set[str]) -> bool:
    return any(_is_symbol(node, symbols) for node in nodes)


def _last_term(nodes: Nodes) -> Nodes | None:
    """What a formula adds or subtracts last, if that is its last step."""
    if _has_symbol(nodes, _COMPARE_OR_JOIN):
        return None
    for position in reversed(range(1, len(nodes))):
        if _is_symbol(nodes[position], {"+", "-"}) and _ends_an_operand(nodes[position - 1]):
            return nodes[position + 1 :]
    return None


def _ends_an_operand(node: Node) -> bool:
    """Whether a sign that follows a node adds or subtracts, and is not just the sign of a number."""
    return isinstance(node, Group) or node.kind != "symbol" or node.text in ("%", "#")


def _needs_rounding(side: Nodes, wants: Wants) -> bool:
    """Whether one side of a comparison or of & is rounded. A constant is not, and nor is a range taken whole."""
    if syntax_tree.only(side, "text") or syntax_tree.only(side, "number"):
        return False
    reference = syntax_tree.only(side, "reference")
    return not (wants is Wants.ARRAY and reference and ":" in reference.text)


def _check_range_ends(nodes: Nodes) -> None:
    """The engine gives #REF! for XLOOKUP(...):B9, since few of its functions can give a reference."""
    for pair in pairwise(nodes):
        if not (_is_symbol(pair[0], {":"}) or _is_symbol(pair[1], {":"})):
            continue
        for end in pair:
            if isinstance(end, Group) and end.name not in _GIVE_REFERENCES:
                raise CannotEvaluateError(f"uses {end.name} as one end of a range")


def _wanted_in_argument(name: str, position: int, wants: Wants) -> Wants:
    """What a function expects in an argument, given what is expected of the call."""
    if wants is Wants.ARRAY or not name:
        return wants
    if name in argument_kinds.PASS_ARRAYS:
        return Wants.VALUE if position == 0 else wants
    if position in argument_kinds.SINGLE_VALUES.get(name, ()):
        return Wants.VALUE
    if name in argument_kinds.FORCE_ARRAYS:
        return Wants.ARRAY
    return Wants.RANGE


def _range_sizes(name: str, args: list[Nodes]) -> list[tuple[int, int]]:
    """The height and width of each plain range that a conditional function is given."""
    sizes = []
    for position, arg in enumerate(args):
        area = syntax_tree.area_of(arg)
        if area and position not in argument_kinds.SINGLE_VALUES[name]:
            sizes.append((area.height, area.width))
    return sizes


def _resized(arg: Nodes, height: int, width: int) -> Nodes:
    """A plain range with the same first cell and another size. Any other argument stays as it is."""
    token = syntax_tree.only(arg, "reference")
    if not (token and token.reference):
        return arg
    area = token.reference.area
    return [token_of(f"{token.prefix}{Area.at((area.top, area.left), height, width)}")]
