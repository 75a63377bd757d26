"""What never changes along a solution, and what that says of an epidemic's end."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from derive.engine.closed_epidemic import closed_epidemic
from derive.engine.exposition.notation import fits
from derive.engine.exposition.topic import Topic
from derive.engine.prover import Prover
from derive.engine.topics import final_size as derived
from derive.formulas.prose import Equation, Step, listed, say


def final_size(topic: Topic) -> Iterator[Step]:
    system, results = topic.system, derived.final_size(topic.system)
    if shown := [Equation(None, topic.short(e)) for e in results.first_integrals if fits(e)]:
        yield say("Along every solution, each of these keeps its value:", show=shown)
    if not results.final_size:
        return
    epidemic, (start, end) = closed_epidemic(system), derived.first_and_last(system)
    form, domain = epidemic.theorem, system.domain.given(system.dynamics.natural)
    ends = (
        "Nobody becomes susceptible, so " if Prover().citing([form], domain) else "Provided that "
    )
    yield from topic.provisos(domain)
    relations = [
        Equation(sp.log(start[x] / end[x]), topic.short(exposure))
        for x, exposure in results.final_size.items()
    ]
    yield say(
        ends, *listed(form.transient), " must tend to zero, and the final size satisfies",
        show=[each for each in relations if fits(each.right)],
    )  # fmt: skip
    if len(form.susceptible) == 1:
        (x,), (z,) = form.susceptible, system.symbols("z")
        yield say(
            "As the number of first cases tends to zero, the share of the susceptibles who are ",
            "ever infected, ", Equation(z, 1 - end[x] / start[x]), ", is the largest root of",
            show=[Equation(z, 1 - sp.exp(-topic.r0_name * z))],
        )  # fmt: skip
        if fits(r0 := epidemic.r0({y: start[y] * int(y == x) for y in start}, start)):
            yield say("with", show=[Equation(topic.r0_name, topic.short(r0))])
