"""The Hamiltonian, the adjoint system and the controls."""

from __future__ import annotations

from contextlib import suppress

from derive.algebra.elimination import NotSolvedError
from derive.engine.pontryagin import control_problem
from derive.engine.results import Results
from derive.engine.system import System


def optimal_control(system: System) -> Results:
    problem, named = control_problem(system, named=False), system.dynamics.with_sums_named
    controls = {}
    for control in (u for u in problem.controls if not problem.is_linear_in(u)):
        with suppress(NotSolvedError):
            controls[control] = named(problem.stationary(control)[0])
    return Results(
        hamiltonian=named(problem.hamiltonian),
        adjoint={state: named(problem.adjoint(state)) for state in system.model.states},
        optimal_control=controls,
    )
