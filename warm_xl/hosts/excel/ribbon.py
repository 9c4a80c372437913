"""The add-in's ribbon tab, as Office's customUI XML."""

from lxml import etree

from warm_xl.hosts.menu_commands import COMMANDS, TITLE

PART = "customUI/customUI14.xml"
LINK_TYPE = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"


def xml() -> bytes:
    """The tab. Each button's tag is its command's name, and its callback is in vba_source/ribbon.bas."""
    root = etree.Element(f"{{{_NAMESPACE}}}customUI", nsmap={None: _NAMESPACE})

    def add(parent: etree.Element, name: str, **attributes: str) -> etree.Element:
        return etree.SubElement(parent, f"{{{_NAMESPACE}}}{name}", attributes)

    tabs = add(add(root, "ribbon"), "tabs")
    tab = add(tabs, "tab", id="warmTab", label=TITLE)
    this_workbook = add(tab, "group", id="warmWorkbook", label="This workbook")
    general = add(tab, "group", id="warmGeneral", label=TITLE)
    for command in COMMANDS:
        if command.needs_workbook:
            group, callback = this_workbook, "WarmWorkbookButton"
        else:
            group, callback = general, "WarmButton"
        add(
            group,
            "button",
            id=f"warm_{command.name}",
            tag=command.name,
            label=command.label,
            supertip=command.tip,
            imageMso=command.icon,
            size="large",
            onAction=callback,
        )
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True))
