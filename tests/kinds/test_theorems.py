import pytest
import sympy as sp

from tests import models
from tests.models import CLOSED, CONSTANT_TOTAL, FEAR, LEAKY, LOGISTIC, ROSS, SEIR, SIR, finding_of

BELOW, ABOVE = {"when": "R_0 < 1"}, {"when": "R_0 > 1"}
DFE, ENDEMIC = {"at": "dfe"}, {"at": "endemic"}
VALUES = {"Lambda": 6, "beta": 0.01, "gamma": "1/7", "mu": 0.1, "p": 0.1}
COUNTED = {"equations": [*SEIR["equations"], "D' = mu*I"]}
SWITCHING = {"equations": ["S' = A - m*S - b*S*I^2", "I' = b*S*I^2 - g*I"], "infected": ["I"]}
DELAYED = {"equations": ["S' = A - b*S*I - m*S", "I' = exp(-m*tau)*b*S*I - g*I"]}
PARTLY_IMMUNE = {
    "equations": [
        "S' = A - b*S*I - (m + v)*S",
        "V' = v*S - c*V*I - (m + w)*V",
        "I' = b*S*I + c*V*I - (g + m)*I",
    ]
}
BURIAL = {
    "equations": [
        "S' = A - S*(a*I + b*H + c*D) - m*S",
        "E' = S*(a*I + b*H + c*D) - (k + m)*E",
        "I' = k*E - (h + d + m)*I",
        "H' = h*I - (r + m)*H",
        "D' = d*I - f*D",
    ]
}
# Three stages of waning immunity make it oscillate (Hethcote, Stech and van den Driessche, 1981).
WANING = {
    "equations": [
        "I' = b*I*(1 - I - R_1 - R_2 - R_3) - g*I",
        "R_1' = g*I - w*R_1",
        "R_2' = w*R_1 - w*R_2",
        "R_3' = w*R_2 - w*R_3",
    ]
}
CYCLE = {
    "equations": ["x' = a*z*(1 - x) - p*x", "y' = b*x*(1 - y) - q*y", "z' = c*y*(1 - z) - r*z"]
}
DOUBTFUL = {**SIR, "assume": []}

CASES = [
    (SEIR, "stable", DFE | BELOW, "verified"),
    (
        SEIR,
        "stable",
        DFE | {"when": "beta*sigma*Lambda < mu*(sigma + mu)*(gamma + mu)"},
        "verified",
    ),
    (SEIR, "stable", DFE | {"when": "R_0 < 1/2"}, "verified"),
    (SEIR, "stable", DFE | {"when": "R_0 < 1.000001"}, "erratum"),
    (DELAYED, "stable", DFE | {"when": "R_0 < 1.001"}, "erratum"),
    (DELAYED, "bifurcation", {"printed": "forward"}, "verified"),
    (SIR, "stable", ENDEMIC | {"values": VALUES | {"beta": 0.001}}, "erratum"),
    (
        LEAKY,
        "unstable",
        ENDEMIC
        | {
            "values": dict.fromkeys(["Lambda", "mu", "phi", "c", "theta"], 1)
            | {"beta": 9, "sigma": 0.5}
        },
        "erratum",
    ),
    ({**LEAKY, "assume": ["0 <= sigma <= 1"]}, "exists", ENDEMIC | ABOVE, "verified"),
    (FEAR, "exists", ENDEMIC | ABOVE, "verified"),
    (FEAR, "exists", ENDEMIC, "erratum"),
    (CLOSED, "exists", ENDEMIC, "erratum"),
    (models.STRAINS, "exists", ENDEMIC | ABOVE, "verified"),
    (SIR, "inequality", ENDEMIC | {"printed": "I > 0"}, "erratum"),
    (SIR, "inequality", {"printed": "sqrt(gamma - mu) >= 0"}, "erratum"),
    (SIR, "invariant_region", {"printed": "(S - 1)^2 <= 0"}, "erratum"),
    (ROSS, "threshold_conditions", {}, "verified"),
    (SEIR, "stable", DFE | {"when": "R_0 <= 1"}, "undecided"),
    (SEIR, "stable", DFE, "erratum"),
    (SEIR, "unstable", DFE | ABOVE, "verified"),
    (SEIR, "unstable", DFE | BELOW, "erratum"),
    (SEIR, "stable", ENDEMIC | ABOVE, "verified"),
    (SEIR, "stable", ENDEMIC, "verified"),
    (SEIR, "stable", ENDEMIC | BELOW, "erratum"),
    (SEIR, "unstable", ENDEMIC | ABOVE, "erratum"),
    (ROSS, "stable", DFE | {"when": "a^2*b*c*m/(r*g) < 1"}, "verified"),
    (ROSS, "stable", ENDEMIC | ABOVE, "verified"),
    (FEAR, "stable", ENDEMIC, "verified"),
    (PARTLY_IMMUNE, "stable", ENDEMIC | ABOVE, "verified"),
    (PARTLY_IMMUNE, "globally_stable", DFE | BELOW, "verified"),
    (BURIAL, "stable", ENDEMIC | ABOVE, "verified"),
    (WANING, "stable", ENDEMIC, "erratum"),
    (CYCLE, "exists", ENDEMIC | ABOVE | {"only": True}, "verified"),
    (CYCLE, "stable", DFE | {"when": "R_0 < 1.001"}, "erratum"),
    (models.STRAINS, "exists", {"at": {"I": "0", "S": "(h + mu)/b"}, **ABOVE}, "erratum"),
    (COUNTED, "stable", DFE | BELOW, "verified"),
    (CONSTANT_TOTAL, "stable", DFE | BELOW, "verified"),
    (CONSTANT_TOTAL, "stable", ENDEMIC | ABOVE, "verified"),
    (CLOSED, "stable", DFE | BELOW, "erratum"),
    (LOGISTIC, "unstable", DFE | BELOW, "erratum"),
    (LOGISTIC, "unstable", {"at": {"S": "0", "I": "0"}}, "verified"),
    (LOGISTIC, "stable", {"at": {"S": "1", "I": "0"}}, "uncheckable"),
    (models.STRAINS, "unstable", DFE | ABOVE, "verified"),
    (SIR, "stable", ENDEMIC | {"values": VALUES}, "verified"),
    (SIR, "stable", DFE | {"values": VALUES}, "erratum"),
    (SIR, "stable", DFE | {"values": {"beta": 1}}, "uncheckable"),
    (SIR, "stable", ENDEMIC | {"values": {"beta": 1}}, "uncheckable"),
    (SIR, "exists", ENDEMIC | ABOVE | {"only": True}, "verified"),
    (SIR, "exists", ENDEMIC, "erratum"),
    (SIR, "exists", DFE, "verified"),
    (DOUBTFUL, "exists", DFE, "erratum"),
    (LEAKY, "exists", ENDEMIC | ABOVE, "verified"),
    (LEAKY, "exists", ENDEMIC | ABOVE | {"only": True}, "erratum"),
    (SWITCHING, "exists", ENDEMIC, "erratum"),
    (SEIR, "globally_stable", DFE | BELOW, "verified"),
    (ROSS, "globally_stable", DFE | BELOW, "verified"),
    (LEAKY, "globally_stable", DFE | BELOW, "erratum"),
    (SEIR, "globally_stable", ENDEMIC | ABOVE, "verified"),
    (SEIR, "bifurcation", {"printed": "forward"}, "verified"),
    (SEIR, "bifurcation", {"printed": "backward"}, "erratum"),
    (LEAKY, "bifurcation", {"printed": "forward"}, "erratum"),
    (LEAKY, "bifurcation", {"printed": "forward", "when": "c < mu"}, "verified"),
    (SIR, "trend", {"parameter": "p", "printed": "decreases"}, "verified"),
    (SEIR, "trend", {"parameter": "sigma", "printed": "decreases"}, "erratum"),
    (ROSS, "trend", {"parameter": "g", "printed": "decreases"}, "verified"),
    (models.STRAINS, "trend", {"parameter": "a", "printed": "increases"}, "verified"),
    (SIR, "trend", ENDEMIC | {"of": "I", "parameter": "beta", "printed": "increases"}, "verified"),
    (SIR, "inequality", ENDEMIC | {"printed": "S < S_0"}, "verified"),
    (SIR, "trend", {"of": "1/(p - mu)", "parameter": "p", "printed": "decreases"}, "erratum"),
    (SIR, "inequality", {"printed": "R_0 > 1"}, "erratum"),
    (SIR, "invariant_region", {"printed": "S + I + R <= Lambda/mu"}, "verified"),
    (SIR, "invariant_region", {"printed": "S + I + R <= (1 - p)*Lambda/mu"}, "erratum"),
    (SIR, "threshold_conditions", {}, "verified"),
    (DOUBTFUL, "threshold_conditions", {}, "verified"),
]


