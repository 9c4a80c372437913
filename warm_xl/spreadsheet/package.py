"""The zip container of an .xlsx or .xlsm file, and the relationships between its parts."""

import contextlib
import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple, TypeAlias
from urllib.parse import unquote

from lxml import etree

from warm_xl.errors import WarmError

Element: TypeAlias = Any

CONTENT_TYPES = "[Content_Types].xml"
MAIN_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xltx": "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
    ".xlam": "application/vnd.ms-excel.addin.macroEnabled.main+xml",
}
_MOST_BYTES, _CHUNK = 2**30, 2**18
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_SAVE_AS = "Save it from Excel or LibreOffice as .xlsx or .xlsm."
_EPOCH = (1980, 1, 1, 0, 0, 0)


class Relationship(NamedTuple):
    """A link from one part to another. `kind` is the last word of its type, such as `worksheet`."""

    id: str
    kind: str
    part: str


class Archive:
    """The parts of one file, each unpacked when it is asked for. `name` is what messages call it."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self._zip = _zip_of(content, name)
        self._entries = {
            entry.filename.replace("\\", "/"): entry for entry in self._zip.infolist() if not entry.is_dir()
        }
        self.sizes = {part: entry.file_size for part, entry in self._entries.items()}
        self._spelling = {part.casefold(): part for part in self.sizes}
        if sum(entry.file_size for entry in self._zip.infolist()) > _MOST_BYTES:
            raise WarmError(f"{name} unpacks to more than 1 GB, which is past the limit.")

    def __contains__(self, part: str) -> bool:
        return part in self.sizes

    def _missing(self, part: str) -> WarmError:
        return WarmError(f"{self.name} is damaged: its part {part} is missing.")

    def chunks(self, part: str) -> Iterator[bytes]:
        """A part, a piece at a time."""
        if part not in self.sizes:
            raise self._missing(part)
        with _unzipping(self.name), self._zip.open(self._entries[part]) as stream:
            yield from iter(lambda: stream.read(_CHUNK), b"")

    def read(self, part: str) -> bytes:
        """A whole part."""
        return b"".join(self.chunks(part))

    def xml(self, part: str) -> Element:
        """A part's root element. Entities are never expanded, and nothing is fetched."""
        if part not in self:
            raise self._missing(part)
        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
        )
        try:
            root = etree.fromstring(self.read(part), parser)
        except etree.XMLSyntaxError as error:
            raise WarmError(f"{self.name} is damaged: its part {part} cannot be read ({error.msg}).") from None
        if root.getroottree().docinfo.doctype:
            raise WarmError(f"{self.name} has a document type in its part {part}, which no spreadsheet has.")
        return root

    def relationships(self, part: str) -> list[Relationship]:
        """The parts that a part refers to; for "", those of the package. Links outside the file are left out."""
        if rels_part(part) not in self:
            return []
        found = []
        for link in self.xml(rels_part(part)).iterfind("{*}Relationship"):
            if link.get("TargetMode") != "External":
                path = posixpath.join("/", posixpath.dirname(part), link.get("Target", ""))
                target = posixpath.normpath(path).lstrip("/")
                target = self._spelling.get(target.casefold()) or self._spelling.get(unquote(target).casefold(), target)
                found.append(Relationship(link.get("Id"), link.get("Type", "").rpartition("/")[2], target))
        return found

    def outside_targets(self, part: str) -> str:
        """The files and addresses outside the package that a part refers to, one to a line."""
        links = self.xml(rels_part(part)) if rels_part(part) in self else ()
        return "\n".join(unquote(link.get("Target", "")) for link in links if link.get("TargetMode") == "External")

    def related(self, part: str, kind: str) -> list[str]:
        """The parts of one kind that a part refers to."""
        return [link.part for link in self.relationships(part) if link.kind == kind]


