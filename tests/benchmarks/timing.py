"""What the benchmarks share: timing two things side by side, and a command's time and peak memory."""

import os
import subprocess
import sys
import time
import tracemalloc


def best(*works, repeats=7, number=1):
    """The shortest time in seconds of each piece of work. They take turns, so that a busy moment slows all alike."""
    times = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            for _ in range(number):
                work()
            taken.append((time.perf_counter() - start) / number)
    return [min(taken) for taken in times]


def peak_megabytes(work):
    """The most that some work allocates at once, through Python or NumPy."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def process(*arguments, codes=(0,)):
    """The seconds and the peak resident megabytes of a new Python process. It needs Linux."""
    # A small go-between starts it, since a child's peak would otherwise begin at this process's size.
    between = (
        "import os, subprocess, sys, time; start = time.perf_counter();"
        "child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL);"
        "_, status, used = os.wait4(child.pid, 0);"
        "print(time.perf_counter() - start, used.ru_maxrss * 1024 / 1e6, os.waitstatus_to_exitcode(status))"
    )
    command = [sys.executable, "-c", between, sys.executable, *map(os.fspath, arguments)]
    usual = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed copy is compiled once, not at each start
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=usual)
    seconds, megabytes, code = done.stdout.split()
    assert int(code) in codes, f"{arguments} exited with {code}"
    return float(seconds), float(megabytes)
