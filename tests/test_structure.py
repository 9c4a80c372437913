"""The layout: what may import what."""

import ast
import pkgutil
import subprocess
import sys

import pytest

import warm_xl
from tests.support import ROOT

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