class Package(Archive):
    """A file with all its parts unpacked, so that they can be changed."""

    def __init__(self, content: bytes, name: str) -> None:
        super().__init__(content, name)
        self.parts = {part: b"".join(self.chunks(part)) for part in self.sizes}

    def __contains__(self, part: str) -> bool:
        return part in self.parts

    def read(self, part: str) -> bytes:
        """A whole part, with any changes."""
        return self.parts[part]

    def put_xml(self, part: str, root: Element) -> None:
        """Add or replace a part."""
        self.parts[part] = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)

    @property
    def workbook_part(self) -> str:
        """The name of the workbook's own part."""
        main = self.related("", "officeDocument")
        if main and main[0].endswith(".bin"):
            raise WarmError(f"{self.name} is a binary workbook (.xlsb). {_SAVE_AS}")
        if not main or etree.QName(self.xml(main[0])).localname != "workbook":
            raise WarmError(f"{self.name} is not an Excel workbook. {_SAVE_AS}")
        return main[0]

    @property
    def ending(self) -> str:
        """The file name ending that the workbook's content type calls for."""
        part = f"/{self.workbook_part}".casefold()
        overrides = self.xml(CONTENT_TYPES).iterfind("{*}Override")
        kind = next(
            (entry.get("ContentType", "") for entry in overrides if entry.get("PartName", "").casefold() == part), ""
        )
        return next((ending for ending, known in MAIN_TYPES.items() if known.casefold() == kind.casefold()), ".xlsx")

    def set_type(self, part: str, content_type: str | None) -> None:
        """Say what a part holds or, given None, stop saying."""
        types = self.xml(CONTENT_TYPES)
        for entry in types.findall("{*}Override"):
            if entry.get("PartName", "").casefold() == f"/{part}".casefold():
                types.remove(entry)
        if content_type:
            etree.SubElement(types, beside(types, "Override"), PartName=f"/{part}", ContentType=content_type)
        self.put_xml(CONTENT_TYPES, types)

    def link(self, owner: str, part: str, link_type: str) -> str:
        """Make one part refer to another, and return the relationship's id."""
        links = self.xml(rels_part(owner))
        taken = {link.get("Id") for link in links}
        name = next(name for number in count(1) if (name := f"rId{number}") not in taken)
        target = posixpath.relpath(f"/{part}", posixpath.dirname(f"/{owner}"))
        etree.SubElement(links, beside(links, "Relationship"), Id=name, Type=link_type, Target=target)
        self.put_xml(rels_part(owner), links)
        return name

    def remove(self, owner: str, part: str) -> None:
        """Take out a part, and its owner's relationship to it."""
        names = {link.id for link in self.relationships(owner) if link.part == part}
        links = self.xml(rels_part(owner))
        links[:] = [link for link in links if link.get("Id") not in names]
        self.put_xml(rels_part(owner), links)
        self.set_type(part, None)
        for name in (part, rels_part(part)):
            self.parts.pop(name, None)

    def to_bytes(self) -> bytes:
        """The file, with its parts in their order."""
        return zip_parts(self.parts)


def beside(element: Element, name: str) -> str:
    """The tag for a name in the namespace of an element."""
    return f"{{{etree.QName(element).namespace}}}{name}"


def rels_part(part: str) -> str:
    """The name of the part that holds a part's relationships."""
    folder, file = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def zip_parts(parts: dict[str, bytes], compression: int = zipfile.ZIP_DEFLATED) -> bytes:
    """A zip file that is the same bytes whenever its parts are."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for part, content in parts.items():
            archive.writestr(zipfile.ZipInfo(part, _EPOCH), content, compression)
    return stream.getvalue()


def _zip_of(content: bytes, name: str) -> zipfile.ZipFile:
    """A file as a zip archive, with nothing yet unpacked."""
    if content.startswith(COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise WarmError(f"{name} needs a password. Open it in Excel and save a copy without one.")
        raise WarmError(f"{name} is in an old binary format, such as .xls. {_SAVE_AS}")
    if not content.startswith(b"PK"):
        raise WarmError(f"{name} is not an Excel workbook. {_SAVE_AS}" if content else f"{name} is empty.")
    with _unzipping(name):
        return zipfile.ZipFile(io.BytesIO(content))


@contextlib.contextmanager
def _unzipping(name: str) -> Iterator[None]:
    """Turns a fault in a zip file into a message."""
    try:
        yield
    except WarmError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise WarmError(f"{name} is damaged or cut short ({error}).") from None
