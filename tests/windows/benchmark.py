"""Single calls a second over real COM, as version 0.2's wrappers made them and as today's do.

Run it as `python -m tests.windows.benchmark`. Each figure is the best of seven turns. Neither includes VBA's own time.
"""

import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

from tests.benchmarks.timing import best
from tests.hosts.vba_host import Excel
from tests.windows import version_0_2
from tests.windows.com_client import RealDll
from warm_xl.hosts.excel import vba
from warm_xl.workbooks import attaching

CALLS_A_TURN = 60


def todays_call(library):
    """The connection that the add-in's VBA makes, and what it sends for one cell."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, vba.ADD_IN_NAME).write_bytes(attaching.add_in())
        excel = Excel(library)
        excel.open(Path(folder, vba.ADD_IN_NAME))
        excel.run("WarmConnected")
        with mock.patch.object(library.connection, "invoke", wraps=library.connection.invoke) as invoke:
            excel.call("WARM_FACTOR", "Food Waste", "landfilling", "v15", "gas=flaring")
    return library.connection, invoke.call_args.args[1]


def main():
    library = RealDll()
    try:
        new, sent = todays_call(library)
        old = version_0_2.connect(library)
        old_call = partial(old.invoke, "CallUDF", [*sent, *version_0_2.workbook_and_caller()])
        new_call = partial(new.invoke, "CallUDF", sent)
        assert old_call() == new_call()
        before, now = best(old_call, new_call, number=CALLS_A_TURN)
    finally:
        library.stop()
    print(f"Single calls a second: {1 / before:,.0f} as in 0.2, {1 / now:,.0f} now: {before / now:.1f} times as many.")


if __name__ == "__main__":
    main()
