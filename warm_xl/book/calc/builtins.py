"""What Excel's own functions do with an array where they expect one value."""

from warm_xl.book.calc import references, syntax
from warm_xl.book.calc.syntax import Group, Nodes, Token
from warm_xl.functions import PREFIX

_ALL = range(255)
_ELEMENTWISE = """
    ABS ACOS ASIN ATAN ATAN2 CEILING CEILING.MATH CHAR CLEAN CODE COMBIN CONCATENATE COS DATE DATEDIF DATEVALUE DAY
    DAYS DEGREES DOLLAR EDATE EOMONTH ERROR.TYPE EVEN EXACT EXP FACT FIND FIXED FLOOR FLOOR.MATH FV HOUR IFS INT IPMT
    ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISTEXT LEFT LEN LN LOG LOG10 LOWER MID
    MINUTE MOD MONTH MROUND NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NORMDIST NORMINV NORMSDIST NORMSINV NOT NPER
    NUMBERVALUE ODD PMT POWER PPMT PROPER PV QUOTIENT RADIANS RATE REPLACE REPT RIGHT ROUND ROUNDDOWN ROUNDUP SEARCH
    SECOND SIGN SIN SQRT SUBSTITUTE SWITCH TAN TEXT TEXTAFTER TEXTBEFORE TIME TIMEVALUE TRIM TRUNC UPPER VALUE
    WEEKDAY WEEKNUM YEAR YEARFRAC
"""
# The arguments in which a function expects one value, and gives a result for each if it gets several.
SINGLE_VALUES: dict[str, range] = {
    **dict.fromkeys(_ELEMENTWISE.split(), _ALL),
    **dict.fromkeys(["MATCH", "XMATCH", "XLOOKUP", "LOOKUP", "RANK", "RANK.EQ", "NPV", "CHOOSE"], range(1)),
    **dict.fromkeys(["VLOOKUP", "HLOOKUP"], range(0, 3, 2)),
    **dict.fromkeys(["SUMIF", "COUNTIF", "AVERAGEIF", "LARGE", "SMALL", "PERCENTILE", "QUARTILE"], range(1, 2)),
    **dict.fromkeys(["PERCENTILE.INC", "QUARTILE.INC"], range(1, 2)),
    **dict.fromkeys(["SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"], range(2, 255, 2)),
    "COUNTIFS": range(1, 255, 2),
    "INDEX": range(1, 3),
}
# Plain brackets, and the functions that the engine itself applies to each value of an array.
PASS_ARRAYS = {"", "IF", "IFERROR", "IFNA"}
CONDITIONAL_TOTALS = {"SUMIF", "AVERAGEIF", "SUMIFS", "AVERAGEIFS"}
_MAKE_ARRAYS = {
    *("CHOOSE", "CHOOSECOLS", "CHOOSEROWS", "DROP", "FILTER", "FREQUENCY", "HSTACK", "INDIRECT", "LET", "OFFSET"),
    *("SEQUENCE", "SORT", "SORTBY", "TAKE", "TEXTSPLIT", "TOCOL", "TOROW", "TRANSPOSE", "UNIQUE", "VSTACK"),
    *("XLOOKUP", "INDEX"),
}


def summed_argument(name: str, count: int) -> int:
    """Which argument of a conditional total holds the numbers."""
    return 2 if not name.endswith("IFS") and count > 2 else 0


def is_block(token: Token) -> bool:
    """Whether a token refers to more than one cell."""
    return token.kind == "Range" and ":" in references.split(token.text)[1]


def takes_array(group: Group) -> bool:
    """Whether a call may be getting several values where it expects one."""
    return any(may_be_array(arg) for index, arg in enumerate(group.args) if index in SINGLE_VALUES.get(group.name, ()))


def may_be_array(nodes: Nodes) -> bool:
    """Whether an expression may have several values. A wrong yes costs only time."""
    return any(map(_may_be_array, nodes))


def _may_be_array(node: Token | Group) -> bool:
    if isinstance(node, Token):
        return is_block(node) or node.kind == "Array" or node.text == ":" or node.text.lower().startswith("_xlpm.")
    if node.name in _MAKE_ARRAYS or node.name.startswith((PREFIX, "_XLPM.")):
        return True
    if node.name in PASS_ARRAYS or node.name in ("ROW", "COLUMN"):
        return any(map(may_be_array, node.args))
    return takes_array(node)


def searches_sorted(group: Group) -> bool:
    """Whether a call is XLOOKUP or XMATCH with a search mode other than first-to-last or last-to-first."""
    mode = group.args[{"XLOOKUP": 5, "XMATCH": 3}.get(group.name, 255) :][:1]
    return bool(mode and mode[0] and syntax.only(mode[0][-1:], "Number") != "1")
