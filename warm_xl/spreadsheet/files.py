"""Reads inputs and writes outputs, so that nothing is lost and no half-written file is left."""

import contextlib
import os
import secrets
from pathlib import Path

from warm_xl.errors import WarmError


def read(path: Path) -> bytes:
    """A file's bytes."""
    if path.is_dir():
        raise WarmError(f"{path} is a folder, not a file.")
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise WarmError(f"{path} does not exist.") from None
    except PermissionError:
        raise WarmError(f"{path} cannot be read. If it is open in Excel, close it and try again.") from None
    except OSError as error:
        raise WarmError(f"{path} cannot be read: {error.strerror}.") from None


def check_output(path: Path, force: bool, source: Path | None = None) -> None:
    """Refuse an output path before any work is done for it."""
    if path.is_dir():
        raise WarmError(f"{path} is a folder. Give a file name.")
    if path.exists() and not path.is_file():
        raise WarmError(f"{path} is not an ordinary file. Give a file name.")
    if not path.parent.is_dir():
        raise WarmError(f"The folder {path.parent} does not exist.")
    if source and source.exists() and path.exists() and path.samefile(source):
        raise WarmError(f"{path} is the input, which is never changed. Give another name for the output.")
    if path.exists() and not force:
        raise WarmError(f"{path} already exists. Add --force to replace it.")


def write(path: Path, content: bytes, force: bool) -> None:
    """Write a file whole or not at all."""
    check_output(path, force)
    draft = path.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except PermissionError:
        raise WarmError(
            f"{path} cannot be written. If it is open in Excel, close it; otherwise check the folder's permissions."
        ) from None
    except OSError as error:
        raise WarmError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
