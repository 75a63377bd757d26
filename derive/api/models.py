"""A model whose results are derived when they are first asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from derive.engine.results import Derivation
from derive.errors import InputError
from derive.isolation.limits import DEFAULT_TIMEOUT, Budget, Limits
from derive.models.delay import lags_in
from derive.models.model import ModelSpec
from derive.views.terminal.console import captured
from derive.views.terminal.topics import topics_named
from derive.views.terminal.wording import write_sections

Point = dict[sp.Symbol, sp.Expr]


class Model:
    """Results are ordinary SymPy objects in plain `Symbol(name)`s.

    One that the model lacks, or that passes the time limit, is None or empty; `explain` says why.
    """

    def __init__(self, model: ModelSpec, limits: Limits) -> None:
        self._model = model
        self._limits = limits
        self._derived: dict[tuple[str, ...], Derivation] = {}

    @property
    def states(self) -> tuple[sp.Symbol, ...]:
        return self._model.states

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return self._model.parameters

    @property
    def rates(self) -> Point:
        """Each state's right-hand side. A delayed state is a symbol with a name like I(t - tau)."""
        rates = self._model.own_rates
        plain = {each: sp.Symbol(each.name) for each in lags_in(rates)}
        return {x: rate.xreplace(plain) for x, rate in zip(self.states, rates, strict=True)}

    @property
    def order(self) -> sp.Expr:
        """That of the Caputo derivative; 1 for an ordinary one."""
        return self._model.order or sp.S.One

    @property
    def delays(self) -> tuple[sp.Expr, ...]:
        return self._model.delayed.delays if self._model.delayed else ()

    @property
    def infected(self) -> tuple[sp.Symbol, ...]:
        return self._derive("infected").infected

    @property
    def disease_free(self) -> list[Point]:
        """Every disease-free equilibrium. R0 belongs to the first."""
        return [dict(point) for point in self._derive("dfe").disease_free]

    @property
    def endemic(self) -> list[Point]:
        """Every branch of endemic equilibria, feasible or not."""
        return [dict(point) for point in self._derive("endemic").endemic]

    @property
    def jacobian(self) -> sp.ImmutableMatrix | None:
        return self._derive("jacobian").jacobian

    @property
    def charpoly(self) -> sp.Expr | None:
        """The characteristic polynomial at the disease-free point, factored."""
        return self._derive("dfe_spectrum").charpoly_dfe

    @property
    def eigenvalues(self) -> tuple[sp.Expr, ...]:
        """Those at the disease-free point that have closed forms."""
        return self._derive("dfe_spectrum").eigenvalues_dfe

    @property
    def next_generation(self) -> dict[str, sp.ImmutableMatrix]:
        """The matrices "F", "V" and "K", in the order of `infected`."""
        derived = self._derive("next_generation")
        matrices = {"F": derived.F, "V": derived.V, "K": derived.K}
        return {name: matrix for name, matrix in matrices.items() if matrix is not None}

    @property
    def r0(self) -> sp.Expr | None:
        return self._derive("r0").r0

    @property
    def critical_vaccination(self) -> sp.Expr | None:
        return self._derive("critical_vaccination").critical_vaccination

    @property
    def sensitivity(self) -> Point:
        """The normalised index of R0 for each parameter."""
        return dict(self._derive("sensitivity").sensitivity)

    def explain(self, *quantities: str) -> Explanation:
        """The derivation step by step, of everything or of quantities named as in `derive show`."""
        return Explanation(self._derive(*topics_named(quantities)))

    def _derive(self, *topics: str) -> Derivation:
        from derive.engine.deriving import derive_model

        if topics not in self._derived:
            self._derived[topics] = derive_model(self._model, Budget(self._limits), topics=topics)
        return self._derived[topics]

    def __repr__(self) -> str:
        return f"<Model {self._model.name!r} with states {', '.join(map(str, self.states))}>"

    def _repr_html_(self) -> str:
        from derive.views.report.notebook import model_html

        return model_html(self._model)


class Explanation:
    """Plain text when printed, and typeset mathematics in a notebook."""

    def __init__(self, derivation: Derivation) -> None:
        self._sections = derivation.sections

    def __repr__(self) -> str:
        return captured(lambda console: write_sections(console, self._sections)).strip()

    def _repr_html_(self) -> str:
        from derive.views.report.notebook import sections_html

        return sections_html(self._sections)


def model(
    equations: str | Sequence[str],
    *,
    definitions: Sequence[str] | None = None,
    infected: Sequence[str] | None = None,
    vaccination: str | None = None,
    assume: Sequence[str] | None = None,
    dfe: Mapping[str, str] | None = None,
    new_infections: Mapping[str, str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Model:
    """A model from the keys of a paper file's model. One string holds an equation on each line."""
    import tomlkit

    from derive.kinds.catalogue import parse_paper

    limits = limits_of(timeout)
    if isinstance(equations, str):
        equations = [line for line in equations.splitlines() if line.strip()]
    keys = {
        "equations": equations,
        "definitions": definitions,
        "infected": infected,
        "vaccination": vaccination,
        "assume": assume,
        "dfe": dfe,
        "new_infections": new_infections,
    }
    table = {key: value for key, value in keys.items() if value is not None}
    try:
        text = tomlkit.dumps({"format": 1, "paper": {"title": "Model"}, "models": {"main": table}})
    except ValueError as error:
        raise InputError(f"a model is given in strings, as in a paper file: {error}") from error
    return Model(parse_paper(text, "<model>").models["main"], limits)


def limits_of(timeout: float, file_timeout: float | None = None) -> Limits:
    for name, seconds in (("timeout", timeout), ("file_timeout", file_timeout)):
        if seconds is not None and not 0 < seconds <= 1e6:
            raise InputError(f"{name} must be above 0 seconds, and up to 1000000, not {seconds!r}")
    return Limits(timeout, file_timeout)
