"""Runs the README's commands in cmd.exe as they are written: its line for the `tests`, or all the `others`.

It starts in a Python that has nothing installed, as a reader's has not. It installs the add-in, so it is for Wine.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

# A command that should not exit with 0: its code, and words that it prints.
OTHER_OUTCOMES = {
    "warm-xl audit": (1, "errors"),
    "warm-xl install libreoffice": (2, "LibreOffice was not found"),  # there is none for Windows here
}


def expected_outcome(command):
    for start, outcome in OTHER_OUTCOMES.items():
        if command.startswith(start):
            return outcome
    return 0, ""


def main(wanted):
    commands = re.findall(r"^(?:python|warm-xl) .*$", Path("README.md").read_text(encoding="utf-8"), re.MULTILINE)
    commands = [command for command in commands if ("pytest" in command) == (wanted == "tests")]
    assert commands
    shutil.copy("workbook/warm-xl.xlsx", "mine.xlsx")  # the reader's own workbook
    for command in commands:
        done = subprocess.run(f'cmd.exe /S /C "{command}"', input=b"", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        printed = done.stdout.decode("ascii", "replace")
        code, words = expected_outcome(command)
        has_crashed = wanted != "tests" and "Traceback" in printed
        if done.returncode != code or words not in printed or has_crashed:
            sys.stdout.buffer.write(done.stdout)
            sys.exit(f"{command} exited with {done.returncode}.")
        print(f"ran {command}", flush=True)
        if wanted == "tests":
            print(printed.strip().splitlines()[-1])


if __name__ == "__main__":
    main(sys.argv[1])
