"""The layout, the public surface, and the docs that are generated or can be run."""

import argparse
import ast
import doctest
import pkgutil
import re
import runpy
import shlex
import subprocess
import sys

import pytest

import warm_xl
from tests.support import ROOT, calculated, xlsx
from warm_xl.book.calc import report
from warm_xl.cli.parser import build_parser
from warm_xl.functions import CATALOGUE

LAYERS = [
    "version",
    "core",
    "ledger",
    "functions",
    "tables",
    "hosts",
    "book",
    "auditing",
    "tabular",
    "questions",
    "comparing",
    "series",
    "setup",
    "cli",
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def modules(layer):
    return [*(ROOT / "warm_xl").glob(f"{layer}.py"), *(ROOT / "warm_xl" / layer).rglob("*.py")]


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_towards_the_core(layer):
    names = {name for path in modules(layer) for name in imports(path)}
    used = {name.split(".")[1] for name in names if name.startswith("warm_xl.")}
    assert used
    assert used <= set(LAYERS[: LAYERS.index(layer) + 1])
    outside = {name.split(".")[0] for name in names} - sys.stdlib_module_names - {"warm_xl"}
    assert layer not in ("core", "ledger", "functions", "tables") or outside <= {"numpy"}


def test_no_public_name_is_a_subpackage():
    assert not set(warm_xl.__all__) & {module.name for module in pkgutil.iter_modules(warm_xl.__path__)}


def test_factor_starts_without_the_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "warm_xl", "factor", "food", "landfill", "--edition", "2009"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pandas", "openpyxl", "xlwings", "xlsxwriter", "formualizer", "lxml"}


def surface():
    yield from (f"python {name}" for name in warm_xl.__all__)
    yield from (f"cell {function.signature}" for function in CATALOGUE.values())
    commands = next(action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        yield from (f"command {name} {flag}" for action in command._actions for flag in action.option_strings)


def test_the_public_surface_is_the_one_listed():
    """Users' workbooks and scripts rest on these lines: add to the list, and never change or remove one."""
    assert sorted(surface()) == (ROOT / "tests" / "public_surface.txt").read_text(encoding="utf-8").splitlines()


def test_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "Run python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_and_examples_work(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists()
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
    for command in re.findall(r"^warm-xl (.*)$", text, re.MULTILINE):
        assert build_parser().parse_args(shlex.split(command)).command
    cells = {f"A{20 * n + 1}": formula for n, formula in enumerate(re.findall(r"^=WARM_.*$", text, re.MULTILINE))}
    assert not report.errors(calculated(xlsx(cells))[1])
