"""How a call to one of Excel's own functions is put to the engine, and which calls are not put to it at all."""

from warm_xl.calc.tasks import CannotEvaluateError
from warm_xl.calc.workarounds import argument_kinds, helper_functions, lookups, stand_ins
from warm_xl.hosts import embedded
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Nodes

_ALWAYS_IN_PYTHON = {*stand_ins.ELEMENTWISE, "FILTER", "UNIQUE"}
_SEARCHES = lookups.FUNCTIONS.keys() - {"INDEX"}
_A1_STYLE = ("", "1", "TRUE")  # as INDIRECT's second argument
_AGGREGATES = {str(number) for number in range(1, 12)}  # AVERAGE to VAR.P, as AGGREGATE's first argument


def check(call: Group) -> None:
    """Refuse a call that the engine would get wrong, and that nothing here mends."""
    name = call.name
    if name in argument_kinds.PASS_ARRAYS or name.startswith("_XLPM."):
        return
    if not embedded.has_function(name):
        raise CannotEvaluateError(f"uses {name}, which the engine does not have")
    if name not in argument_kinds.SINGLE_VALUES and any(map(argument_kinds.may_be_array, call.args)):
        raise CannotEvaluateError(f"gives a range to {name}, which the engine has not been checked with")
    if name == "INDIRECT":
        style = "".join(map(syntax_tree.unparse, call.args[1:]))
        if style.upper() not in _A1_STYLE:
            raise CannotEvaluateError("uses INDIRECT with R1C1 addresses")
    if argument_kinds.searches_by_halving(call):
        raise CannotEvaluateError(f"uses {name} with a binary search, which the engine does not do as Excel does")
    if name == "AGGREGATE" and syntax_tree.unparse(call.args[0]) not in _AGGREGATES:
        raise CannotEvaluateError("uses a form of AGGREGATE that the engine does not have")


def as_sequence(name: str, args: list[Nodes]) -> str | None:
    """ROW or COLUMN of several cells, as the array that Excel gives. The engine gives only the first number."""
    if name not in ("ROW", "COLUMN") or not args:
        return None
    area = syntax_tree.area_of(args[0])
    if not area or area.size == 1:
        return None
    if name == "ROW":
        return f"SEQUENCE({area.height},1,{area.top})"
    return f"SEQUENCE(1,{area.width},{area.left})"


def written(call: Group, args: list[str], ranges_are_arrays: bool) -> str:
    """A call whose arguments have been rewritten: left to the engine, sent to Python, or either as its values fall."""
    name = call.name
    if not args:
        return f"{call.opener})"
    args = _mended_arguments(name, args)
    filled_args = [arg or f"{helper_functions.BLANK}(0)" for arg in args]
    in_python = f'{helper_functions.EACH}("{name}",{",".join(filled_args)})'
    if _needs_python(call, ranges_are_arrays):
        return in_python

    if name == "MATCH":  # it is exact here, and the engine would take FALSE for an approximate match
        args = [*args[:2], "0"]
    in_engine = f"{call.opener}{','.join(args)})"
    if name in _SEARCHES:  # the engine would look a blank up as 0
        return f"IF(ISBLANK({args[0]}),{in_python},{in_engine})"
    if name in argument_kinds.CONDITIONAL_TOTALS and len(args) > 1:  # the engine would pass over error cells
        summed = args[argument_kinds.summed_argument(name, len(args))]
        return f"IF(ISERROR(SUM({summed})),{in_python},{in_engine})"
    return in_engine


def _mended_arguments(name: str, args: list[str]) -> list[str]:
    if name == "SUMPRODUCT":  # the engine counts the text "3" as 3, and Excel as 0
        return [f"{helper_functions.NUMBERS}({arg})" for arg in args]
    if name == "VALUE":  # the engine cannot read "1,250"
        return [f"{helper_functions.READ}({arg})" for arg in args]
    mended = list(args)
    if name in argument_kinds.CONDITIONALS:  # nor a criterion such as ">$50"
        for position, arg in enumerate(args):
            if arg and position in argument_kinds.SINGLE_VALUES[name]:
                mended[position] = f"{helper_functions.CRITERION}({arg})"
    return mended


def _needs_python(call: Group, ranges_are_arrays: bool) -> bool:
    """Whether the engine cannot be left with a call, whatever values it turns out to get."""
    if call.name in _ALWAYS_IN_PYTHON:
        return True
    if call.name in _SEARCHES and not argument_kinds.matches_exactly(call):
        return True
    return argument_kinds.takes_array(call, ranges_are_arrays)
