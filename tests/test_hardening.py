"""Every command that writes a file, on a machine that does not co-operate: nothing is lost and no traceback shows."""

import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.auditing.planted import LEDGER, saved
from tests.support import FOOD, ROOT

ODD = "Łódź 東京 é"
INPUTS = {
    "book.xlsx": saved(LEDGER | {"A5": f"Total {ODD}", "D5": "=SUM(D2:D3)+#REF!", "G1": f"={FOOD}"}),
    "history.csv": f"site,year,material,tonnes\n{ODD},2001,grass,5\n{ODD},2002,grass,6\n".encode(),
    "ledger.csv": f"site,material,tons,baseline,alternative\n{ODD},grass,5,landfilling,composting\n".encode(),
}
# By the ending of the output, whose name comes last.
COMMANDS = [
    ("tables 6-7 -o", ".csv"),
    ("tables 6-7 -o", ".xlsx"),
    ("install libreoffice -o", ".oxt"),
    ("calc book.xlsx -o", ".xlsx"),
    ("attach book.xlsx -o", ".xlsm"),
    ("freeze book.xlsx -o", ".xlsx"),
    ("audit book.xlsx --fix -o", ".xlsx"),
    *(("audit book.xlsx -o", ending) for ending in (".txt", ".json", ".html", ".xlsx")),
    *(("compare ledger.csv --edition v15 --by site -o", ending) for ending in (".txt", ".csv", ".xlsx")),
    *(("stocks history.csv -o", ending) for ending in (".json", ".xlsx")),
    *(("forecast history.csv -o", ending) for ending in (".csv", ".xlsx")),
]
every_command = pytest.mark.parametrize(("command", "ending"), COMMANDS)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX devices and limits")


@pytest.fixture
def folder(cli):
    """A folder with the inputs in it, and with spaces and accents in its name."""
    path = Path(f"Mes données {ODD}")
    path.mkdir()
    for name, content in INPUTS.items():
        (path / name).write_bytes(content)
    return path


def arguments(command, folder):
    return [folder / word if word in INPUTS else word for word in command.split()]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def raising(error):
    def fail(*_):
        raise error

    return fail


@every_command
def test_a_write_that_fails_leaves_the_old_output_and_nothing_else(cli, folder, monkeypatch, command, ending):
    output = folder / f"résumé 1{ending}"
    output.write_bytes(b"last week's")
    before = contents(folder)
    for owner, step, mishap, wanted_code, message in [
        (os, "fsync", raising(OSError(errno.ENOSPC, "No space left on device")), 2, "No space left"),
        (Path, "replace", raising(PermissionError(errno.EACCES, "Access is denied")), 2, "open in Excel"),
        (os, "fsync", lambda _: signal.raise_signal(signal.SIGINT), 130, "interrupted"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(owner, step, mishap)
            code, _, notes = cli(*arguments(command, folder), output, "--force")
        assert (code, contents(folder)) == (wanted_code, before)
        assert message in notes
        assert "Wrote" not in notes


@every_command
def test_a_windows_1252_console_and_odd_paths(cli, folder, monkeypatch, command, ending):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(sys, "stderr", console)
    output = folder / f"{ODD}{ending}"
    assert cli(*arguments(command, folder), output)[0] in (0, 1)
    assert contents(folder).keys() == {*INPUTS, output.name}
    assert f"é{ending}".encode("cp1252") in console.buffer.getvalue()
    if ending in (".txt", ".csv", ".json", ".html"):
        form = ending[1:].replace("txt", "text")
        assert cli(*arguments(command, folder)[:-1], "--format", form)[0] in (0, 1)
    if ending == ".txt":
        assert ODD in output.read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("name", ["no such folder/out.xlsx", "x" * 300 + ".xlsx", "book.xlsx/out.xlsx"], ids=len)
def test_an_output_that_cannot_exist_is_refused(cli, folder, name):
    code, _, notes = cli("calc", folder / "book.xlsx", "-o", folder / name)
    assert (code, contents(folder)) == (2, INPUTS)
    assert name[:9] in notes


@posix_only
def test_an_output_that_is_not_a_file_is_not_replaced(cli, folder):
    os.mkfifo(pipe := folder / "pipe.csv")
    code, _, notes = cli("tables", "6-7", "-o", pipe, "--force")
    assert (code, pipe.is_fifo()) == (2, True)
    assert "not an ordinary file" in notes


def with_little_room(*words, stdout=subprocess.PIPE):
    """Runs the real program where no file may pass 20 bytes, with its output buffered as a user's is."""
    import resource

    settings = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"} | {
        "PYTHONPATH": str(ROOT)
    }
    return subprocess.run(
        [sys.executable, "-B", "-m", "warm_xl", *map(str, words)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        env=settings,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
        check=False,
        timeout=120,
    )


@posix_only
@pytest.mark.parametrize(("command", "ending"), [("attach book.xlsx -o", ".xlsm"), ("audit book.xlsx -o", ".xlsx")])
def test_a_disk_that_really_fills(folder, command, ending):
    done = with_little_room(*arguments(command, folder), folder / f"out{ending}")
    assert (done.returncode, done.stderr.count("\n"), contents(folder)) == (2, 1, INPUTS)


@posix_only
def test_a_disk_that_fills_under_redirected_output(folder):
    with (folder / "out.txt").open("wb") as redirected:
        done = with_little_room("factor", "grass", "landfill", "--edition", "2006", "--explain", stdout=redirected)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@posix_only
def test_a_reader_that_stops_early_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        done = with_little_room("factor", "grass", "landfill", "--edition", "2006", stdout=pipe)
    assert (done.returncode, done.stderr) == (0, "")


def test_running_out_of_memory_is_said_plainly(cli, folder, monkeypatch):
    monkeypatch.setattr(Path, "read_bytes", raising(MemoryError()))
    code, _, notes = cli("freeze", folder / "book.xlsx", "-o", "out.xlsx")
    assert (code, notes) == (2, "warm-xl: there is not enough memory for this input.\n")
