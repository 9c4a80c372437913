"""The zip container of a spreadsheet, the XML of its parts, and the relationships between them."""

import contextlib
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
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
ZIP_FILE = b"PK"  # how one starts
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")  # how an .xls file starts, or an .xlsx file with a password
_MOST_BYTES = 2**30
_CHUNK = 2**18
_SAVE_AS = "Save it from Excel or LibreOffice as .xlsx or .xlsm."
_EPOCH = (1980, 1, 1, 0, 0, 0)
# Entities are never expanded, and nothing is fetched.
_PARSING: dict[str, Any] = {
    "resolve_entities": False,
    "no_network": True,
    "huge_tree": True,
    "remove_comments": True,
    "remove_pis": True,
}
_DOCUMENT_TYPE = re.compile(rb"(?:[^<]|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)  # before the root element
_HAS_DOCUMENT_TYPE = "it has a document type, which no spreadsheet has"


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
        self._entries: dict[str, zipfile.ZipInfo] = {}
        for entry in self._zip.infolist():
            if not entry.is_dir():
                self._entries[entry.filename.replace("\\", "/")] = entry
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
            while chunk := stream.read(_CHUNK):
                yield chunk

    def read(self, part: str) -> bytes:
        """A whole part."""
        return b"".join(self.chunks(part))

    def xml(self, part: str) -> Element:
        """A part's root element."""
        if part not in self:
            raise self._missing(part)
        try:
            root = etree.fromstring(self.read(part), etree.XMLParser(**_PARSING))
        except etree.XMLSyntaxError as error:
            raise WarmError(f"{self.name} is damaged: its part {part} cannot be read ({error.msg}).") from None
        if root.getroottree().docinfo.doctype:
            raise WarmError(f"{self.name} has a document type in its part {part}, which no spreadsheet has.")
        return root

    def is_workbook(self, part: str) -> bool:
        """Whether a part is a workbook's own, in XML."""
        return bool(etree.QName(self.xml(part)).localname == "workbook")

    def relationships(self, part: str) -> list[Relationship]:
        """The parts that a part refers to; for "", those of the package. Links outside the file are left out."""
        links = []
        for link in self._link_elements(part):
            if link.get("TargetMode") != "External":
                kind = link.get("Type", "").rpartition("/")[2]
                links.append(Relationship(link.get("Id"), kind, self._target(part, link.get("Target", ""))))
        return links

    def relationships_by_id(self, part: str) -> dict[str, Relationship]:
        """A part's relationships, under the ids by which its XML names them."""
        return {link.id: link for link in self.relationships(part)}

    def _link_elements(self, part: str) -> list[Element]:
        if rels_part(part) not in self:
            return []
        return list(self.xml(rels_part(part)).iterfind("{*}Relationship"))

    def _target(self, owner: str, target: str) -> str:
        """The part that a link points to, spelled as in the file. A link may differ in case, or have escapes."""
        path = posixpath.join("/", posixpath.dirname(owner), target)
        part = posixpath.normpath(path).lstrip("/")
        for spelling in (part, unquote(part)):
            if spelling.casefold() in self._spelling:
                return self._spelling[spelling.casefold()]
        return part

    def outside_targets(self, part: str) -> str:
        """The files and addresses outside the package that a part refers to, one to a line."""
        targets = []
        for link in self._link_elements(part):
            if link.get("TargetMode") == "External":
                targets.append(unquote(link.get("Target", "")))
        return "\n".join(targets)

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
        if not main or not self.is_workbook(main[0]):
            raise WarmError(f"{self.name} is not an Excel workbook. {_SAVE_AS}")
        return main[0]

    @property
    def ending(self) -> str:
        """The file name ending that the workbook's content type calls for."""
        part = self.workbook_part
        if overrides := _overrides(self.xml(CONTENT_TYPES), part):
            for ending, content_type in MAIN_TYPES.items():
                if content_type.casefold() == overrides[0].get("ContentType", "").casefold():
                    return ending
        return ".xlsx"

    def set_type(self, part: str, content_type: str | None) -> None:
        """Say what a part holds or, given None, stop saying."""
        types = self.xml(CONTENT_TYPES)
        for entry in _overrides(types, part):
            types.remove(entry)
        if content_type:
            etree.SubElement(types, beside(types, "Override"), PartName=f"/{part}", ContentType=content_type)
        self.put_xml(CONTENT_TYPES, types)

    def link(self, owner: str, part: str, link_type: str) -> str:
        """Make one part refer to another, and return the relationship's id."""
        links = self.xml(rels_part(owner))
        taken = {link.get("Id") for link in links}
        number = 1
        while f"rId{number}" in taken:
            number += 1
        link_id = f"rId{number}"
        target = posixpath.relpath(f"/{part}", posixpath.dirname(f"/{owner}"))
        etree.SubElement(links, beside(links, "Relationship"), Id=link_id, Type=link_type, Target=target)
        self.put_xml(rels_part(owner), links)
        return link_id

    def remove(self, owner: str, part: str) -> None:
        """Take out a part, and its owner's relationship to it."""
        link_ids = {link.id for link in self.relationships(owner) if link.part == part}
        links = self.xml(rels_part(owner))
        links[:] = [link for link in links if link.get("Id") not in link_ids]
        self.put_xml(rels_part(owner), links)
        self.set_type(part, None)
        for name in (part, rels_part(part)):
            self.parts.pop(name, None)

    def to_bytes(self) -> bytes:
        """The file, with its parts in their order."""
        return zip_parts(self.parts)


def _overrides(types: Element, part: str) -> list[Element]:
    """The entries in a package's list of content types that speak for one part."""
    entries = types.iterfind("{*}Override")
    return [entry for entry in entries if entry.get("PartName", "").casefold() == f"/{part}".casefold()]


def elements(chunks: Iterable[bytes], *tags: str) -> Iterator[Element]:
    """The elements of an XML part that have these tags. Each is thrown away once it has been looked at."""
    parser = etree.XMLPullParser(tag=tags, **_PARSING)
    for index, chunk in enumerate(chunks):
        if index == 0 and _DOCUMENT_TYPE.match(chunk.replace(b"\0", b"")):  # without its zeros, UTF-16 reads as ASCII
            raise ValueError(_HAS_DOCUMENT_TYPE)
        parser.feed(chunk)
        for _, element in parser.read_events():
            yield element
            element.clear()
            previous = element.getprevious()
            if previous is not None and previous.tag == element.tag:
                element.getparent().remove(previous)
    if parser.close().getroottree().docinfo.doctype:  # one that lay beyond the first chunk
        raise ValueError(_HAS_DOCUMENT_TYPE)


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


def is_encrypted(compound_file: bytes) -> bool:
    """Whether a compound file is the wrapping of a workbook that needs a password."""
    return "EncryptedPackage".encode("utf-16-le") in compound_file


def _zip_of(content: bytes, name: str) -> zipfile.ZipFile:
    """A file as a zip archive, with nothing yet unpacked."""
    if content.startswith(COMPOUND_FILE):
        if is_encrypted(content):
            raise WarmError(f"{name} needs a password. Open it in Excel and save a copy without one.")
        raise WarmError(f"{name} is in an old binary format, such as .xls. {_SAVE_AS}")
    if not content:
        raise WarmError(f"{name} is empty.")
    if not content.startswith(ZIP_FILE):
        raise WarmError(f"{name} is not an Excel workbook. {_SAVE_AS}")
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
