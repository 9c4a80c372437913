"""What Excel's own functions expect in each argument: one value, a range, or an array."""

from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Node, Nodes

_MOST_ARGUMENTS = 255
_ALL, _NONE = range(_MOST_ARGUMENTS), range(0)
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

# The positions, from 0, at which a function expects one value, and gives a result for each if it gets several.
# The engine is not given an array for a function that is missing here.
SINGLE_VALUES: dict[str, range] = {
    **dict.fromkeys(_ELEMENTWISE.split(), _ALL),
    **dict.fromkeys(f"{_TAKE_RANGES} {_MAKE_ARRAYS} {_READ_ARRAYS}".split(), _NONE),
    **dict.fromkeys(_ONE_THEN_RANGES.split(), range(1)),
    **dict.fromkeys(["VLOOKUP", "HLOOKUP"], range(0, 3, 2)),
    **dict.fromkeys(["SUMIF", "COUNTIF", "AVERAGEIF", *_RANKED.split()], range(1, 2)),
    **dict.fromkeys(["SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"], range(2, _MOST_ARGUMENTS, 2)),
    "COUNTIFS": range(1, _MOST_ARGUMENTS, 2),
    "INDEX": range(1, 3),
}
# Plain brackets, and the functions that the engine itself applies to each value of an array.
PASS_ARRAYS = {"", "IF", "IFERROR", "IFNA"}
# The functions whose other arguments are calculated as arrays even in an ordinary formula.
FORCE_ARRAYS = {*_MAKE_ARRAYS.split(), *_READ_ARRAYS.split(), "AGGREGATE", "INDEX", "LOOKUP", "XLOOKUP", "XMATCH"}
CONDITIONAL_TOTALS = {"SUMIF", "AVERAGEIF", "SUMIFS", "AVERAGEIFS"}
CONDITIONALS = {*CONDITIONAL_TOTALS, "COUNTIF", "COUNTIFS", "MAXIFS", "MINIFS"}
_ARRAY_RESULTS = {*_MAKE_ARRAYS.split(), "CHOOSE", "INDIRECT", "OFFSET"}
# Where each lookup is told whether to match exactly, and in which order to search.
_MATCH_MODE_AT = {"MATCH": 2, "XMATCH": 2, "VLOOKUP": 3, "HLOOKUP": 3, "XLOOKUP": 4}
_SEARCH_MODE_AT = {"XMATCH": 3, "XLOOKUP": 5}


def summed_argument(name: str, argument_count: int) -> int:
    """Which argument of a conditional total holds the numbers: SUMIF's third if it has one, and otherwise the first."""
    if name.endswith("IFS") or argument_count < 3:
        return 0
    return 2


def is_block(token: Token) -> bool:
    """Whether a token refers to more than one cell."""
    return token.kind == "reference" and ":" in token.bare


def takes_array(call: Group, ranges_are_arrays: bool) -> bool:
    """Whether a call may be getting several values where it expects one."""
    single_positions = SINGLE_VALUES.get(call.name, ())
    for position, arg in enumerate(call.args):
        if position in single_positions and may_be_array(arg, ranges_are_arrays):
            return True
    return False


def may_be_array(nodes: Nodes, ranges_are_arrays: bool = True) -> bool:
    """Whether an expression may have several values. A wrong yes costs only time.

    A range is not an array where Excel would take just its cell in the formula's own row or column.
    """
    return any(_node_may_be_array(node, ranges_are_arrays) for node in nodes)


def _node_may_be_array(node: Node, ranges_are_arrays: bool) -> bool:
    if isinstance(node, Token):
        is_variable = node.text.lower().startswith("_xlpm.")  # of LET or LAMBDA, which may hold anything
        if node.kind == "array" or is_variable:
            return True
        return ranges_are_arrays and (is_block(node) or node.text == ":")
    if node.name in CATALOGUE:
        return CATALOGUE[node.name].spills or any(map(may_be_array, node.args))
    if node.name in _ARRAY_RESULTS or node.name.startswith("_XLPM.") or _may_pick_a_line(node):
        return True
    if node.name in PASS_ARRAYS or node.name in ("ROW", "COLUMN"):
        return any(may_be_array(arg, ranges_are_arrays) for arg in node.args)
    return takes_array(node, ranges_are_arrays)


def _may_pick_a_line(call: Group) -> bool:
    """Whether INDEX or XLOOKUP may give a whole row or column."""
    if call.name == "INDEX":
        if any(syntax_tree.unparse(arg) in ("", "0") for arg in call.args[1:]):
            return True
        return len(call.args) == 2 and _may_have_rows_and_columns(call.args[0])
    return call.name == "XLOOKUP" and len(call.args) > 2 and _may_have_rows_and_columns(call.args[2])


def _may_have_rows_and_columns(arg: Nodes) -> bool:
    area = syntax_tree.area_of(arg)
    return area is None or (area.height > 1 and area.width > 1)


def matches_exactly(call: Group) -> bool:
    """Whether a lookup is written to find an exact match, first to last. The engine is trusted with no other."""
    if call.name not in _MATCH_MODE_AT:
        return False
    modes = call.args[_MATCH_MODE_AT[call.name] :]
    if not modes:
        return call.name in ("XMATCH", "XLOOKUP")  # the older functions are approximate unless told otherwise
    return len(modes) == 1 and syntax_tree.unparse(modes[0]).upper() in ("0", "FALSE", "FALSE()")


def searches_by_halving(call: Group) -> bool:
    """Whether a call is XLOOKUP or XMATCH with a search mode other than first to last or last to first."""
    position = _SEARCH_MODE_AT.get(call.name)
    if position is None or position >= len(call.args):
        return False
    return syntax_tree.unparse(call.args[position]) not in ("", "1", "-1")
