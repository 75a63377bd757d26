"""The results as Markdown."""

from collections import Counter

from .attack import CHECKS


def summary(records):
    lines = [
        "| kind | claims | verified | errata | undecided | uncheckable "
        "| attacked conclusively | wrong |",
        "|---|--:|--:|--:|--:|--:|--:|--:|",
        *(_row(label, group) for label, group in _groups(records) if group),
        _row("all", records),
    ]
    decided = sum(record.verdict in ("verified", "erratum") for record in records)
    lines += ["", f"Decided: {decided} of {len(records)} ({decided / len(records):.1%})."]
    if refused := sum(record.verdict == "refused" for record in records):
        lines.append(f"{refused} of the uncheckable claims are in files that derive refused.")
    return "\n".join(lines)


def _groups(records):
    for memory, suffix in {None: "", "caputo": ", Caputo", "delay": ", delay"}.items():
        for kind in CHECKS:
            group = [r for r in records if (r.claim["kind"], r.memory) == (kind, memory)]
            yield f"`{kind}`{suffix}", group


def _row(label, records):
    verdicts = Counter(record.verdict for record in records)
    counts = [
        len(records),
        verdicts["verified"],
        verdicts["erratum"],
        verdicts["undecided"],
        verdicts["uncheckable"] + verdicts["refused"],
        sum(record.result.conclusive for record in records),
        sum(record.result.accusation is not None for record in records),
    ]
    return f"| {label} | {' | '.join(map(str, counts))} |"


def listing(record):
    heading = f"## {record.paper}, claim {record.claim['id']} ({record.claim['kind']})"
    return f"{heading}\n\n{record.result.accusation}\n\n```toml\n{record.text}```\n"
