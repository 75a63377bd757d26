import numpy as np
import pytest
import sympy as sp

from derive.engine.attraction.proving import attraction
from derive.engine.threshold_form import proof_steps
from derive.engine.topics.global_stability import endemic_proof, extinction_proof
from derive.kernel.domain import Condition
from derive.theorems.dulac import Dulac
from derive.theorems.lasalle import LaSalle
from tests.models import system_of


def model(text, **keys):
    return {"equations": [each.strip() for each in text.split(";")], **keys}


def stages(n):
    later = (f"E_{k}' = s_{k - 1}*E_{k - 1} - (s_{k} + m)*E_{k}" for k in range(2, n + 1))
    first = "S' = A - b*S*I - m*S; E_1' = b*S*I - (s_1 + m)*E_1"
    return model("; ".join([first, *later, f"I' = s_{n}*E_{n} - k*I"]))


def group(i):
    new = f"S_{i}*(b_{i}1*I_1 + b_{i}2*I_2)"
    return f"S_{i}' = A_{i} - {new} - m_{i}*S_{i}; I_{i}' = {new} - (g_{i} + m_{i})*I_{i}"


BY_FUNCTION = {
    "SIR": model("S' = A - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = g*I - m*R"),
    "six stages": stages(6),
    "relapse": model("S' = A - b*S*I - m*S; I' = b*S*I - (g + m)*I + r*R; R' = g*I - (m + r)*R"),
    "saturating": model(
        "S' = A - b*S*I/((1 + a*I)*(1 + c*S)) - m*S;"
        "E' = b*S*I/((1 + a*I)*(1 + c*S)) - (s + m)*E; I' = s*E - k*I"
    ),
    "squared": model("S' = A - b*S^2*I - m*S; E' = b*S^2*I - (s + m)*E; I' = s*E - (g + m)*I"),
    "within a host": model("T' = s - k*T*V - d*T; Y' = k*T*V - a*Y; V' = p*Y - c*V"),
    "water": model("S' = A - S*(b*I + c*W) - m*S; I' = S*(b*I + c*W) - (g + m)*I; W' = x*I - d*W"),
    "vector": model("S' = m*(1 - S) - a*S*V; I' = a*S*V - (g + m)*I; V' = b*(1 - V)*I - c*V"),
    "two groups": model(f"{group(1)}; {group(2)}"),
    "limiting total": model(
        "S' = A - b*S*I/N - m*S; E' = b*S*I/N - (s + m)*E; I' = s*E - (g + m)*I; R' = g*I - m*R",
        definitions=["N = S + E + I + R"],
    ),
    "waning": model("S' = A - b*S*I - m*S + w*R; I' = b*S*I - (g + m + d)*I; R' = g*I - (m + w)*R"),
}
PLANAR = model("S' = A - b*S*I/(S + I) - m*S + g*I; I' = b*S*I/(S + I) - (g + m + d)*I")
each_model = pytest.mark.parametrize("keys", BY_FUNCTION.values(), ids=BY_FUNCTION)


def steps(proof, kind):
    return [step for step in proof.certificate.chain if isinstance(step, kind)]


@each_model
def test_the_function_for_an_endemic_point_never_rises(keys):
    system = system_of(keys)
    proof = endemic_proof(system)
    (step,) = steps(proof, LaSalle)
    rate = sp.Matrix([step.function]).jacobian(system.model.states).dot(system.model.rates)
    rate = rate.subs(dict(step.locus.solved)).subs(dict(step.locus.fixed))
    rules = [c.expr for c in (*proof.domain.conditions, *step.locus.conditions)]
    names = sorted(sp.Tuple(rate, *rules).free_symbols, key=str)
    values = np.exp(np.random.default_rng(1).normal(-0.5, 1, (len(names), 400)))
    rates, *kept = sp.lambdify(names, [rate, *rules, 1 + sum(names)])(*values)
    inside = rates[np.all(np.array(kept) > 0, axis=0)]
    assert len(inside) > 20 and inside.max() < 0
    assert len(proof_steps(proof, system)) > 4


@each_model
def test_the_disease_free_point_attracts_at_the_threshold_too(keys):
    _, is_strict = extinction_proof(system_of(keys))
    assert not is_strict


def test_dulac_serves_in_the_plane():
    (step,) = steps(endemic_proof(system_of(PLANAR)), Dulac)
    assert step.multiplier == 1 / sp.Symbol("I")


@pytest.mark.parametrize(
    "text",
    [
        "T' = s + p*T*(1 - T/K) - d*T - k*V*T; Y' = k*V*T - a*Y; V' = N*a*Y - c*V",
        "S' = r*S*(1 - S/K) - b*S*I/(1 + a*S); I' = b*S*I/(1 + a*S) - k*I",
        "S' = r*S - b*S*I; I' = b*S*I - k*I",
        "S' = r*S - b*exp(-a*I^2)*S*I; I' = b*exp(-a*I^2)*S*I - k*I",
        "S' = A - b*S*I^2 - m*S; I' = b*S*I^2 - (g + m)*I",
    ],
    ids=["cells oscillate", "a limit cycle", "a centre", "no bound", "two endemic points"],
)
def test_an_endemic_point_that_need_not_attract_gets_no_proof(text):
    assert endemic_proof(system_of(model(text))) is None


@pytest.mark.parametrize("keys", [BY_FUNCTION["SIR"], BY_FUNCTION["vector"], PLANAR])
def test_a_disease_free_point_just_above_the_threshold_gets_no_proof(keys):
    system = system_of(keys)
    domain = system.domain.given([Condition(sp.Rational(101, 100) - system.r0())])
    assert attraction(system, system.disease_free[0], domain) is None
