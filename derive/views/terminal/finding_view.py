"""One finding on the terminal: printed above derived, with the slip marked."""

from __future__ import annotations

from derive.formulas.numbers import printed_number
from derive.formulas.tree import Formula, Span
from derive.kernel.proofs import Verdict
from derive.kinds.judging.finding import ClaimFinding, Impact, Part, Slip
from derive.paper.reviews.review import Review
from derive.paper.types import Claim, Layout
from derive.views.terminal.console import Console, Piece
from derive.views.terminal.wording import (
    assignments,
    formula_text,
    like_printed,
    sentence,
    step_text,
    write_step,
)

STYLES = {
    Verdict.VERIFIED: "green",
    Verdict.ERRATUM: "red",
    Verdict.UNDECIDED: "yellow",
    Verdict.UNCHECKABLE: "cyan",
}
_IMPACTS = {Impact.CONCLUSION: "changes a conclusion", Impact.THRESHOLD: "changes a threshold"}
_LONGEST = 600  # characters of a derived formula in the short view


def place(file: str, claim: Claim) -> str:
    return file if claim.line is None else f"{file}:{claim.line}"


def review_text(review: Review) -> str:
    text = review.decision + (f" by {review.by}" if review.by else "")
    text += f" on {review.date}" if review.date else ""
    text += " (stale: the claim or its model has changed)" if review.stale else ""
    return f"{text}: {review.note}" if review.note else text


def gist(finding: ClaimFinding) -> str:
    """The repair where a slip was named, else why the claim fails."""
    named = finding.slip not in (None, Slip.OTHER)
    return finding.repair if named and finding.repair else step_text(finding.summary)


def write_finding(
    console: Console, finding: ClaimFinding, review: Review | None = None, *, verbose: bool = False
) -> None:
    write_heading(console, finding)
    with console.indented():
        if finding.claim.problem:
            console.paragraph(sentence(finding.summary).split("\n")[0])
        else:
            write_step(console, finding.summary)
        if finding.verdict is Verdict.ERRATUM:
            _write_erratum(console, finding, verbose)
        elif finding.claim.kind == "statement":
            console.paragraph(finding.claim.note, label=_label("says"))
        for note in finding.notes:
            write_step(console, note, label=_label("note")[0])
        if review:
            console.paragraph(review_text(review), label=_label("review"))
        if verbose:
            for number, step in enumerate(finding.steps, 1):
                write_step(console, step, label=f"{number}. ")


def _label(word: str) -> tuple[str, str]:
    return (word.ljust(9), "dim")


def write_heading(console: Console, finding: ClaimFinding) -> None:
    claim = finding.claim
    is_placed = claim.line is None or claim.where.startswith(("line ", "lines "))
    facts = [claim.where, "" if is_placed else f"line {claim.line}"]
    if finding.verdict is Verdict.ERRATUM:
        facts.append(_IMPACTS.get(finding.impact, ""))
    word = "inherited erratum" if finding.inherited else finding.verdict.value
    heading: list[Piece] = [(word, STYLES[finding.verdict]), " ", (claim.id, "bold")]
    details = "; ".join(filter(None, facts))
    if len(word + claim.id + details) + 8 <= console.width:
        console.line(*heading, "  ", (details, "dim"))
    else:
        console.line(*heading)
        console.paragraph(details, label="  ", style="dim")


def _write_erratum(console: Console, finding: ClaimFinding, verbose: bool) -> None:
    wrong = [part for part in finding.parts if part.wrong]
    for part in wrong:
        if part.label and len(finding.parts) > 1:
            inherits = f", from {', '.join(part.follows_from)}" if part.follows_from else ""
            console.line((_part_name(finding.layout, part.label), "bold"), (inherits, "dim"))
        _write_part(console, part, finding.claim, verbose)
    _write_statement(console, finding)
    if finding.repair and (len(finding.wrong) > len(wrong) or not any(p.repair for p in wrong)):
        console.paragraph(finding.repair, label=_label("repair"))
    _write_witness(console, finding, wrong)
    if finding.follows_from:
        console.paragraph(", ".join(finding.follows_from), label=_label("follows"))


def _write_statement(console: Console, finding: ClaimFinding) -> None:
    """What a theorem says, since it has no formula to mark."""
    claim = finding.claim
    if not finding.parts:
        for source in dict.fromkeys(each.left.source for each in claim.relations):
            console.paragraph(source, label=_label("printed"))
    console.paragraph(claim.function.source if claim.function else "", label=_label("function"))
    console.paragraph(claim.word or "", label=_label("printed"))
    console.paragraph(finding.derived_word or "", label=_label("derived"), style="green")
    conditions = dict.fromkeys(each.left.source for each in claim.when)
    console.paragraph(", ".join(conditions), label=_label("when"))


def _write_witness(console: Console, finding: ClaimFinding, wrong: list[Part]) -> None:
    if not finding.witness:
        return
    scenario = finding.claim.scenario
    source = f" (scenario {scenario})" if scenario else ""
    console.paragraph(assignments(finding.witness) + source, label=_label("witness"))
    for part in wrong:
        is_number = part.formula and printed_number(part.formula.tree) and scenario
        if part.printed_value is not None and part.derived_value is not None and not is_number:
            name = f"{_part_name(finding.layout, part.label)}: " if len(wrong) > 1 else ""
            printed, derived = formula_text(part.printed_value), formula_text(part.derived_value)
            console.paragraph(f"{name}printed {printed}, derived {derived}", label=_label("gives"))


def _part_name(layout: Layout, label: str) -> str:
    if layout is Layout.MATRICES:
        return "entry ({2}) of {0}".format(*label.partition(":"))
    names = {Layout.MATRIX: "entry ({})", Layout.LIST: "item {}", Layout.RELATIONS: "relation {}"}
    return names.get(layout, "{}").format(label)


def _write_part(console: Console, part: Part, claim: Claim, verbose: bool) -> None:
    if part.formula:
        _write_printed(console, part.formula, part.repair.marks if part.repair else ())
    if part.derived is not None:
        text = formula_text(like_printed(part.derived, part.formula, claim))
        if len(text) > _LONGEST and not verbose:
            text = f"{text[:_LONGEST]} ... (--verbose shows it all)"
        console.paragraph(text, label=_label("derived"), style="green")
    if part.repair:
        console.paragraph(part.repair.text, label=_label("slip"))


def _write_printed(console: Console, formula: Formula, marks: tuple[Span, ...]) -> None:
    starts, ends = zip(formula.tree.span, *marks, strict=True)
    start = min(starts)
    shifted = [(first - start, last - start) for first, last in marks]
    console.marked(formula.source[start : max(ends)], shifted, label=_label("printed"))
