"""Insert Function's two categories beside a user's own, as the saved file has them. Excel is not run."""

import re

import pytest
from lxml import etree

from tests.spreadsheet import packages
from tests.support import edited, parts, xlsx
from warm_xl.functions import CATALOGUE, MAIN
from warm_xl.hosts.excel import vba
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching, function_help

WORKBOOK = "xl/workbook.xml"
FIRST = 20  # the number of the first category after Excel's own
USER_DEFINED = 14  # one of Excel's own


def attach(content):
    return attaching.attach(XlsxFile(content, "book"))


def detach(content):
    book = XlsxFile(content, "book")
    attaching.detach(book)
    return book.to_bytes()


def with_categories(names):
    """A workbook with some categories, a defined name in each, and one in a category of Excel's."""
    groups = "".join(f'<functionGroup name="{name}"/>' for name in names)
    numbers = {"built_in": USER_DEFINED}
    for number, name in enumerate(names, FIRST):
        numbers[f"in_{name}".replace("-", "_")] = number
    defined = ""
    for name, number in numbers.items():
        defined += f'<definedName name="{name}" function="1" functionGroupId="{number}">S!$A$1</definedName>'
    more = f'<functionGroups builtInGroupCount="19">{groups}</functionGroups><definedNames>{defined}</definedNames>'
    return edited(xlsx({}), WORKBOOK, "</sheets>", f"</sheets>{more}")


def attached_with_one_category(names, monkeypatch):
    """A workbook as the releases with only "warm-xl" attached it."""
    with monkeypatch.context() as earlier:
        earlier.setattr(function_help, "CATEGORIES", ["warm-xl"])
        earlier.setattr(vba, "category_of", lambda function: "warm-xl")
        content = attach(with_categories(names))
    assert categories(content) == names
    return content


def categories(content):
    return [group.get("name") for group in etree.fromstring(parts(content)[WORKBOOK]).iter("{*}functionGroup")]


def category_at(content, number):
    return dict(enumerate(categories(content), FIRST)).get(int(number), int(number))


def category_of_each_name(content):
    names = etree.fromstring(parts(content)[WORKBOOK]).findall("{*}definedNames/*[@functionGroupId]")
    return {name.get("name"): category_at(content, name.get("functionGroupId")) for name in names}


def category_of_each_function(content):
    code = attaching.sources(XlsxFile(content, "book"))[vba.WRAPPERS]
    numbers = re.findall(r'Attribute (\w+)\.VB_ProcData\.VB_Invoke_Func = " \\n(\d+)"', code)
    return {name: category_at(content, number) for name, number in numbers}


EXPECTED = dict.fromkeys(CATALOGUE, "warm-xl steps") | dict.fromkeys(MAIN, "warm-xl")
earlier_files = pytest.mark.parametrize(
    "names", [["warm-xl"], ["Mine", "warm-xl"], ["warm-xl", "Mine"], ["Mine", "warm-xl", "Later"]], ids=" then ".join
)


def test_the_add_in_has_both():
    add_in = attaching.add_in()
    assert categories(add_in) == ["warm-xl", "warm-xl steps"]
    assert category_of_each_function(add_in) == EXPECTED


@earlier_files
def test_attaching_again_adds_the_steps_once_and_moves_nothing(names, monkeypatch):
    earlier = attached_with_one_category(names, monkeypatch)
    again = attach(attach(earlier))
    packages.check(again)
    assert categories(again) == [*names, "warm-xl steps"]
    assert category_of_each_function(again) == EXPECTED
    assert category_of_each_name(again) == category_of_each_name(earlier)


@earlier_files
@pytest.mark.parametrize("is_attached_again", [False, True])
def test_detaching_leaves_the_users_names_in_their_own_categories(names, is_attached_again, monkeypatch):
    content = attached_with_one_category(names, monkeypatch)
    if is_attached_again:
        content = attach(content)
    plain = detach(content)
    packages.check(plain)
    own = [name for name in names if name != "warm-xl"]
    assert categories(plain) == own
    assert category_of_each_name(plain) == {"built_in": USER_DEFINED} | {f"in_{name}": name for name in own}
