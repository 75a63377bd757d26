"""What the claims of one paper share: its models' results, and its convention for R0."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import sympy as sp

from derive.algebra.equality import is_zero
from derive.engine.assumptions import solved_equalities
from derive.engine.point import Point
from derive.engine.system import NOT_DERIVED, AbsentError, System
from derive.formulas.meaning import derivatives, names, walk
from derive.formulas.prose import Equation, listed, say
from derive.formulas.tree import Derivative, Name, Node
from derive.kernel.expressions import (
    Substitution,
    Symbols,
    depends,
    substitute,
    symbols_in,
    symbols_of,
)
from derive.kernel.proofs import Verdict
from derive.kinds.judging.finding import ClaimFinding
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.special_cases import special_case, untied
from derive.kinds.judging.supposition import Supposition
from derive.kinds.judging.trees import formulas_of
from derive.models.model import R0_NAME, Assumptions
from derive.paper.types import Claim, PaperFile

Free: TypeAlias = sp.Symbol | Symbols | None


@dataclass(frozen=True)
class PaperContext:
    paper: PaperFile
    judge: Callable[[Claim, PaperContext], ClaimFinding]  # passed in, since the kinds need this
    supposition: Supposition = field(default_factory=Supposition)
    quick: bool = False  # find the wrong parts by sampling, and prove nothing
    systems: dict[str, System] = field(default_factory=dict)
    costate_sign: int | None = None  # one to try; None: the one that the paper's claims show

    def system(self, model: str) -> System:
        if model not in self.systems:
            self.systems[model] = System.of(self.paper.models[model])
        return self.systems[model]

    def general(self, claim: Claim) -> System:
        """With the claim's assumptions, and without its scenario."""
        return special_case(claim, self.system(claim.model), self.paper.models[claim.model])

    def general_point(self, scope: Reading) -> tuple[System, Point]:
        """The reading's disease-free point in symbols, where numbers hide no term."""
        system, put = self.general(scope.claim), Substitution(scope.system.values)
        meant = (scope.disease_free or scope.system.disease_free[0]).coordinates
        for point in system.disease_free if system is not scope.system else ():
            if all(is_zero(put(value) - meant[x]) for x, value in point.coordinates.items()):
                return system, point
        return scope.system, scope.disease_free or scope.system.disease_free[0]

    def scope(self, claim: Claim, free: Free = None) -> Reading:
        """The values of `free`, and of what the claim differentiates by, are put in last."""
        return self._at_scenario(claim, self.general(claim), self._varied(claim, free))

    def scopes(self, claim: Claim, free: Free) -> Iterator[Reading]:
        """An equality that holds what varies is put in last, or it takes the others along."""
        varied, model = self._varied(claim, free), self.paper.models[claim.model]
        general = self.general(claim)
        if varied.isdisjoint(symbols_in((*general.values, *general.values.values()))):
            yield self._at_scenario(claim, general, varied)
            return
        loose = general.remembered("untied", lambda: untied(claim, model))
        sides = list(general.values.items())
        with suppress(*NOT_DERIVED):
            if loose.disease_free:
                scope = self._at_scenario(claim, loose, varied)
                put = Substitution({**scope.system.values, **scope.held})
                open_sides = [(put(a), put(b)) for a, b in sides if symbols_of(put(a - b))]
                domain, fixed = solved_equalities(open_sides, scope.domain)
                yield replace(scope, held={**scope.held, **fixed}, given=domain.conditions)
        domain, fixed = solved_equalities(sides, loose.domain, varied)
        if varied.isdisjoint(fixed) and not any(c.relation == "=" for c in claim.when):
            ties = tuple((name, "=", value) for name, value in fixed.items())
            scope = self._at_scenario(claim, loose.assuming(Assumptions(relations=ties)), varied)
            said = listed([Equation(name, value) for name, value in fixed.items()])
            yield scope.noting(say("The parameters are taken to move with ", *said, "."))

    def _varied(self, claim: Claim, free: Free) -> Symbols:
        by = (sp.Symbol(each.variable) for each in self.derivatives_in(claim))
        return frozenset(filter(None, (*(free if isinstance(free, frozenset) else [free]), *by)))

    def _at_scenario(self, claim: Claim, system: System, varied: Symbols) -> Reading:
        values = dict(self.paper.scenarios[claim.scenario].values) if claim.scenario else {}
        values = {
            k: v for k, v in values.items() if k not in (*system.values, *system.model.states)
        }
        held = {name: values.pop(name) for name in list(values) if name in varied}
        system = system.at(values)
        # A value for a defined name, such as k = gamma + mu, ties its parameters together.
        ties = tuple(
            (value, "=", values[name])
            for name, value in system.model.definitions.items()
            if name in values and symbols_of(value) and not depends(value, system.model.states)
        )
        system = system.assuming(Assumptions(relations=ties))
        return Reading(claim, system, held=held, supposition=self.supposition)

    def initial(self, claim: Claim) -> Mapping[sp.Symbol, sp.Expr]:
        return self.paper.scenarios[claim.scenario].initial if claim.scenario else {}

    def names_in(self, claim: Claim) -> set[str]:
        """Those that it prints, and those in the definitions that it uses."""
        model = self.paper.models[claim.model]
        found = {name for tree in self._trees(claim) for name in names(tree)} - set(
            map(str, model.states)
        )
        found |= {name for formula in formulas_of(claim) for name in names(formula.tree)}
        defined = {*model.definitions, *claim.definitions, *model.parameters}
        return found - {R0_NAME} if sp.Symbol(R0_NAME) in defined else found

    def bare_names_in(self, claim: Claim) -> set[str]:
        """Those that its own formulas hold outside any derivative."""
        trees = (formula.tree for formula in formulas_of(replace(claim, definitions={})))
        return {node.name for tree in trees for node in walk(tree) if type(node) is Name}

    def derivatives_in(self, claim: Claim) -> list[Derivative]:
        return [found for tree in self._trees(claim) for found in derivatives(tree)]

    def has_moving_states(self, claim: Claim, system: System) -> bool:
        """S varies where it stands beside S*, or where there is a derivative along solutions."""

        def marked(found: Iterable[str]) -> set[str]:
            stems = filter(None, (system.model.coordinate(name) for name in found))
            return {stem.name for stem, is_initial in stems if not is_initial or claim.at == "dfe"}

        # A definition such as N = S + I, which holds no S*, only follows the states.
        own = formulas_of(replace(claim, definitions={}))
        trees = [*(f.tree for f in own), *(t for t in self._trees(claim) if marked(names(t)))]
        used = {name for tree in trees for name in names(tree)}
        return bool(marked(used) & used) or any(
            d.variable == "t" for d in self.derivatives_in(claim)
        )

    def _trees(self, claim: Claim) -> list[Node]:
        """Its formulas, and the definitions that they use."""
        known = {**self.paper.models[claim.model].printed_definitions, **claim.definitions}
        trees = [formula.tree for formula in formulas_of(replace(claim, definitions={}))]
        for tree in trees:
            trees += [known.pop(x).tree for x in map(sp.Symbol, sorted(names(tree))) if x in known]
        return trees

    def prints(
        self, point: Point, model: str, values: Mapping[sp.Symbol, sp.Expr] | None = None
    ) -> bool:
        """Whether the paper gives that disease-free point, as it is at those values."""
        for claim in self.paper.claims:
            general = claim.printed and not claim.scenario and claim.at != "endemic"
            if (claim.kind, claim.model) == ("equilibrium", model) and general:
                scope = replace(self.scope(claim), place="dfe", convention=sp.nan)
                gaps = (scope.meaning(f.tree) - sp.Symbol(x) for x, f in claim.printed.items())
                if all(
                    is_zero(substitute(point.put(gap), values or {}), scope.domain) for gap in gaps
                ):
                    return True
        return False

    def printed_r0(self, scope: Reading) -> list[tuple[sp.Expr, bool]]:
        """The formulas for R0 that the file prints, and whether each stands unrefuted."""
        model, put = scope.claim.model, Substitution(scope.system.values)

        def work() -> list[tuple[sp.Expr, bool]]:
            plain = PaperContext(self.paper, self.judge, systems=self.systems)
            findings = (
                self.judge(claim, plain)
                for claim in self.paper.claims
                if (claim.kind, claim.model) == ("r0", model)
                and not (claim.scenario or claim.problem)
                and all(sign != "=" for _, sign, _ in claim.assumptions.relations)
            )
            parts = ((f.parts[0].meaning, f.verdict) for f in findings if f.parts)
            return [(r0, verdict is not Verdict.ERRATUM) for r0, verdict in parts if r0 is not None]

        return [(put(r0), ok) for r0, ok in self.system(model).remembered("printed R0", work)]

    def parameter_of(self, claim: Claim) -> sp.Symbol:
        model = self.paper.models[claim.model]
        parameter = claim.parameter or model.vaccination
        if parameter is None:
            raise AbsentError("the model does not name its vaccination parameter")
        if parameter not in model.parameters:
            raise AbsentError(f"{parameter.name} is not an independent parameter of the equations")
        return parameter