@pytest.mark.parametrize(("model", "kind", "keys", "verdict"), CASES)
def test_verdict(model, kind, keys, verdict):
    finding = finding_of(model, kind, **keys)
    assert finding.verdict == verdict
    assert bool(finding.steps) or verdict != "verified"
    assert (finding.witness is not None) == (verdict == "erratum")


def test_a_refuted_theorem_is_refuted_by_sympy_too():
    finding = finding_of(SEIR, "stable", at="dfe", when="R_0 < 2")
    model = models.system_of(SEIR).model
    jacobian = sp.Matrix(model.rates).jacobian(model.states).subs(finding.point)
    assert max(sp.re(z.evalf()) for z in jacobian.subs(finding.witness).eigenvals()) > 0
    assert models.expr(models.SEIR_R0).subs(finding.witness) < 2


def test_an_inequality_is_refuted_only_where_it_fails_at_every_endemic_point():
    equations = [
        "S' = r*S*(S/A - 1)*(1 - S/K) + tau*I/(1 + eta*I) - beta*S*I",
        "I' = kappa*E + (b - gamma - mu)*I - tau*I/(1 + eta*I) + (1 - q)*beta*S*I",
        "E' = q*beta*S*I - (mu + kappa)*E",
    ]
    keys = {"equations": equations, "infected": ["E", "I"], "assume": ["A < K", "q < 1"]}
    when = ["R_0 > 1", "r < 1"]
    keys["dfe"] = {"S": "K"}
    finding = finding_of(keys, "inequality", "S + I + E > K", at="endemic", when=when)
    model = models.system_of(keys).model
    healthy, infectious, latent = (rate.subs(finding.witness) for rate in model.rates)
    S, Y, E = model.states
    (line,) = sp.solve([latent, sp.cancel(infectious / Y)], [E, S], dict=True)[-1:]
    roots = sp.real_roots(sp.together(healthy.subs(line)).as_numer_denom()[0])
    points = [[each.subs(Y, root).evalf() for each in (Y, *line.values())] for root in roots]
    totals = [sum(point) for point in points if min(point) > 0]
    assert totals and max(totals) <= finding.witness[sp.Symbol("K")]
