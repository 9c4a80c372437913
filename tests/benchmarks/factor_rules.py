"""How many planted mistakes the rules that know the field find, and how often they fault a correct workbook."""

import sys
from collections import Counter

from tests.auditing.factors.generator import MISTAKES, twins
from tests.auditing.factors.sheets import at_fault, book, findings


def outcomes(mistake, seeds):
    """Of some twins: how many there are, are found on the right cell, have another cell faulted, or a false alarm."""
    counts = Counter()
    for seed in seeds:
        clean, flawed, cell, _ = twins(seed, mistake)
        faults = at_fault(findings(book(flawed)))
        counts["planted"] += 1
        counts["found"] += cell in faults
        counts["other cells"] += bool(faults.keys() - {cell})
        counts["false alarms"] += bool(at_fault(findings(book(clean))))
    return counts


def main(first=5000, count=30):
    total = Counter()
    for mistake in MISTAKES:
        total.update(counts := outcomes(mistake, range(first, first + count)))
        print(f"{mistake:32}", dict(counts))
    print(f"{'all':32}", dict(total))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
