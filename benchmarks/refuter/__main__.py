"""Exit with 1 if a verdict is wrong, and with 2 if derive could not be run."""

import argparse
import sys
import tempfile
from pathlib import Path

from .attack import CHECKS
from .campaign import TIMEOUT, run_campaign
from .checking import CheckerError
from .composing import MEMORIES
from .table import listing, summary

ROOT = Path(__file__).resolve().parents[2]


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m benchmarks.refuter", description=__doc__)
    parser.add_argument("--claims", type=int, default=300, help="how many claims to state")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--kinds",
        nargs="+",
        choices=[*CHECKS, *MEMORIES],
        default=(),
        metavar="KIND",
        help="state only these kinds, besides a paper's R0 or Hamiltonian: %(choices)s",
    )
    parser.add_argument("--list", action="store_true", help="print each wrong verdict")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the paper files here")
    parser.add_argument("--jobs", type=int, default=1, help="batches to run at once")
    parser.add_argument("--checkout", type=Path, default=ROOT, help="the folder that holds derive")
    parser.add_argument("--timeout", type=int, default=TIMEOUT, help="derive's seconds for a claim")
    options = parser.parse_args(arguments)
    if min(options.claims, options.jobs, options.timeout) < 1:
        parser.error("--claims, --jobs and --timeout must be at least 1")
    # Otherwise an installed derive would be tested in its place, silently.
    if not (options.checkout / "derive").is_dir():
        parser.error(f"{options.checkout} holds no derive")
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            records = run_campaign(
                options.claims,
                options.seed,
                folder,
                options.checkout,
                options.jobs,
                options.timeout,
                options.kinds,
            )
        except CheckerError as error:
            print(error, file=sys.stderr)
            return 2
    wrong = [record for record in records if record.result.accusation]
    if options.list:
        for record in wrong:
            print(listing(record))
    print(summary(records))
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
