"""An erratum with its slip named, and its ancestors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from derive.diagnosis.conditions import missing_condition
from derive.diagnosis.definitions import Definitions
from derive.diagnosis.inheritance import Sources, ancestors, wrong_labels
from derive.diagnosis.lineage import Lineage
from derive.diagnosis.repairing import repair
from derive.diagnosis.thresholds import with_real_r0
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import ClaimFinding, Repair, Slip
from derive.kinds.judging.judgement import Judgement, Target
from derive.paper.types import Layout

Repairs = dict[str, tuple[Repair, str | None]]  # each with the definition that it edits

_MOST_REPAIRED = 40  # parts of one claim


def diagnosed(
    judgement: Judgement, errata: Sequence[Judgement], context: PaperContext
) -> ClaimFinding:
    finding = judgement.finding
    sources, repairs = _diagnosis(
        judgement, Lineage.of(finding.claim.model, errata, context), context
    )
    every = tuple(dict.fromkeys(source for each in sources.values() for source in each))
    inherited = wrong_labels(finding) <= set(sources)
    finding = replace(
        finding, follows_from=every, inherited=inherited, slip=finding.slip or Slip.OTHER
    )
    if not any(part.wrong for part in finding.parts):
        causes = [each for each in errata if each.finding.id in every]
        if text := with_real_r0(judgement, causes, context):
            return replace(finding, slip=Slip.CONDITION, repair=text)
        if finding.repair is None and (text := missing_condition(judgement, context)):
            return replace(finding, slip=Slip.CONDITION, repair=text)
        text = finding.repair or "no simple condition that mends it was found"
        return replace(finding, repair=text)
    parts = tuple(
        replace(part, follows_from=sources.get(part.label, ()) if part.label else every)
        for part in finding.parts
    )
    mended = with_repairs(replace(finding, parts=parts), {k: r for k, (r, _) in repairs.items()})
    # A theorem may be wrong beside the formula that it prints.
    is_more = finding.repair and set(finding.wrong) - {part.label for part in parts}
    return replace(mended, repair=f"{finding.repair}; {mended.repair}") if is_more else mended


def _diagnosis(
    judgement: Judgement, lineage: Lineage, context: PaperContext
) -> tuple[Sources, Repairs]:
    finding = judgement.finding

    def work() -> tuple[Sources, Repairs]:
        sources = ancestors(judgement, lineage.candidates(judgement), context)
        definitions = lineage.usage.definitions(finding)
        # A slip in a definition is counted once, at the first formula that it makes wrong.
        blamed: dict[tuple[str, str | None], str] = {}
        for earlier in lineage.first_users(judgement, definitions.suspect):
            for mended, name in _diagnosis(earlier, lineage, context)[1].values():
                if name is not None:
                    blamed.setdefault((mended.text, name), earlier.finding.id)
        if sources:
            known = {n: 2 for _, n in blamed if n is not None and n in definitions.suspect}
            definitions = replace(definitions, suspect=known)
        repairs = {
            target.label: _repair(judgement, target, definitions, context, not sources)
            for target in judgement.targets[:_MOST_REPAIRED]
        }
        for label, (mended, name) in repairs.items():
            if first := blamed.get((mended.text, name)):
                labels = [label] if label else wrong_labels(finding)
                sources = dict.fromkeys(labels, (first,)) | sources
        return sources, repairs

    return context.system(finding.claim.model).remembered(("diagnosis", finding.id), work)


def _repair(
    judgement: Judgement,
    target: Target,
    definitions: Definitions,
    context: PaperContext,
    thorough: bool,
) -> tuple[Repair, str | None]:
    """In an identity, the slip may be on either side."""
    claim, scope = judgement.finding.claim, judgement.scope
    assert scope is not None
    if target.repair is not None:
        return target.repair, None
    found = repair(target, scope, definitions, context, thorough)
    if len(found[0].marks) == 1 or claim.kind != "identity":
        return found
    link = claim.relations[int(target.label or 1) - 1]
    side, other = ("left", link.left) if target.formula == link.right else ("right", link.right)
    truth = scope.settled(scope.meaning(target.formula.tree))
    mended, name = repair(Target("", other, (truth,)), scope, definitions, context, False)
    if mended.tree is None or len(mended.marks) >= len(found[0].marks) > 0:
        return found
    return Repair(mended.slip, f"on the {side}, {mended.text}", mended.marks), name


def with_repairs(finding: ClaimFinding, repairs: Mapping[str, Repair]) -> ClaimFinding:
    parts = tuple(replace(part, repair=repairs.get(part.label)) for part in finding.parts)
    text = "; ".join(_place(label, finding) + each.text for label, each in repairs.items())
    own = [part.repair for part in parts if part.repair and not part.follows_from]
    slip = _commonest(own or list(repairs.values()))
    return replace(finding, parts=parts, slip=slip, repair=text or "no small edit mends it")


def _commonest(repairs: list[Repair]) -> Slip:
    counts = Counter(each.slip for each in repairs if each.slip is not Slip.OTHER)
    return max(counts, key=counts.__getitem__, default=Slip.OTHER)


def _place(label: str, finding: ClaimFinding) -> str:
    if not label or finding.layout is Layout.SINGLE:
        return ""
    if finding.layout in (Layout.MATRIX, Layout.MATRICES):
        name, _, place = label.rpartition(":")
        return f"{name} entry ({place}): ".lstrip()
    return f"{label}: " if finding.layout is Layout.TABLE else f"part {label}: "
