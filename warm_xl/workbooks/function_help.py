"""The part of Insert Function's help that Excel keeps in a workbook's XML: the categories, and each argument's text.

The XML calls a category a function group. Its number is its place in the list, counted on from Excel's own.
"""

from lxml import etree

from warm_xl.functions import CATALOGUE, CATEGORIES
from warm_xl.spreadsheet.package import Element, beside
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

_X14 = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
_DEFINED_NAMES = "{8193D73E-4604-4355-AFF4-8A2333D13BE4}"
# How many categories Excel has of its own: as today's Excel saves it, and where a file does not say.
_BUILT_IN_TODAY, _BUILT_IN_UNSAID = 19, 16


def add(book: XlsxFile) -> dict[str, int]:
    """Give a workbook the help, in place of any that it had, and return the number of each of our categories."""
    _remove_arguments(book)
    names = _defined_names(book)
    for function in CATALOGUE.values():
        if not function.args:
            continue
        name = etree.SubElement(names, f"{{{_X14}}}definedName", name=function.name)
        descriptions = etree.SubElement(name, f"{{{_X14}}}argumentDescriptions", count=str(len(function.args)))
        for index, arg in enumerate(function.args):
            etree.SubElement(descriptions, f"{{{_X14}}}argumentDescription", index=str(index)).text = arg.help
    numbers = _add_categories(book)
    book.package.put_xml(book.part, book.root)
    return numbers


def remove(book: XlsxFile) -> None:
    """Take the help out of a workbook that has no macros left."""
    _remove_arguments(book)
    for group in book.root.findall("{*}functionGroups/{*}functionGroup"):
        if group.get("name") in CATEGORIES:
            _close_gap(book, _number(group))
            _remove_with_empty_parents(group)
    book.package.put_xml(book.part, book.root)


def _add_categories(book: XlsxFile) -> dict[str, int]:
    """One that is missing goes last, so that the user's own keep the numbers by which their macros name them."""
    groups = book.root.find("{*}functionGroups")
    if groups is None:
        groups = book.root.makeelement(beside(book.root, "functionGroups"), builtInGroupCount=str(_BUILT_IN_TODAY))
        book.root.find("{*}sheets").addnext(groups)
    numbers = {}
    for category in CATEGORIES:
        group = groups.find(f"*[@name='{category}']")
        if group is None:
            group = etree.SubElement(groups, beside(groups, "functionGroup"), name=category)
        numbers[category] = _number(group)
    return numbers


def _number(group: Element) -> int:
    groups = group.getparent()
    count = groups.get("builtInGroupCount", "")
    built_in = int(count) if count.isdecimal() else _BUILT_IN_UNSAID
    return built_in + list(groups).index(group) + 1


def _close_gap(book: XlsxFile, removed: int) -> None:
    """Keep each defined name in its category when the one with this number goes, and the later ones move up."""
    for name in book.root.findall("{*}definedNames/{*}definedName"):
        number = name.get("functionGroupId", "")
        if not number.isdecimal():
            continue
        if int(number) == removed:
            del name.attrib["functionGroupId"]
        elif int(number) > removed:
            name.set("functionGroupId", str(int(number) - 1))


def _defined_names(book: XlsxFile) -> Element:
    """The list of names with help for their arguments, made if there is none."""
    names = book.root.find(f"{{*}}extLst/{{*}}ext/{{{_X14}}}definedNames")
    if names is not None:
        return names
    extensions = book.root.find("{*}extLst")
    if extensions is None:
        extensions = etree.SubElement(book.root, beside(book.root, "extLst"))
    extension = extensions.makeelement(beside(extensions, "ext"), {"uri": _DEFINED_NAMES}, {"x14": _X14})
    extensions.insert(0, extension)  # where Excel puts it
    return etree.SubElement(extension, f"{{{_X14}}}definedNames")


def _remove_arguments(book: XlsxFile) -> None:
    for name in book.root.findall(f"{{*}}extLst/{{*}}ext/{{{_X14}}}definedNames/*"):
        if name.get("name", "").upper() in CATALOGUE:
            _remove_with_empty_parents(name)


def _remove_with_empty_parents(element: Element) -> None:
    parent = element.getparent()
    parent.remove(element)
    if not len(parent):
        _remove_with_empty_parents(parent)
