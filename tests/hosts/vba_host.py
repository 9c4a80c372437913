"""Runs the VBA of a built file in pyOpenVBA's interpreter, against its model of Excel. This is not Excel.

The interpreter cannot call a DLL, so each `Declare` is answered by an object: `StandInDll` here, or the real DLL on
Windows. The members of Excel that the model lacks are added below, as Microsoft documents them.
"""

import re
import shutil
from pathlib import Path

from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.apps.excel._bridge import ExcelBridge
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._runtime import Interpreter
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAArray, VBAErrorValue, VBAInt, error

from tests.hosts import com
from warm_xl.hosts.excel import dll, vba
from warm_xl.spreadsheet.cell_values import CellError, as_grid
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile as File
from warm_xl.workbooks import attaching

ERROR_BASE = -2146828288  # COM passes an error value as this plus its number
ERROR_NUMBERS = {code: value - ERROR_BASE for code, value in com.ERRORS.items()}
DECLARED = """
Function LoadLibraryA(ByVal fileName As String)
    LoadLibraryA = Application.Windows_.Load(fileName)
End Function
Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
    On Error GoTo failed
    Set result = Application.Windows_.Activate(commandLine, mode)
    Exit Function
failed:
    result = Err.Description
    XLPyDLLActivateAuto = -1
End Function
Function Shell(ByVal commandLine As String, ByVal style As Long)
    Application.Windows_.Start commandLine
End Function
Function Environ(ByVal variable As String)
    Environ = IIf(variable = "ComSpec", "C:\\windows\\system32\\cmd.exe", "")
End Function
"""


class ComError(Exception):
    """What a DLL or a server fails with."""


def for_the_interpreter(source):
    """A module without what the interpreter lacks. It raises no events, so their handlers are made public to call."""
    source = re.sub(r"^(.*\bDeclare (PtrSafe|Function)\b|Attribute |#Const ).*$", "", source, flags=re.MULTILINE)
    return re.sub(r"Private (Sub \w+_\w+\()", r"\1", source).replace("Private WithEvents ", "Private ")


def to_vba(value):
    """A cell, or a list of rows, as Excel gives it to a function."""
    if isinstance(value, list):
        items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(1, len(value)), (1, len(value[0]))], items=items)
    if isinstance(value, CellError):
        return VBAErrorValue(ERROR_NUMBERS[value.code])
    return EMPTY if value is None else value


def rows_of(array):
    height = array.bounds[0][1] - array.bounds[0][0] + 1
    return [array.items[row::height] for row in range(height)]


def to_cells(value):
    """What a function returned, as the rows of cells that it fills."""
    rows = [[value]]
    if isinstance(value, VBAArray):
        rows = rows_of(value) if value.dimensions == 2 else [value.items]
    codes = {number: CellError(code) for code, number in ERROR_NUMBERS.items()}
    return [[codes[cell.number] if isinstance(cell, VBAErrorValue) else cell for cell in row] for row in rows]


def as_pywin32_reads(value):
    assert not isinstance(value, VBAObject), "A call must carry no COM object"
    if isinstance(value, VBAArray):
        if value.dimensions == 2:
            return tuple(tuple(map(as_pywin32_reads, row)) for row in rows_of(value))
        return tuple(map(as_pywin32_reads, value.items))
    if isinstance(value, VBAErrorValue):
        return ERROR_BASE + value.number
    if value is MISSING:
        return com.MISSING
    return None if value is EMPTY else value


