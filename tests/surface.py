"""Lists all that users' workbooks and scripts can rest on. `python -m tests.surface` adds what is new to the pins."""

import argparse
import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re

import pandas as pd

import warm_xl
from tests.support import ROOT
from warm_xl.auditing import rule_list
from warm_xl.cli import build_parser, main
from warm_xl.core.editions import EDITIONS
from warm_xl.core.plumbing.options import as_text
from warm_xl.functions import CATALOGUE

NAMES, ANSWERS = ROOT / "tests" / "public_surface.txt", ROOT / "tests" / "edition_answers.csv"
EXAMPLES = ROOT / "workbook"
COMPARE = ["compare", EXAMPLES / "example-ledger.csv", "--edition", "2006", "--edition", "v15", "--by", "material"]
OUTPUTS = {
    "json": [
        [*COMPARE, "--draws", "100", "--break-even", "oxidation"],
        ["audit", EXAMPLES / "flawed-example.xlsx"],
        ["stocks"],
        ["forecast", EXAMPLES / "example-landfill.csv"],
    ],
    "csv": [COMPARE, ["tables", "4-6"], ["stocks"], ["forecast", EXAMPLES / "example-landfill.csv"]],
}
NUMBERS = {"collection": 0.6, "oxidation": 0.25, "gwp": 30.0, "miles": 55.0}


def _parameters(function):
    found = inspect.signature(function).parameters.values()
    return str(inspect.Signature([one.replace(annotation=one.empty) for one in found]))


def _python():
    for name in warm_xl.__all__:
        yield f"python {name}"
        if inspect.isfunction(member := getattr(warm_xl, name)):
            yield f"python {name}{_parameters(member)}"
    results = [warm_xl.compare(COMPARE[1], "v15"), warm_xl.audit(EXAMPLES / "flawed-example.xlsx")]
    for result in results:
        for name in (name for name in dir(result) if not name.startswith("_")):
            is_method = inspect.ismethod(member := getattr(result, name))
            yield f"python {type(result).__name__}.{name}{_parameters(member) if is_method else ''}"
    yield from (f"python Finding.{field.name}" for field in dataclasses.fields(results[1].findings[0]))


def _records():
    """The fields of the named tuples that Python's functions give, in the order in which a script unpacks them."""
    compared = warm_xl.compare(COMPARE[1], "2006")
    findings = warm_xl.audit(EXAMPLES / "flawed-example.xlsx").findings
    effects = [effect for finding in findings for effect in finding.effects]
    records = [warm_xl.explain("Food Discards", "landfilling", "2006")[0], compared.break_even("oxidation"), effects[0]]
    for record in records:
        yield f"fields {type(record).__name__} {','.join(record._fields)}"


def _frames():
    """Every DataFrame that Python's functions give, by a name for the call that gives it."""
    compared = warm_xl.compare(COMPARE[1], ["2006", "v15"], by="Site")
    tonnages = pd.DataFrame({"material": ["Food Discards"], "pathway": ["landfilling"], "tons": [1.0]})
    inventory = warm_xl.compare(tonnages, ["2006", "v15"], by="material")
    for kind, result in (("Comparison", compared), ("inventory", inventory)):
        for name in ("rows", "groups", "materials", "components", "side_by_side"):
            yield f"{kind}.{name}", getattr(result, name)
        yield f"{kind}.uncertainty", result.uncertainty(draws=100)
        yield f"{kind}.tornado", result.tornado()
    sites = pd.DataFrame({"site": ["A", "B"], "year": 2020, "material": "Mixed MSW", "tons": 1.0})
    for kind, history in (("one site", EXAMPLES / "example-landfill.csv"), ("several sites", sites)):
        yield f"forecast, {kind}", warm_xl.forecast(history)
        yield f"forecast, {kind}, horizons", warm_xl.forecast(history, horizons=True)
    yield "stocks", warm_xl.stocks()
    yield "soil_carbon", warm_xl.soil_carbon([2020], [1])
    yield "msw_storage", warm_xl.msw_storage(["Grass"], [1])
    shares = {"recycled": 0, "burned": 0.25, "for_energy": 1, "dump_years": 20}
    yield "wood_products", warm_xl.wood_products("Pallets", [2000], [1200], **shares)


def _columns():
    """A line for each column with its position, so that one may be added at the end but none moved."""
    for name, frame in _frames():
        for position, column in enumerate(frame.columns):
            yield f"frame {name}: {position:02} {column}"
        if frame.index.name:
            yield f"frame {name}: index {frame.index.name} {','.join(frame.index)}"
        for key in frame.attrs:
            yield f"frame {name}: attrs {key}"


def _commands():
    commands = next(action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            yield from (f"command {name} {flag}" for flag in action.option_strings)
            yield from (f"command {name} {action.dest}={choice}" for choice in action.choices or ())


def _printed(arguments, form):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        assert main([*map(str, arguments), "--format", form]) < 2
    return out.getvalue()


def _keys(value, path):
    for item in value if isinstance(value, list) else [value]:
        for key, inner in item.items() if isinstance(item, dict) else ():
            if not re.fullmatch(r"[A-Z]+\d+", key):  # a cell's address is data
                yield f"{path}{key}"
                yield from _keys(inner, f"{path}{key}.")


def names():
    """Python's names, arguments and columns; worksheet functions; flags; rules; JSON keys and CSV headers."""
    lines = {*_python(), *_records(), *_columns(), *_commands()}
    lines |= {f"rule {name}" for name in rule_list.BY_NAME}
    lines |= {f"cell {function.signature}" for function in CATALOGUE.values()}
    for arguments in OUTPUTS["json"]:
        lines |= set(_keys(json.loads(_printed(arguments, "json")), f"json {arguments[0]} "))
    return lines | {f"csv {arguments[0]} {_printed(arguments, 'csv').splitlines()[0]}" for arguments in OUTPUTS["csv"]}


def _settings(edition):
    """No options, then each value of each option in turn, with the gas that lets most of them matter."""
    yield {}
    for key, option in edition.options.items():
        choices = getattr(option.domain, "names", (True, False) if isinstance(option.default, bool) else ())
        values = list(getattr(choices, "names", choices))
        with contextlib.suppress(warm_xl.WarmError):
            values.append(edition.number_for(key).parse(NUMBERS.get(key), key))
        gas = {"gas": "energy"} if "gas" in edition.options else {}
        yield from (gas | {key: value} for value in values)


def answers():
    """Each factor under its edition's defaults, and under each other setting a weighted sum for each pathway."""
    for edition in EDITIONS.values():
        for options in _settings(edition):
            text = "; ".join(f"{key}={as_text(value)}" for key, value in options.items())
            for pathway, way in edition.pathways.items():
                found = {}
                for material in way.materials:
                    with contextlib.suppress(warm_xl.WarmError):
                        found[material] = warm_xl.factor(material, pathway, edition.name, **options)
                weighted = sum(place * value for place, value in enumerate(found.values(), 1))
                for material, value in (found if not options else {f"{len(found)} materials": weighted}).items():
                    yield (edition.name, text, pathway, material), value


def pinned_names():
    return set(NAMES.read_text(encoding="utf-8").splitlines())


def pinned_answers():
    with ANSWERS.open(encoding="utf-8", newline="") as stream:
        return {tuple(row[:-1]): float(row[-1]) for row in csv.reader(stream)}


if __name__ == "__main__":
    NAMES.write_text("\n".join(sorted(pinned_names() | names())) + "\n", encoding="utf-8", newline="\n")
    rows = [(*key, f"{value:.12g}") for key, value in (dict(answers()) | pinned_answers()).items()]
    with ANSWERS.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
