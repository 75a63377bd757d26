"""Write papers, have derive check them, and attack every verdict."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from .attack import Attacker, Result
from .checking import findings_by_file, proofs
from .composing import CLAIMS_PER_PAPER, random_paper

CLAIMS_PER_BATCH = 100
# Seconds for a claim. With derive's default, a few undecided claims take nearly all of the time.
TIMEOUT = 2


@dataclass(frozen=True)
class Record:
    paper: str
    text: str
    claim: dict
    verdict: str  # "refused" if derive reported nothing on the claim
    result: Result
    memory: str | None


def run_campaign(claims, seed, folder, checkout, jobs=1, timeout=TIMEOUT, kinds=()):
    batches = [
        range(n, min(n + CLAIMS_PER_BATCH, claims)) for n in range(0, claims, CLAIMS_PER_BATCH)
    ]
    run = partial(
        _run_batch,
        seed=seed,
        kinds=kinds,
        folder=folder.resolve(),
        checkout=checkout.resolve(),
        timeout=timeout,
    )
    if jobs == 1:
        return [record for batch in batches for record in run(batch)]
    with ProcessPoolExecutor(jobs) as pool:
        return [record for records in pool.map(run, batches) for record in records]


def _run_batch(batch, seed, kinds, folder, checkout, timeout):
    papers, stated = [], batch.start
    while stated < batch.stop:
        papers.append(random_paper(seed, stated, min(CLAIMS_PER_PAPER, batch.stop - stated), kinds))
        stated += len(papers[-1].claims)
    findings = findings_by_file(_written(papers, folder), checkout, timeout)
    _add_global_proofs(papers, findings, checkout, timeout)
    records = []
    for paper in papers:
        attacker, text = Attacker(paper), paper.text()
        for claim in paper.claims:
            finding = findings.get(paper.name, {}).get(claim["id"], {"verdict": "refused"})
            verdict, result = finding["verdict"], attacker.attack(claim, finding)
            records.append(Record(paper.name, text, claim, verdict, result, paper.model.memory))
    return records


def _written(papers, folder):
    files = [folder / f"{paper.name}.toml" for paper in papers]
    for paper, file in zip(papers, files, strict=True):
        file.write_text(paper.text(), encoding="utf-8")
    return files


def _add_global_proofs(papers, findings, checkout, timeout):
    """Only its proof says from which starts a point was shown to attract."""
    proved = {
        (name, key): finding
        for name, own in findings.items()
        for key, finding in own.items()
        if (finding["kind"], finding["verdict"]) == ("globally_stable", "verified")
    }
    shortened = [
        replace(p, claims=[c for c in p.claims if c["kind"] == "r0" or (p.name, c["id"]) in proved])
        for p in papers
        if any(name == p.name for name, _ in proved)
    ]
    with tempfile.TemporaryDirectory() as folder:
        texts = proofs(_written(shortened, Path(folder)), checkout, timeout) if proved else {}
    for key in proved.keys() & texts.keys():
        proved[key]["proof"] = texts[key]