def as_pywin32_writes(value):
    if isinstance(value, list) and isinstance(value[0], list):
        items = [as_pywin32_writes(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, list):
        return VBAArray([(0, len(value) - 1)], items=list(map(as_pywin32_writes, value)))
    return VBAInt(value) if type(value) is int else value


class StandInDll:
    """Gives xlwings's real server object, in this process. `refusal` is what a start fails with."""

    def __init__(self):
        self.refusal, self.is_running, self.starts, self.calls = "", False, 0, []

    def load(self, path):
        return "elsewhere" not in path

    def activate(self, command, mode):
        self.is_running = False
        if mode == dll.START:
            self.starts += 1
            if self.refusal:
                raise ComError(self.refusal)
            self.is_running = True
        return self

    def invoke(self, name, arguments):
        if not self.is_running:
            raise ComError("The remote server machine does not exist or is unavailable")
        self.calls.append(tuple(map(as_pywin32_reads, arguments)))
        try:
            return as_pywin32_writes(getattr(com.server(), name)(*self.calls[-1]))
        except Exception as failure:
            raise ComError(f"Unexpected Python Error: {failure!r}") from failure


class Server(VBAObject):
    """A late-bound COM object."""

    def __init__(self, connection):
        self._connection = connection

    def vba_get(self, name, args=(), named=None):
        try:
            return self._connection.invoke({"calludf": "CallUDF", "bool": "Bool"}[name.lower()], args)
        except ComError as failure:
            raise error(462, str(failure)) from None


class Windows(VBAObject):
    """What the declarations call."""

    def __init__(self, library):
        self._library, self.started = library, []

    @method
    def Load(self, path):
        return VBAInt(self._library.load(path))

    @method
    def Activate(self, command, mode):
        try:
            connection = self._library.activate(command, int(mode))
        except ComError as failure:
            raise error(1000, str(failure)) from None
        return Server(connection) if mode == dll.START else NOTHING

    @method
    def Start(self, command):
        self.started.append(command)
        return EMPTY


class Button(VBAObject):
    """A ribbon control, as a callback gets it."""

    def __init__(self, tag):
        self._tag = tag

    def vba_get(self, name, args=(), named=None):
        return {"tag": self._tag}[name.lower()]


class AutoCorrect(VBAObject):
    fills_tables = True

    def vba_get(self, name, args=(), named=None):
        return {"AutoFillFormulasInLists": self.fills_tables}[name]

    def vba_set(self, name, value, *_, **__):
        assert name == "AutoFillFormulasInLists"
        self.fills_tables = value


class Excel:
    """One Excel, with a VBA project for each macro file that is opened."""

    def __init__(self, library, documents=""):
        self.model = ExcelApplication()
        self.application, self.windows, self.documents = self.model.application, Windows(library), str(documents)
        self.application.host, self.is_visible = self, True
        self.auto_correct = AutoCorrect()
        self.projects, self.timed, self.full_calculations, self.messages = {}, [], 0, []

    def open(self, path, without=()):
        """Open a file, as the user would. An add-in is hidden, and hears of each workbook that follows it."""
        before = self.application.active_book
        book = self.model.open_workbook(path)
        book.saved, book.links = True, []
        modules = attaching.sources(File(Path(path).read_bytes(), book.name))
        if modules:
            project = self.projects[book.name] = Interpreter(ExcelBridge(self.application))
            project.dialogs = self.messages
            project.add_module(DECLARED, name="Declared")
            for name in modules.keys() & {*vba.MODULES, vba.THIS_WORKBOOK} - set(without):
                project.add_module(for_the_interpreter(modules[name]), name=name)
        if book.name == vba.ADD_IN_NAME:
            self.application.active_book = before
            self.run("Workbook_Open")
        elif vba.ADD_IN_NAME in self.projects:
            self.run("excelEvents_WorkbookOpen", book)
        return book

    def idle(self):
        """Run what OnTime was given."""
        while self.timed:
            self.run_qualified(self.timed.pop(0))

    def run(self, macro, *arguments, file=vba.ADD_IN_NAME):
        outer = self.application._this_workbook
        self.application._this_workbook = self.book(file)
        try:
            return self.projects[file].run(macro, list(arguments))
        finally:
            self.application._this_workbook = outer

    def run_qualified(self, macro, *arguments):
        file, _, name = macro.rpartition("!")
        return self.run(name, *arguments, file=file.strip("'"))

    def call(self, function, *arguments, file=vba.ADD_IN_NAME):
        """The rows of cells that a worksheet function fills."""
        single = [grid if len(grid) * len(grid[0]) > 1 else grid[0][0] for grid in map(as_grid, arguments)]
        return to_cells(self.run(function, *map(to_vba, single), file=file))

    def press(self, button):
        """Press one of the buttons in the ribbon's XML."""
        self.run(button.get("onAction"), Button(button.get("tag")))

    def book(self, name):
        return next(book for book in self.model.workbooks() if book.name == name)

    def told(self):
        """The messages that have been shown since this was last asked."""
        texts = [text for _, text, _, _ in self.messages]
        self.messages.clear()
        return texts


def _calculate_full(application):
    application.host.full_calculations += 1
    return EMPTY


def _change_link(book, old, new, kind):
    book.links[book.links.index(old)] = new
    book.saved = False
    return EMPTY


def _links(book, kind):
    links = getattr(book, "links", [])
    return VBAArray([(1, len(links))], items=list(links)) if links else EMPTY


def _save_copy(book, path):
    shutil.copyfile(Path(book.path, book.name), path)
    return EMPTY


def _add_from_template(books, template):
    """A new workbook with a file's content. The file is kept beside the test's, as the model reads it late."""
    host = books.application.host
    book = host.model.open_workbook(shutil.copy(template, host.documents))
    book.saved = True
    return book


def _value2(cells):
    """All of a range's values. The model's own would stop at the used range, as Excel's does not."""
    area = cells.first
    rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    assert len(rows) * len(columns) <= 100_000, "The range was not cut"
    items = [cells._read(row, column, raw=True) for column in columns for row in rows]
    return items[0] if cells.single else VBAArray([(1, len(rows)), (1, len(columns))], items=items)


def _set_member(owner, name, getter, *parameters, varargs=False):
    kind = "method" if parameters or varargs else "property"
    owner._vba_members[name.lower()] = MemberSpec(name, kind, getter, parameters=parameters, varargs=varargs)


_set_member(Application, "Windows_", lambda application: application.host.windows)
_set_member(Application, "DefaultFilePath", lambda application: application.host.documents)
_set_member(Application, "AutoCorrect", lambda application: application.host.auto_correct)
_set_member(Application, "Visible", lambda application: application.host.is_visible)
_set_member(Application, "CalculateFull", _calculate_full)
_set_member(Application, "OnTime", lambda application, _, macro: application.host.timed.append(macro), "At", "Macro")
_set_member(Application, "Run", lambda application, *given: application.host.run_qualified(*given), varargs=True)
_set_member(type(Application().workbooks_), "Add", _add_from_template, "Template")
_set_member(Workbook, "IsAddin", lambda book: book.name.endswith(".xlam"))
_set_member(Workbook, "HasVBProject", lambda book: book.name in book.application.host.projects)
_set_member(Workbook, "LinkSources", _links, "Type")
_set_member(Workbook, "ChangeLink", _change_link, "Name", "NewName", "Type")
_set_member(Workbook, "SaveCopyAs", _save_copy, "Filename")
_set_member(Range, "Value2", _value2)
