"""The manual: its generated pages are current, its links lead somewhere, and every example in it runs."""

import doctest
import re
import runpy
import shlex
import shutil

import pandas as pd
import pytest

from tests.support import FOOD, ROOT, calculated, xlsx
from warm_xl.calc import cell_notes
from warm_xl.cli import build_parser

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
HISTORY = pd.DataFrame({"year": [2000, 2001, 2002], "material": "Food scraps", "tonnes": [900, 950, 990]})
ADD_INS = {"excel": "add-in.xlam", "libreoffice": "extension.oxt"}


@pytest.fixture
def readers_folder(cli, tmp_path):
    """The files that the manual takes its reader to have."""
    shutil.copytree(ROOT / "workbook", tmp_path / "workbook")
    (tmp_path / "mine.xlsx").write_bytes(xlsx({"A1": 5, "B1": f"=A1*{FOOD}"}))
    HISTORY.to_csv(tmp_path / "history.csv", index=False)
    HISTORY.to_excel(tmp_path / "history.xlsx", index=False)


def on_this_machine(command):
    """A command as a test may run it, and its exit code. An add-in is only written, and an output is replaced."""
    arguments = shlex.split(command)
    if arguments[0] == "install" and "-o" not in arguments:
        arguments += ["-o", ADD_INS[arguments[1]]]
    force = ["--force"] * hasattr(build_parser().parse_args(arguments), "force")
    return [*arguments, *force], int(arguments[0] == "audit")


def test_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "Run python docs/generate.py"


@pytest.mark.usefixtures("readers_folder", "soffice")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_and_examples_work(page, cli):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists()
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
    for command in re.findall(r"^warm-xl (.*)$", text, re.MULTILINE):
        if command.startswith("doctor --"):  # these need Excel, or the extension installed: tests/setup has them
            assert build_parser().parse_args(shlex.split(command)).command == "doctor"
            continue
        arguments, expected = on_this_machine(command)
        code, _, notes = cli(*arguments)
        assert code == expected, f"{command}: {notes}"
    cells = {f"A{100 * n + 1}": formula for n, formula in enumerate(re.findall(r"^=WARM_.*$", text, re.MULTILINE))}
    assert not cell_notes.errors(calculated(xlsx(cells))[1])
