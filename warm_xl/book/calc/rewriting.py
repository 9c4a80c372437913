"""Rewrites a resolved formula for the engine, or says why the engine must not be trusted with it.

The rewritten formulas go only into a scratch copy. The user's own are never changed.
"""

from collections.abc import Callable
from itertools import groupby

from warm_xl.book.calc import builtins, mending, references, syntax
from warm_xl.book.calc.references import CannotEvaluateError
from warm_xl.book.calc.syntax import Group, Nodes, Token
from warm_xl.book.xlsx.addresses import LAST_ROW
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.functions import PREFIX
from warm_xl.hosts import embedded

_MEASURE_RANGES = {"ROWS", "INDEX", "OFFSET", "COUNTBLANK", "COUNTIF", "COUNTIFS"}
_EMPTY = '""'
_READS_DIGITS = {"=", "<>", "<", ">", "<=", ">=", "&"}


def _reads_digits(node: Token | Group) -> bool:
    return isinstance(node, Token) and node.kind == "OpInfix" and node.text in _READS_DIGITS


class Rewriter:
    """Rewrites one cell's formula. `tag` gives the number that becomes each `WARM_` call's first argument."""

    def __init__(self, book: Workbook, last_row: int, tag: Callable[[], int]) -> None:
        self._book, self._last_row, self._tag = book, last_row, tag

    def text(self, nodes: Nodes, single: bool) -> str:
        """An expression as text. Where a `single` value is expected, a range gives its cell in this row or column."""
        runs = [(is_operator, list(run)) for is_operator, run in groupby(nodes, _reads_digits)]
        pieces = []
        for is_operator, run in runs:
            joined = any(isinstance(node, Token) and node.text in (":", "@") for node in run)
            piece = "".join(self._node(node, single and not joined) for node in run)
            is_exact = is_operator or any(syntax.only(run, kind) for kind in ("Text", "Number"))
            is_block = not single and ":" in syntax.only(run, "Range")
            pieces.append(piece if len(runs) == 1 or is_exact or is_block else f"{mending.DIGITS}({piece})")
        return "".join(pieces)

    def _node(self, node: Token | Group, single: bool) -> str:
        if isinstance(node, Group):
            return self._group(node, single)
        if node.text == "," or (node.kind == "OpInfix" and node.text.isspace()):
            raise CannotEvaluateError("uses a union or an intersection of ranges")
        if node.kind != "Range":
            return node.text
        sheet, cells = references.split(node.text)
        if ":" in sheet:
            return references.across_sheets(self._book, sheet, cells)
        return f"@{node.text}" if single and builtins.is_block(node) else node.text

    def _trimmed(self, node: Token | Group) -> Token | Group:
        """Whole columns down to the workbook's last row. The engine would cut each at its own last value."""
        area = references.area_of([node])
        if isinstance(node, Group) or not area or (area.top, area.bottom) != (1, LAST_ROW):
            return node
        prefix = node.text.removesuffix(references.split(node.text)[1])
        return node._replace(text=f"{prefix}{area._replace(bottom=max(self._last_row, 2))}")

    def _group(self, group: Group, single: bool) -> str:
        name = group.name
        args = [] if group.args == [[]] else group.args
        if name not in _MEASURE_RANGES:
            args = [[self._trimmed(node) for node in arg] for arg in args]
        if name.startswith(PREFIX):  # the engine would pass 0 for an argument that is left out
            return f"{name}({','.join([str(self._tag()), *(self.text(arg, False) or _EMPTY for arg in args)])})"
        if name == "SINGLE":
            return f"@({self.text(group.args[0], False)})"
        self._check(group)
        if name in ("ROW", "COLUMN") and not single and (area := references.area_of(group.args[0])) and area.size > 1:
            rows, columns = area.bottom - area.top + 1, area.right - area.left + 1
            return f"SEQUENCE({rows},1,{area.top})" if name == "ROW" else f"SEQUENCE(1,{columns},{area.left})"
        singles = builtins.SINGLE_VALUES.get(name, ())
        passes = name in builtins.PASS_ARRAYS
        texts = [self.text(arg, single and (passes or index in singles)) for index, arg in enumerate(args)]
        return self._call(group, texts, single)

    def _call(self, group: Group, texts: list[str], single: bool) -> str:
        if group.name == "SUMPRODUCT":
            texts = [f"{mending.NUMBERS}({text})" for text in texts]
        plain = f"{group.opener}{','.join(texts)})"
        each = f'{mending.EACH}("{group.name}",{",".join(texts)})'
        if not single and builtins.takes_array(group):
            return each
        if group.name in builtins.CONDITIONAL_TOTALS and len(texts) > 1:
            return f"IF(ISERROR(SUM({texts[builtins.summed_argument(group.name, len(texts))]})),{each},{plain})"
        return plain

    def _check(self, group: Group) -> None:
        name = group.name
        if name and not name.startswith("_XLPM.") and (not embedded.has_function(name)):
            raise CannotEvaluateError(f"uses {name}, which the engine does not have")
        if builtins.searches_sorted(group):
            raise CannotEvaluateError(f"uses {name} with a binary search, which the engine gets wrong")
