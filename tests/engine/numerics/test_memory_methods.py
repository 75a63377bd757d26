"""The methods for Caputo derivatives and delays, against solutions in closed form."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy.special import erfcx, lambertw

from derive.engine.deriving import derive_model
from derive.engine.numerics.balls import with_long_balls
from derive.engine.numerics.confirming import confirm
from derive.engine.numerics.delayed import rightmost_roots
from derive.engine.numerics.integration import solve
from derive.engine.numerics.problem import Problem
from derive.engine.results import Derivation
from derive.errors import ConfirmationError
from derive.kernel.evaluation import Evaluator
from derive.kinds.catalogue import parse_paper
from derive.models.quasipolynomials import roots_to_the_right


def model(*equations):
    text = f'format = 1\n[paper]\ntitle = "t"\n[models.main]\nequations = {list(equations)!r}'
    return parse_paper(text).models["main"]


@with_long_balls
def solution(equation, start, times):
    orbit = solve(Problem(Derivation(model(equation))), {}, np.array([start]), times[-1])
    assert orbit.times[-1] == times[-1]
    return orbit.curve(np.array(times))[0]


def test_relaxation_of_order_one_half_over_ten_powers_of_ten():
    times = np.logspace(-4, 6, 11)
    assert solution("D^0.5 x = -x", 1.0, times) == pytest.approx(erfcx(np.sqrt(times)), rel=2e-3)


def test_growth_follows_the_function_of_mittag_leffler():
    times = [0.1, 1.0, 3.0]
    exact = [sum(t ** (0.8 * k) / math.gamma(0.8 * k + 1) for k in range(80)) for t in times]
    assert solution("D^0.8 x = x", 1.0, times) == pytest.approx(exact, rel=1e-3)


def test_the_method_of_steps_gives_the_polynomial_pieces():
    times = [0.5, 1.5, 2.5, 7.25]
    exact = [sum((k - 1 - t) ** k / math.factorial(k) for k in range(int(t) + 2)) for t in times]
    assert solution("dx/dt = -x(t - 1)", 1.0, times) == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("lag", [0.2, 1.5, 1.6, 9, 40])
def test_the_roots_of_a_delayed_loss_are_those_of_lambert(lag):
    exact = [lambertw(-lag, k) / lag for k in range(-30, 30)]
    leading = rightmost_roots([(0.0, np.zeros((1, 1))), (lag, -np.eye(1))])[0]
    assert leading == pytest.approx(lambertw(-lag) / lag)
    terms = {(1, sp.S.Zero): sp.S.One, (0, sp.Rational(lag)): sp.S.One}
    assert roots_to_the_right(terms, Evaluator({})) == sum(root.real > 0 for root in exact)


DELAYED = "dS/dt = A - b*S*I - m*S", "dI/dt = b*exp(-m*tau)*S(t - tau)*I(t - tau) - k*I"
FRACTIONAL = "D^q S = A - b^q*S*I - m^q*S", "D^q I = b^q*S*I - k*I"


@pytest.mark.parametrize("equations", [DELAYED, FRACTIONAL])
def test_solutions_reach_the_point_on_their_side_of_the_threshold(equations):
    derivation = derive_model(model(*equations))
    assert derivation.bifurcation is None and derivation.globally_stable is None
    reached = {case.r0 > 1: case.trajectory.reached.kind for case in confirm(derivation)}
    assert reached == {False: "dfe", True: "endemic"}


@pytest.mark.parametrize("result", ["jacobian", "jacobian_dfe", "charpoly_dfe", "charpoly_endemic"])
def test_a_result_that_forgets_the_delay_is_caught(result):
    derivation = derive_model(model(*DELAYED))
    forgotten = getattr(derivation, result).replace(
        sp.exp, lambda power: sp.exp(power.subs(derivation.eigenvalue, 0))
    )
    with pytest.raises(ConfirmationError):
        confirm(Derivation(**vars(derivation) | {result: forgotten}))


def test_an_index_of_a_rate_raised_to_the_order_is_plain():
    indices = derive_model(model(*FRACTIONAL), topics=["sensitivity"]).sensitivity
    b, m, q = sp.symbols("b m q")
    assert (indices[b], indices[m]) == (q, -q)
