"""A script as it is written. Asking for a name first writes whatever defines it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import sympy as sp

from derive.formulas.arranging import arrange
from derive.formulas.meaning import delays, derivatives
from derive.formulas.tree import Comparison, Derivative, Formula, Name, Node
from derive.kernel.evaluation import Evaluator, exact
from derive.kernel.expressions import substitute, symbols_of
from derive.kernel.matrices import determinant
from derive.kinds.evidence import helpers
from derive.kinds.evidence.code import bracketed, identifier, python
from derive.kinds.judging.digits import number_in
from derive.kinds.judging.finding import ClaimFinding
from derive.kinds.judging.matrices import exponent_of
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.trees import formulas_of
from derive.kinds.judging.witnesses import shown_value
from derive.models.delay import lags_in
from derive.models.model import R0_NAME
from derive.models.ode import TIME
from derive.paper.types import PaperFile

Coordinates = Mapping[sp.Symbol, sp.Expr]

_OF_ANY_BRANCH = ("stable", "unstable", "globally_stable", "exists")
_RELATIONS = {"=": "sp.Eq", "!=": "sp.Ne", "<": "sp.Lt", "<=": "sp.Le", ">": "sp.Gt", ">=": "sp.Ge"}


class Sheet:
    def __init__(self, paper: PaperFile, finding: ClaimFinding, scope: Reading) -> None:
        self.finding, self.claim, self.scope = finding, finding.claim, scope
        self.model = model = paper.models[self.claim.model]
        self.other = paper.models[self.claim.other or self.claim.model]
        self.witness: dict[sp.Symbol, sp.Expr] = dict(finding.witness or {})
        self.at = Evaluator({name: exact(value) for name, value in self.witness.items()})
        # An equation may fix a parameter at an irrational value, which a witness cannot hold.
        for name in (*model.parameters, *scope.held) if self.claim.matrix is None else ():
            fixed = substitute(scope.settled(scope.system.values.get(name, name)), self.witness)
            if name not in self.witness and fixed.is_number:
                self.witness[name] = fixed
        formulas = (*formulas_of(self.claim), *model.printed_definitions.values())
        self._derivatives = {d.name: d for formula in formulas for d in derivatives(formula.tree)}
        self._delays = {d.name: d for f in (*formulas, *model.equations) for d in delays(f.tree)}
        if (late := scope.system.model.delayed) and self.claim.matrix is None:
            x = exponent_of(scope) if self.claim.printed else None
            free = (*lags_in(late.rates) * scope.has_a_past, *filter(None, [x]))
            self.witness = dict.fromkeys(free, sp.S.One) | self.witness
        self.aliases: dict[str, str] = {}
        self._lines: list[str] = []
        self._identifiers: dict[str, str] = {}
        self._symbols: dict[str, str] = {}
        self._defined: dict[tuple[bool, str], str] = {}
        self._written: set[str] = set()
        self.point = self._chosen_point()
        point = "dfe" if scope.place == "dfe" else "point"
        self.at_point = f".xreplace({point})" if self.point else ""  # code that puts the point in
        self._helpers: dict[str, None] = {}
        self._open()
        self._opening = len(self._lines)

    def write(self, *lines: str) -> None:
        self._lines += lines

    def text(self) -> str:
        opening, rest = self._lines[: self._opening], self._lines[self._opening :]
        parts = ["\n".join(opening), *self._helpers, "\n".join(rest)]
        if any("root(" in part for part in parts):
            parts.insert(0, helpers.ROOT)
        if names := ", ".join(self._symbols.values()):
            parts.insert(0, bracketed(f"{names} = sp.symbols(", [f'"{names}"'], ")"))
        return "\n\n".join(["import sympy as sp", *parts])

    def helper(self, source: str) -> None:
        self._helpers[source] = None

    def once(self, key: str, write: Callable[[], None]) -> None:
        if key not in self._written:
            self._written.add(key)
            write()

    def symbol(self, name: sp.Symbol | str) -> str:
        return self._symbols.setdefault(str(name), self._identifier(str(name)))

    def expr(self, value: sp.Expr) -> str:
        """A derived expression, in which every name is a symbol."""
        return python(arrange(value), self.symbol)

    def printed(self, formula: Formula | Node) -> str:
        """A formula of the claim, as the paper printed it."""
        tree = formula.tree if isinstance(formula, Formula) else formula
        if (digits := number_in(tree, self.scope)) and digits.imag:
            return python(tree, lambda _: "sp.I")
        return python(tree, self.name)

    def matrix(self, rows: Iterable[Iterable[str]]) -> str:
        return bracketed("sp.Matrix([", (f"[{', '.join(row)}]" for row in rows), "])")

    def require_equilibrium(self, name: str = "") -> None:
        """Of the claim's point, or of the table `name`. A counter, such as the dead, may rise."""
        counters = (
            () if self.scope.place == "dfe" and not name else self.scope.system.dynamics.counters
        )
        rows = [i for i, state in enumerate(self.model.states) if state not in counters]
        rates = (f"f[{rows}, :]" if counters else "f") + f".xreplace({name})" * bool(name)
        but = ", but for the states that only count" * bool(counters)
        self.write(f"assert {rates}.applyfunc(value).is_zero_matrix  # an equilibrium{but}")

    def table(self, name: str, values: Coordinates) -> None:
        items = [f"{self.symbol(key)}: {self.expr(value)}" for key, value in values.items()]
        self.write(bracketed(f"{name} = {{", items, "}"))

    def relations(self, comparisons: Iterable[Comparison]) -> list[str]:
        sides = ((each.relation, self.printed(each.left), each.right) for each in comparisons)
        return [
            f"{_RELATIONS[sign]}(value({left} - ({self.printed(right)})), 0)"
            for sign, left, right in sides
        ]

    def number(self, value: sp.Expr) -> sp.Expr | None:
        """At the witness, as this program finds it."""
        return shown_value(self.scope.settled(value), self.at)

    def name(self, name: str) -> str:
        """The code for a name in the claim, whose own definitions come before the model's."""
        symbol, scope = sp.Symbol(name), self.scope
        if name in self._derivatives:
            return self._define(
                name, lambda: self._derivative(self._derivatives[name]), of_claim=True
            )
        if scope.has_a_past and self.model.delayed and symbol not in self.claim.definitions:
            meaning = scope.meaning(self._delays.get(name) or Name((0, 0), name))
            if lags_in([meaning]):
                return f"({self.expr(meaning)})"
        if name in self._delays:
            return self.name(self._delays[name].stem)
        if own := self.claim.definitions.get(symbol):
            return self._define(name, lambda: self.printed(own), of_claim=True)
        if symbol in self.model.definitions or symbol in self.witness:
            return self._model_name(name)
        if name == R0_NAME and symbol not in self.model.states:
            return self._define(name, self.r0)
        if name in self.aliases:
            return self.symbol(self.aliases[name])
        if found := scope.system.model.coordinate(name):
            return self._define(name, lambda: self._coordinate(*found))
        if name in ("i", "j") and symbol != self.claim.variable:
            return "sp.I"
        return self.symbol(name)

    def next_generation(self) -> None:
        def write() -> None:
            dynamics = self.scope.system.dynamics
            new = [self.expr(dynamics.splitting[state][0]) for state in dynamics.infected]
            self.disease_free()
            self.write(
                f"infected = [{', '.join(map(self.symbol, dynamics.infected))}]",
                bracketed("new = sp.Matrix([", new, "])") + "  # new infections",
                "F = new.jacobian(infected)",
                "V = F - sp.Matrix([f[states.index(x)] for x in infected]).jacobian(infected)",
            )

        self.once("F", write)

    def with_delays(self) -> str:
        """The name of the right-hand sides in which each delayed state is a symbol of its own."""
        rates = map(self.expr, self.scope.system.model.own_rates)
        self.once("delayed", lambda: self.write(bracketed("delayed = sp.Matrix([", rates, "])")))
        return "delayed"

    def slopes(self) -> None:
        """Write each lag, with the Jacobian in the states of that time."""
        pasts, f = lags_in(self.scope.system.model.own_rates), self.with_delays()
        self.table("rest", {each: each.state for each in pasts})
        self.write(f"slopes = [(sp.S(0), {f}.jacobian(states))]")
        for each in pasts:
            column = f"{f}.diff({self.symbol(each)})"
            row = f"sp.Matrix([{self.symbol(each.state)}]).jacobian(states)"
            self.write(f"slopes.append(({self.expr(each.lag)}, {column} * {row}))")
        self.write("slopes = [(value(h), m.xreplace(rest).applyfunc(value)) for h, m in slopes]")

    def disease_free(self) -> None:
        point = self.scope.disease_free or self.scope.system.disease_free[0]
        self.once("dfe", lambda: self.table("dfe", point.coordinates))

    def spectral_radius(self) -> None:
        self.next_generation()
        self.helper(helpers.EIGENVALUES)
        self.helper(helpers.SPECTRAL_RADIUS)

    def r0_power(self) -> str | None:
        """What follows the spectral radius to make the claim's R0, if that is a power of it."""
        losses = self.scope.system.next_generation(self.scope.disease_free).V
        if self.number(determinant(losses)) == 0:  # the closed form outlives V's inverse
            return None
        if self.scope.r0 == (own := self.scope.system.r0(self.scope.disease_free)):
            return ""
        meant, radius = self.number(self.scope.r0), self.number(own)
        if meant is not None and radius not in (None, 0, 1):  # 1 is every power of itself
            for power in (1, 2, 3, 4):
                if abs(sp.N(radius**power - meant)) <= abs(meant) / 10**9:
                    return f"**{power}" * (power > 1)
        return None

    def _chosen_point(self) -> Coordinates:
        """The claim's point. A theorem is refuted at a branch that exists, if one does."""
        scope = self.scope
        if scope.point is None or scope.place == "printed":
            return {}
        points = [scope.point]
        if self.claim.kind in _OF_ANY_BRANCH and scope.place == "endemic":
            points += [] if scope.point.eliminated else scope.system.endemic(scope.disease_free)
        if self.claim.kind == "trend":  # it must move with the parameter
            return scope.point.coordinates
        settled = [{x: scope.settled(c) for x, c in p.coordinates.items()} for p in points]
        point = min(settled, key=lambda p: {self.at.sign(c) for c in p.values()} - {0, 1} != set())
        if self.claim.kind == "exists" and None in map(self.at.sign, point.values()):
            return {}
        return {x: substitute(c, self.witness) for x, c in point.items()}

    def _open(self) -> None:
        if self.claim.matrix is None:
            self.write(bracketed("states = [", map(self.symbol, self.model.states), "]"))
            rates = [python(rate.tree, self._model_name) for rate in self.model.equations]
            states = map(self.symbol, self.model.states)
            said = "d{}/dt" if not self.model.memory else "the rate of {} at rest"
            rows = (
                f"    {rate},  # {said.format(x)}" for rate, x in zip(rates, states, strict=True)
            )
            self.write("f = sp.Matrix([", *rows, "])", "")
        self.table("witness", self.witness)
        if self.scope.place == "dfe":
            self.disease_free()
        elif self.point:
            self.table("point", self.point)
        self.helper(helpers.VALUE.format(at_point=self.at_point))

    def _identifier(self, name: str) -> str:
        if name not in self._identifiers:
            taken = {*helpers.OWN_NAMES.split(), *self._identifiers.values()}
            self._identifiers[name] = identifier(name.lstrip("#"), taken.__contains__)
        return self._identifiers[name]

    def _define(self, name: str, code: Callable[[], str], *, of_claim: bool = False) -> str:
        if (of_claim, name) not in self._defined:
            right = code()
            self._defined[of_claim, name] = self._identifier("#" * (1 + of_claim) + name)
            self.write(f"{self._defined[of_claim, name]} = {right}")
        return self._defined[of_claim, name]

    def _model_name(self, name: str) -> str:
        if name in self._delays:  # f is at rest
            return self._model_name(self._delays[name].stem)
        formula = self.model.printed_definitions.get(sp.Symbol(name))
        if formula is None:
            return self.symbol(name)
        return self._define(name, lambda: python(formula.tree, self._in_definition))

    def _in_definition(self, name: str) -> str:
        """A model's definition may hold R0 or S*, which only a claim gives a meaning."""
        own = (*self.model.states, *self.model.parameters, *self.model.definitions)
        is_own = sp.Symbol(name) in own or name in self._delays
        return self._model_name(name) if is_own else self.name(name)

    def r0(self) -> str:
        power = None if self.claim.of else self.r0_power()
        if power is None:
            return self.expr(self.scope.r0)
        self.spectral_radius()
        return f"spectral_radius(){power}"

    def _derivative(self, node: Derivative) -> str:
        if node.variable == "t" and self.model.delayed:
            return self.expr(self.scope.meaning(node))
        if node.variable == "t":
            operand = self.printed(node.operand)
            is_timed = TIME in symbols_of(self.scope.meaning(node.operand))
            timed = f" + sp.diff({operand}, {self.symbol('t')})" if is_timed else ""
            return f"sp.Matrix([{operand}]).jacobian(states).dot(f){timed}"
        # R0 and the coordinates must be formulas here, not numbers.
        value = replace(self.scope, held={}).meaning(node.operand)
        if self.scope.point and sp.Symbol(node.variable) not in self.model.states:
            value = self.scope.point.put(value)
        return f"sp.diff({self.expr(value)}, {self.symbol(node.variable)})"

    def _coordinate(self, stem: sp.Symbol, disease_free: bool) -> str:
        code = self.name(stem.name)
        if disease_free and self.scope.place != "dfe":
            self.disease_free()
            return f"{code}.xreplace(dfe)"
        if disease_free or not (starred := self.scope.starred):
            return code

        def write() -> None:
            settled = {x: self.scope.settled(c) for x, c in starred.coordinates.items()}
            self.table("endemic", settled)
            self.require_equilibrium("endemic")

        self.once("endemic", write)
        return f"{code}.xreplace(endemic)"
