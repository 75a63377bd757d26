"""Run `derive check` as another program would."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path


class CheckerError(Exception):
    """derive gave no report."""


def _check(files, checkout, timeout, flag):
    command = [sys.executable, "-m", "derive", "check", *map(str, files), flag, "-j", "1"]
    command += ["--timeout", str(timeout)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    return subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)


def findings_by_file(files, checkout, timeout):
    """For each file's stem, its findings by claim. A file that derive refuses has none."""
    run = _check(files, checkout, timeout, "--json")
    try:
        papers = json.loads(run.stdout)["papers"]
    except (ValueError, KeyError) as error:
        raise CheckerError(f"derive check gave no report:\n{run.stderr[-2000:]}") from error
    return {
        Path(paper["file"]).stem: {finding["id"]: finding for finding in paper.get("findings", [])}
        for paper in papers
    }


def proofs(files, checkout, timeout):
    """The text of each proof, by the file's stem and the claim. The JSON does not hold it."""
    found, stems = {}, {str(file): file.stem for file in files}
    for block in re.split(r"\n(?=\S)", _check(files, checkout, timeout, "--verbose").stdout):
        if (name := block.partition(": ")[0]) in stems:
            stem = stems[name]
        elif heading := re.match(r"verified +(\w+) ", block):
            found[stem, heading[1]] = " ".join(block.split())
    return found
