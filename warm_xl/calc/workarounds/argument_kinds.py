"""What Excel's own functions expect in each argument: one value, a range, or an array."""

from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Node, Nodes

_ALL, _NONE = range(255), range(0)
_ELEMENTWISE = """
    ABS ACOS ASIN ATAN ATAN2 CEILING CEILING.MATH CHAR CLEAN CODE COMBIN CONCATENATE CONVERT COS DATE DATEDIF DATEVALUE
    DAY DAYS DEGREES DOLLAR EDATE EOMONTH ERROR.TYPE EVEN EXACT EXP FACT FIND FIXED FLOOR FLOOR.MATH FV HOUR HYPERLINK
    IFS INT IPMT ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISTEXT LEFT LEN LN LOG LOG10
    LOGNORM.DIST LOGNORM.INV LOWER MID MINUTE MOD MONTH MROUND N NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NORMDIST
    NORMINV NORMSDIST NORMSINV NOT NPER NUMBERVALUE ODD PMT POWER PPMT PROPER PV QUOTIENT RADIANS RATE REPLACE REPT
    RIGHT ROUND ROUNDDOWN ROUNDUP SEARCH SECOND SIGN SIN SQRT SUBSTITUTE SWITCH T TAN TEXT TEXTAFTER TEXTBEFORE TIME
    TIMEVALUE TRIM TRUNC UPPER VALUE WEEKDAY WEEKNUM YEAR YEARFRAC
"""
_TAKE_RANGES = """
    AGGREGATE AND AVEDEV AVERAGE AVERAGEA COLUMN COLUMNS CONCAT COUNT COUNTA COUNTBLANK DAVERAGE DCOUNT DGET DMAX DMIN
    DSUM GEOMEAN INDIRECT IRR MAX MAXA MEDIAN MIN MINA MODE MODE.SNGL NETWORKDAYS OFFSET OR PRODUCT ROW ROWS STDEV
    STDEV.P STDEV.S STDEVP SUBTOTAL SUM SUMSQ TEXTJOIN VAR VAR.P VAR.S VARP WORKDAY XIRR XNPV XOR
"""
_MAKE_ARRAYS = """
    CHOOSECOLS CHOOSEROWS DROP FILTER FREQUENCY GROWTH HSTACK LET LINEST SEQUENCE SORT SORTBY TAKE TEXTSPLIT TOCOL TOROW
    TRANSPOSE TREND UNIQUE VSTACK
"""
_READ_ARRAYS = "CORREL INTERCEPT LAMBDA RSQ SLOPE SUMPRODUCT"
_RANKED = "LARGE SMALL PERCENTILE PERCENTILE.INC PERCENTILE.EXC QUARTILE QUARTILE.INC PERCENTRANK PERCENTRANK.INC"
_ONE_THEN_RANGES = "MATCH XMATCH XLOOKUP LOOKUP RANK RANK.EQ RANK.AVG NPV CHOOSE FORECAST FORECAST.LINEAR"

# The arguments in which a function expects one value, and gives a result for each if it gets several.
# The engine is not given an array for a function that is missing here.
SINGLE_VALUES: dict[str, range] = {
    **dict.fromkeys(_ELEMENTWISE.split(), _ALL),
    **dict.fromkeys(f"{_TAKE_RANGES} {_MAKE_ARRAYS} {_READ_ARRAYS}".split(), _NONE),
    **dict.fromkeys(_ONE_THEN_RANGES.split(), range(1)),
    **dict.fromkeys(["VLOOKUP", "HLOOKUP"], range(0, 3, 2)),
    **dict.fromkeys(["SUMIF", "COUNTIF", "AVERAGEIF", *_RANKED.split()], range(1, 2)),
    **dict.fromkeys(["SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"], range(2, 255, 2)),
    "COUNTIFS": range(1, 255, 2),
    "INDEX": range(1, 3),
}
# Plain brackets, and the functions that the engine itself applies to each value of an array.
PASS_ARRAYS = {"", "IF", "IFERROR", "IFNA"}
# The functions whose other arguments are calculated as arrays even in an ordinary formula.
FORCE_ARRAYS = {*_MAKE_ARRAYS.split(), *_READ_ARRAYS.split(), "AGGREGATE", "INDEX", "LOOKUP", "XLOOKUP", "XMATCH"}
CONDITIONAL_TOTALS = {"SUMIF", "AVERAGEIF", "SUMIFS", "AVERAGEIFS"}
CONDITIONALS = {*CONDITIONAL_TOTALS, "COUNTIF", "COUNTIFS", "MAXIFS", "MINIFS"}
_ARRAY_RESULTS = {*_MAKE_ARRAYS.split(), "CHOOSE", "INDIRECT", "OFFSET"}


def summed_argument(name: str, count: int) -> int:
    """Which argument of a conditional total holds the numbers."""
    return 2 if not name.endswith("IFS") and count > 2 else 0


def is_block(token: Token) -> bool:
    """Whether a token refers to more than one cell."""
    return token.kind == "reference" and ":" in token.bare


def takes_array(group: Group, ranges: bool) -> bool:
    """Whether a call may be getting several values where it expects one. `ranges` says if a range counts as several."""
    singles = SINGLE_VALUES.get(group.name, ())
    return any(may_be_array(arg, ranges) for index, arg in enumerate(group.args) if index in singles)


def may_be_array(nodes: Nodes, ranges: bool = True) -> bool:
    """Whether an expression may have several values. A wrong yes costs only time."""
    return any(_may_be_array(node, ranges) for node in nodes)


def _may_be_array(node: Node, ranges: bool) -> bool:
    if isinstance(node, Token):
        return (
            node.kind == "array"
            or node.text.lower().startswith("_xlpm.")
            or (ranges and (is_block(node) or node.text == ":"))
        )
    if node.name in CATALOGUE:
        return CATALOGUE[node.name].spills or any(map(may_be_array, node.args))
    if node.name in _ARRAY_RESULTS or node.name.startswith("_XLPM.") or _picks_a_line(node):
        return True
    if node.name in PASS_ARRAYS or node.name in ("ROW", "COLUMN"):
        return any(may_be_array(arg, ranges) for arg in node.args)
    return takes_array(node, ranges)


def _picks_a_line(group: Group) -> bool:
    """Whether INDEX or XLOOKUP may give a whole row or column."""
    if group.name == "INDEX" and any(not arg or syntax_tree.unparse(arg) == "0" for arg in group.args[1:]):
        return True
    if (group.name, len(group.args)) == ("INDEX", 2) or (group.name == "XLOOKUP" and len(group.args) > 2):
        area = syntax_tree.area_of(group.args[0 if group.name == "INDEX" else 2])
        return area is None or (area.top < area.bottom and area.left < area.right)
    return False


def matches_exactly(group: Group) -> bool:
    """Whether a lookup is written to find an exact match, first to last. The engine is trusted with no other."""
    modes = group.args[{"MATCH": 2, "XMATCH": 2, "VLOOKUP": 3, "HLOOKUP": 3, "XLOOKUP": 4}.get(group.name, 255) :]
    if not modes:
        return group.name.startswith("X")
    return len(modes) == 1 and syntax_tree.unparse(modes[0]).upper() in ("0", "FALSE", "FALSE()")


def searches_by_halving(group: Group) -> bool:
    """Whether a call is XLOOKUP or XMATCH with a search mode other than first to last or last to first."""
    mode = group.args[{"XLOOKUP": 5, "XMATCH": 3}.get(group.name, 255) :][:1]
    return bool(mode) and syntax_tree.unparse(mode[0]) not in ("", "1", "-1")
