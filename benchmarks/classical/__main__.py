"""Check classical results, each beside a wrong twin.

    python -m benchmarks.classical [FILE...] [--seconds S]

Each claim is checked alone, in a new worker process, with its diagnosis.
"""

import argparse
import sys
import time
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

from benchmarks.measuring import print_table, setting
from derive.diagnosis.checking import check_paper
from derive.kinds.catalogue import load_paper

EXPECTED = {"true": "verified", "false": "erratum"}
OUTCOMES = ("right", "slow", "open", "wrong")


def outcome(paper, claim, seconds):
    start = time.perf_counter()
    (finding,) = check_paper(replace(paper, claims=(claim,))).findings
    taken = time.perf_counter() - start
    if finding.verdict not in EXPECTED.values():
        return "open", taken
    if finding.verdict != EXPECTED[claim.id.partition("-")[0]]:
        return "wrong", taken
    return "right" if taken < seconds else "slow", taken


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", default=sorted(Path(__file__).parent.glob("*.toml")))
    parser.add_argument("--seconds", type=float, default=5)
    options = parser.parse_args()
    counts, rest, times = defaultdict(Counter), [], []
    for path in options.files:
        paper = load_paper(path)
        for claim in paper.claims:
            word, taken = outcome(paper, claim, options.seconds)
            for row in (claim.kind, "all"):
                counts[row][word] += 1
            times.append(taken)
            if word != "right":
                rest.append((Path(path).stem, f"`{claim.id}`", word, f"{taken:.1f}"))
    print(setting("SymPy", "python-flint"), "\n")
    rows = sorted(counts.items(), key=lambda row: (row[0] == "all", row[0]))
    print_table(
        ["kind", "claims", *OUTCOMES],
        [(kind, own.total(), *(own[word] for word in OUTCOMES)) for kind, own in rows],
    )
    print(f"The median claim takes {sorted(times)[len(times) // 2]:.1f} s.\n")
    print_table(["file", "claim", "outcome", "seconds"], rest)
    sys.exit(counts["all"]["wrong"] > 0)


if __name__ == "__main__":
    main()
