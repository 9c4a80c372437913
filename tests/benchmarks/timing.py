"""What the benchmarks share: timing two things side by side, and a command's time and peak memory."""

import os
import subprocess
import sys
import time
import tracemalloc

# A small go-between starts each command, since a child's peak would otherwise begin at this process's size.
_BETWEEN = """
import os, resource, subprocess, sys, time
resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]) * 10**9,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(sys.argv[2]),) * 2)
start = time.perf_counter()
child = subprocess.Popen(sys.argv[3:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, used = os.wait4(child.pid, 0)
print(time.perf_counter() - start, used.ru_maxrss * 1024 / 1e6, os.waitstatus_to_exitcode(status))
"""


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


def process(*arguments, codes=(0,), gigabytes=64, seconds=3600):
    """The seconds and the peak resident megabytes of a new Python process, under caps on memory and CPU time."""
    usual = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed copy is compiled once, not at each start
    command = [sys.executable, "-c", _BETWEEN, str(gigabytes), str(seconds), sys.executable, *map(os.fspath, arguments)]
    taken, megabytes, code = subprocess.run(command, capture_output=True, check=True, env=usual).stdout.split()
    assert int(code) in codes, f"{arguments} exited with {code}"
    return float(taken), float(megabytes)
