"""Reads the Windows registry. A key's path starts with its hive, as in HKEY_CURRENT_USER\\Software."""

from importlib import import_module
from typing import Any


def _opened(path: str) -> Any:
    winreg = import_module("winreg")
    hive, _, key = path.partition("\\")
    return winreg.OpenKey(getattr(winreg, hive), key, 0, winreg.KEY_READ | winreg.KEY_WOW64_64KEY)


def value(path: str, name: str) -> object:
    """One of a key's values. None if it is not set, or may not be read."""
    winreg = import_module("winreg")
    try:
        with _opened(path) as key:
            content, _kind = winreg.QueryValueEx(key, name)
            return content
    except OSError:
        return None


def subkeys(path: str) -> list[str]:
    """The names of the keys under a key."""
    winreg = import_module("winreg")
    try:
        with _opened(path) as key:
            subkey_count = winreg.QueryInfoKey(key)[0]
            return [winreg.EnumKey(key, index) for index in range(subkey_count)]
    except OSError:
        return []
