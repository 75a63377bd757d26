"""Claims near the edges of theorems and readings. Each erratum's script must run too."""

from dataclasses import replace
from pathlib import Path

import pytest

from derive.diagnosis.checking import check_paper
from derive.kernel.evaluation import precise
from derive.kinds.catalogue import load_paper
from derive.kinds.dispatch import context_of, judge
from derive.kinds.script import written
from tests.models import CLOSED, CONSTANT_TOTAL, FEAR, LOGISTIC, SEIR, STRAINS, paper_of

VERIFIED, ERRATUM, UNDECIDED, UNCHECKABLE = "verified", "erratum", "undecided", "uncheckable"


def model(*equations, **keys):
    return {"equations": list(equations), **keys}


DFE, ENDEMIC = {"at": "dfe"}, {"at": "endemic"}
BELOW, ABOVE = {"when": "R_0 < 1"}, {"when": "R_0 > 1"}
SI = model("S' = Lambda - beta*S*I - mu*S", "I' = beta*S*I - (gamma + mu)*I")
SHARES = model(
    "s' = b - b*s - beta*s*i + d*s*i",
    "i' = beta*s*i - (b + gamma + d)*i + d*i^2",
    "r' = gamma*i - b*r + d*i*r",
)
TWO_SHARES = model("s' = b - b*s - beta*s*i + d*s*i", "i' = beta*s*i - (b + gamma + d)*i + d*i^2")
SIS = model("i' = beta*(1 - i)*i - (k + d)*i + d*i^2")
SIS_EXPANDED = model("i' = beta*i - beta*i^2 - (k + d)*i + d*i^2", region=["i <= 1"])
MIGRATION = model(
    "S' = Lambda + b*S - beta*S*I - mu*S", "I' = b*I + beta*S*I - k*I", assume=["b < mu"]
)
VERTICAL = model("S' = Lambda - beta*S*I - mu*S", "I' = b*I + beta*S*I - k*I")
VECTOR = model("S' = 1 - b*S*Y - S", "I' = b*S*Y - I", "X' = 1 - c*X*I - X", "Y' = c*X*I - Y")
TREATMENT = model("S' = A - b*S*I - m*S", "I' = b*S*I - g*I - r*I/(1 + a*I)")
ALLEE = model("S' = r*S*(1 - S/K)*(S - A) - b*S*I", "I' = b*S*I - d*I", assume=["A < K"])
HARVEST = model("S' = r*S*(1 - S/K) - h - b*S*I", "I' = b*S*I - d*I")
HEAD_COUNT = model("S' = L - b*S*I/P - m*S", "I' = b*S*I/P - (m + g + d)*I", "P' = L - m*P - d*I")
EXPANDED = model(
    "I' = beta*I - beta*I^2/N - beta*(1-sigma)*V*I/N - (mu+c)*I",
    "V' = phi*(N-I-V)-sigma*beta*V*I/N-(mu+theta)*V",
    assume=["sigma<1"],
)
STANDARD = model(
    "S' = L - b*S*I/N - m*S",
    "I' = b*S*I/N - (m + g)*I",
    "R' = g*I - m*R",
    definitions=["N = S + I + R"],
)
SIRS = model("s' = m - b*s*i - m*s + w*r", "i' = b*s*i - (m + g)*i", "r' = g*i - (m + w)*r")
KERMACK = model("S' = -b*S*I", "I' = b*S*I - g*I", "R' = g*I", definitions=["L = S*I"])
DEATHS = model("S' = L - b*S*I - d*S", "I' = b*S*I - (g + d)*I")
CAPACITY = model("S' = A - b*S*I - m*S", "I' = b*S*I - k*I - min(r*I, c)")
CONSTANT_N = model(
    "S' = mu*N - beta*S*I/N - mu*S", "I' = beta*S*I/N - (gamma + mu)*I", "R' = gamma*I - mu*R"
)
SEASONAL = model("S' = L - b(t)*S*I - m*S", "I' = b(t)*S*I - k*I")
SUMS = {"definitions": ["L = S + I"]}
BALANCED = model("S' = b - beta*S*I - mu*S", "I' = beta*S*I - (gamma + mu)*I", assume=["mu = b"])
FADING = model("S' = L - b*(1 + exp(-t))*S*I - m*S", "I' = b*(1 + exp(-t))*S*I - k*I")
RIVALS = model("S' = L - (a*I + b*J)*S - m*S", "I' = a*S*I - k*I", "J' = b*S*J - k*J")
ON_SIMPLEX = SHARES | {"region": ["s + i + r = 1"]}
AT_THRESHOLD = DFE | {"assume": ["R_0 = 1"]}
FALLING = {"printed": "I' <= 0"}
BY_GAMMA = {"parameter": "gamma", "when": "beta = gamma"}
QUADRATIC = DFE | {
    "definitions": ["a = gamma + 2*mu - beta*Lambda/mu", "b = mu*(gamma + mu) - beta*Lambda"]
}
ROOTS = ["(-a - sqrt(a^2 - 4*b))/2", "(-a + sqrt(a^2 - 4*b))/2"]
HETHCOTE = model("s' = mu - beta*s*i - mu*s", "i' = beta*s*i - (gamma + mu)*i")
SPIRAL = ENDEMIC | {"values": {"beta": 1, "gamma": "1/3", "mu": "1/60"}}
NUMBERS = {"values": {"Lambda": 10, "beta": 0.001, "mu": 0.02, "gamma": 0.09}}
POWER = model(
    "S' = L - b*S*I^(1 + w) - m*S", "I' = b*S*I^(1 + w) - k*I", infected=["I"], assume=["w >= 0"]
)
SPURRED = model(
    "S' = L - m*S - b*S*I/(S + I) + k*S*min(1, S*I)", "I' = b*S*I/(S + I) - g*I", infected=["I"]
)
LEAKY = model(
    "S' = m - b*S*I - (m + v)*S",
    "V' = v*S - s*b*V*I - m*V",
    "I' = b*(S + s*V)*I - k*I",
    assume=["s <= 1"],
)
OWN_R0 = {"before": [{"kind": "r0", "printed": "beta*Lambda/(mu*(k - b))"}]}
RELAPSE = model(
    "S' = 1 - b*S*I - S",
    "I' = b*S*I - (1 + g)*I + r*R",
    "R' = g*I - (1 + r)*R",
    infected=["I", "R"],
)
AFTER_A_SLIP = {"before": [{"kind": "r0", "printed": "b/g"}], "values": {"b": 3, "g": 1, "r": 1}}
BORN_INFECTED = model(
    "S' = L + b*S - beta*S*I/(S + I) - m*S", "I' = b*I + beta*S*I/(S + I) - k*I", assume=["b < m"]
)
CASES = [
    (RELAPSE, "r0", AFTER_A_SLIP | {"printed": "1.750"}, VERIFIED),
    (RELAPSE, "r0", AFTER_A_SLIP | {"printed": "3.000"}, ERRATUM),
    (
        BORN_INFECTED,
        "stable",
        DFE | BELOW | {"before": [{"kind": "r0", "printed": "beta/(k - b)"}]},
        VERIFIED,
    ),
    (RIVALS, "inequality", ENDEMIC | ABOVE | {"printed": "I - I_star >= 0"}, ERRATUM),
    (RIVALS, "inequality", ENDEMIC | {"printed": "(I - I_star)*(1 - I_star/I) >= 0"}, VERIFIED),
    (VERTICAL, "stable", DFE | OWN_R0 | {"when": "R_0 <= 1/2"}, VERIFIED),
    (SI, "eigenvalues", QUADRATIC | {"printed": ROOTS}, VERIFIED),
    (SI, "eigenvalues", QUADRATIC | {"printed": ROOTS[:1]}, VERIFIED),
    (SI, "eigenvalues", QUADRATIC | {"printed": ["(-a - sqrt(a^2 + 4*b))/2"]}, ERRATUM),
    (
        SI,
        "eigenvalues",
        {"matrix": [["0", "1/3"], ["1", "0"]], "printed": ["0.577", "-sqrt(0.3333)"]},
        UNDECIDED,
    ),
    (HETHCOTE, "eigenvalues", SPIRAL | {"printed": ["-0.0238 + 0.1013i"]}, VERIFIED),
    (HETHCOTE, "eigenvalues", SPIRAL | {"printed": ["-0.0238 + 0.2013i"]}, ERRATUM),
    (SI, "inequality", NUMBERS | {"printed": "R_0 = 4.55 > 1"}, VERIFIED),
    (SI, "inequality", NUMBERS | {"printed": "R_0 = 4.65 > 1"}, ERRATUM),
    (SI, "inequality", NUMBERS | {"printed": "R_0 = 4.55 < 1"}, ERRATUM),
    (
        SI,
        "identity",
        {"printed": "sqrt((beta - mu)/(gamma - mu)) = sqrt(beta - mu)/sqrt(gamma - mu)"},
        VERIFIED,
    ),
    (SI, "identity", {"printed": "sqrt((beta - mu)^2) = beta - mu"}, ERRATUM),
    (SI, "identity", {"printed": "(-8)^(1/3) = -2"}, UNDECIDED),
    (SI, "inequality", {"printed": "(beta - mu)^(1/3) < 0", "when": "beta < mu"}, UNCHECKABLE),
    (SI, "identity", {"printed": "exp(300)*log(1 + exp(-300)) = 7.25"}, UNDECIDED),
    (
        SI,
        "charpoly",
        ENDEMIC
        | {
            "printed": "0.1*lambda^2 - 0.1*lambda - 0.1",
            "values": {"Lambda": 3, "beta": 0.05, "gamma": 0.2, "mu": 0.1},
        },
        UNDECIDED,
    ),
    (POWER, "stable", DFE, UNDECIDED),
    (SPURRED, "globally_stable", DFE | {"when": "b < g"}, UNDECIDED),
    (SEIR, "next_generation", {"printed": {"F": [["0"], ["0"]]}}, UNCHECKABLE),
    (SI, "next_generation", {"printed": {"F": [["beta*S*I"]]}}, UNCHECKABLE),
    (LEAKY, "trend", {"parameter": "v", "when": "s >= 1", "printed": "decreases"}, ERRATUM),
    (LEAKY, "trend", {"parameter": "v", "printed": "decreases"}, VERIFIED),
    (SI, "stable", DFE | {"assume": ["R_0 < 1"]}, VERIFIED),
    (SI, "stable", DFE | {"assume": ["R_0 < 2"]}, ERRATUM),
    (SI | {"assume": ["R_0 > 1"]}, "exists", ENDEMIC, VERIFIED),
    (SI, "eigenvalues", AT_THRESHOLD | {"printed": ["0"]}, VERIFIED),
    (SI, "eigenvalues", AT_THRESHOLD | {"printed": ["mu"]}, ERRATUM),
    (VECTOR, "determinant", AT_THRESHOLD | {"printed": "0"}, VERIFIED),
    (SI, "inequality", FALLING | {"region": "S <= S_star"}, VERIFIED),
    (SI, "inequality", FALLING | {"region": "S <= 2*S_star"}, ERRATUM),
    (SI, "globally_stable", DFE | BELOW | {"region": "S + I <= S_0"}, VERIFIED),
    (
        SI,
        "sensitivity",
        {"parameter": "beta", "assume": ["beta = gamma"], "printed": "1"},
        VERIFIED,
    ),
    (SI, "sensitivity", {"parameter": "beta", "assume": ["beta = gamma"], "printed": "0"}, ERRATUM),
    (SI, "trend", BY_GAMMA | {"printed": "decreases"}, VERIFIED),
    (SI, "trend", BY_GAMMA | {"printed": "increases"}, ERRATUM),
    (BALANCED, "sensitivity", {"parameter": "mu", "printed": "-mu/(gamma + mu)"}, VERIFIED),
    (BALANCED, "sensitivity", {"parameter": "mu", "printed": "-1 - mu/(gamma + mu)"}, VERIFIED),
    (BALANCED, "sensitivity", {"parameter": "mu", "printed": "0"}, ERRATUM),
    (RIVALS, "trend", {"parameter": "a", "when": "a < b", "printed": "increases"}, ERRATUM),
    (RIVALS, "trend", {"parameter": "a", "when": "a > b", "printed": "increases"}, VERIFIED),
    (ON_SIMPLEX, "stable", DFE | BELOW, VERIFIED),
    (ON_SIMPLEX, "stable", ENDEMIC | ABOVE, VERIFIED),
    (SI, "stable", DFE | {"when": "R_0 < -1"}, UNCHECKABLE),
    (SI, "invariant_region", {"printed": "S + I <= Lambda/mu + exp(-2*mu*t)"}, UNCHECKABLE),
    (SEASONAL, "identity", {"printed": "diff(b*S, t) = b*S'"}, UNCHECKABLE),
    (FADING, "r0", {"printed": "b*L/(m*k)"}, UNCHECKABLE),
    (VECTOR, "equilibrium", ENDEMIC | {"printed": {"I": "(R_0 - 1)/(c*(b + 1))"}}, UNCHECKABLE),
    (
        SI,
        "r0",
        {"printed": "1", "values": {"Lambda": 4, "mu": 1, "gamma": 2, "beta": 0.5}},
        ERRATUM,
    ),
    (CONSTANT_N, "total", {"printed": "0"}, VERIFIED),
    (CONSTANT_N, "total", {"printed": "mu*N"}, ERRATUM),
    (CONSTANT_N, "inequality", {"printed": "I' <= 0"} | BELOW, VERIFIED),
    (CONSTANT_N, "inequality", {"printed": "I' <= 0", "when": "R_0 < 2"}, ERRATUM),
    (SI, "identity", {"printed": "I' = 0"} | ENDEMIC, VERIFIED),
    (SI, "identity", {"printed": "I' = gamma"} | ENDEMIC, ERRATUM),
    (SI, "identity", {"printed": "S' = Lambda - mu*S"} | DFE, VERIFIED),
    (SI, "identity", {"printed": "S' = Lambda + mu*S"} | DFE, ERRATUM),
    (SI, "identity", {"printed": "L' = Lambda - mu*S"} | DFE | SUMS, ERRATUM),
    (SI, "identity", {"printed": r"D_t I = \beta SI - (\gamma+\mu)I"}, VERIFIED),
    (STANDARD, "identity", {"printed": "diff(N*exp(m*t), t) = L*exp(m*t)"}, VERIFIED),
    (STANDARD, "identity", {"printed": "diff(N*exp(m*t), t) = L*exp(-m*t)"}, ERRATUM),
    (STANDARD, "identity", {"printed": "N(t) = L/m + (N(0) - L/m)*exp(-m*t)"}, UNCHECKABLE),
    (KERMACK, "identity", {"printed": "S = S_0*exp(-b*R/g)"}, UNCHECKABLE),
    (KERMACK, "inequality", {"printed": "S(t) <= S(0)"}, UNCHECKABLE),
    (SEASONAL, "r0", {"printed": "b_mean*L/(m*k)"}, UNCHECKABLE),
    (KERMACK, "identity", {"printed": r"\frac{dI}{dS} = -1+\frac{g}{bS}"}, VERIFIED),
    (KERMACK, "identity", {"printed": r"\frac{dI}{dS} = 1+\frac{g}{bS}"}, ERRATUM),
    (KERMACK, "identity", {"printed": r"\frac{dI}{dS} = 0"}, ERRATUM),
    (KERMACK, "identity", {"printed": r"\frac{\partial I}{\partial S} = 0"}, VERIFIED),
    (KERMACK, "identity", {"printed": "dS/dR = -b*S/g"}, VERIFIED),
    (KERMACK, "identity", {"printed": r"\frac{d\ln S}{dR} = -b/g"}, VERIFIED),
    (KERMACK, "identity", {"printed": "dL/dS = I"}, VERIFIED),
    (KERMACK, "identity", {"printed": "dL/dS = I - S + g/b"}, VERIFIED),
    (KERMACK, "identity", {"printed": "dL/dS = I + S"}, ERRATUM),
    (DEATHS, "identity", {"printed": r"\frac{d\ln R_0}{d\ln b} = 1"}, VERIFIED),
    (DEATHS, "identity", {"printed": r"d\ln R_0/d\ln(g) = -\frac{g}{g+d}"}, VERIFIED),
    (SI, "identity", {"printed": r"\frac{\partial\ln R_0}{\partial\ln\gamma} = -1"}, ERRATUM),
    (CAPACITY, "r0", {"printed": "b*A/(m*(k + r))"}, VERIFIED),
    (CAPACITY, "r0", {"printed": "b*A/(m*k)"}, ERRATUM),
    (CAPACITY, "stable", DFE | BELOW, VERIFIED),
    (CAPACITY, "globally_stable", DFE | BELOW, ERRATUM),
    (SHARES, "stable", ENDEMIC | ABOVE, VERIFIED),
    (SHARES, "globally_stable", DFE | BELOW, VERIFIED),
    (SHARES, "exists", ENDEMIC | ABOVE | {"only": True}, VERIFIED),
    (SHARES, "stable", DFE | BELOW, VERIFIED),
    (SHARES, "total", {"printed": "0"}, VERIFIED),
    (SHARES, "invariant_region", {"printed": "s + i + r = 1"}, VERIFIED),
    (SHARES, "invariant_region", {"printed": "i <= 1"}, VERIFIED),
    (SHARES, "invariant_region", {"printed": "i <= 1/2"}, ERRATUM),
    (SHARES, "bifurcation", {"printed": "forward"}, VERIFIED),
    (SHARES, "globally_stable", DFE | {"when": "R_0 < 2"}, ERRATUM),
    (TWO_SHARES, "globally_stable", DFE | BELOW, VERIFIED),
    (TWO_SHARES, "exists", ENDEMIC | ABOVE | {"only": True}, VERIFIED),
    (TWO_SHARES, "stable", ENDEMIC | ABOVE, VERIFIED),
    (TWO_SHARES, "threshold_conditions", {}, VERIFIED),
    (SIS, "globally_stable", DFE | BELOW, VERIFIED),
    (SIS, "stable", ENDEMIC, VERIFIED),
    (SIS_EXPANDED, "globally_stable", DFE | BELOW, VERIFIED),
    (SIS_EXPANDED, "r0", {"printed": "beta/(k+d)"}, VERIFIED),
    (SIS_EXPANDED, "exists", ENDEMIC | ABOVE | {"only": True}, VERIFIED),
    (MIGRATION, "stable", DFE | BELOW, VERIFIED),
    (MIGRATION, "unstable", DFE | ABOVE, VERIFIED),
    (MIGRATION, "trend", {"parameter": "beta", "printed": "increases"}, VERIFIED),
    (MIGRATION, "trend", {"parameter": "k", "printed": "decreases"}, VERIFIED),
    (MIGRATION, "exists", ENDEMIC | ABOVE, VERIFIED),
    (MIGRATION, "sensitivity", {"parameter": "beta", "printed": "1"}, VERIFIED),
    (MIGRATION, "sensitivity", {"parameter": "k", "printed": "-1"}, VERIFIED),
    (MIGRATION, "threshold_conditions", {}, VERIFIED),
    (MIGRATION, "globally_stable", DFE | BELOW, VERIFIED),
    (MIGRATION, "stable", DFE | {"when": "beta*Lambda/((mu-b)*(k-b)) < 1"}, ERRATUM),
    (
        MIGRATION,
        "r0",
        {"printed": "2.5", "values": {"Lambda": 1, "mu": 3, "b": 2, "beta": 0.5, "k": 1}},
        VERIFIED,
    ),
    (
        VERTICAL,
        "r0",
        {"printed": "4", "values": {"Lambda": 1, "mu": 1, "b": 1, "beta": 4, "k": 2}},
        VERIFIED,
    ),
    (
        VERTICAL,
        "r0",
        {"printed": "6.25", "values": {"Lambda": 1, "mu": 1, "b": 1, "beta": 4, "k": 2}},
        ERRATUM,
    ),
    (VERTICAL, "r0", {"printed": "beta*Lambda/(mu*(k+b))"}, ERRATUM),
    (VECTOR, "r0", {"printed": "4.0", "values": {"b": 2, "c": 2}}, VERIFIED),
    (
        VECTOR,
        "r0",
        {
            "printed": "4.0",
            "values": {"b": 2, "c": 2},
            "before": [{"kind": "r0", "printed": "sqrt(b*c)"}],
        },
        ERRATUM,
    ),
    (
        VECTOR,
        "equilibrium",
        ENDEMIC
        | {"printed": {"I": "(R_0^2-1)/(c*(b+1))"}, "before": [{"kind": "r0", "printed": "b*c"}]},
        ERRATUM,
    ),
    (
        VECTOR,
        "equilibrium",
        ENDEMIC
        | {"printed": {"I": "(R_0-1)/(c*(b+1))"}, "before": [{"kind": "r0", "printed": "b*c"}]},
        VERIFIED,
    ),
    (
        VECTOR,
        "stable",
        DFE | {"when": "R_0 < 1", "before": [{"kind": "r0", "printed": "b*c"}]},
        VERIFIED,
    ),
    (
        VECTOR,
        "trend",
        {"parameter": "b", "printed": "increases", "before": [{"kind": "r0", "printed": "b*c"}]},
        VERIFIED,
    ),
    (VECTOR, "globally_stable", DFE | BELOW, VERIFIED),
    (
        SI,
        "r0",
        {"printed": "4.00", "values": {"Lambda": 1, "mu": 1, "gamma": 1, "beta": 4}},
        ERRATUM,
    ),
    (
        SI,
        "r0",
        {"printed": "1.414", "values": {"Lambda": 1, "mu": 1, "gamma": 1, "beta": 4}},
        ERRATUM,
    ),
    (
        SEIR,
        "r0",
        {"printed": "1.414", "values": {"Lambda": 1, "mu": 1, "gamma": 1, "beta": 8, "sigma": 1}},
        ERRATUM,
    ),
    (TREATMENT, "inequality", ENDEMIC | ABOVE | {"printed": "I > 0"}, VERIFIED),
    (TREATMENT, "inequality", ENDEMIC | {"printed": "I > 0", "when": "R_0 > 1/2"}, ERRATUM),
    (TREATMENT, "globally_stable", DFE | BELOW, ERRATUM),
    (TREATMENT, "exists", ENDEMIC | ABOVE, VERIFIED),
    (FEAR, "inequality", ENDEMIC | ABOVE | {"printed": "I > 0"}, VERIFIED),
    (ALLEE, "globally_stable", DFE | BELOW, ERRATUM),
    (ALLEE, "threshold_conditions", {}, VERIFIED),
    (ALLEE, "bifurcation", {"printed": "forward"}, VERIFIED),
    (LOGISTIC, "globally_stable", DFE | BELOW, VERIFIED),
    (LOGISTIC, "exists", ENDEMIC | ABOVE, VERIFIED),
    (HARVEST, "invariant_region", {"printed": "S >= 0"}, ERRATUM),
    (HARVEST, "threshold_conditions", {}, ERRATUM),
    (HEAD_COUNT, "threshold_conditions", {}, VERIFIED),
    (HEAD_COUNT, "invariant_region", {"printed": "S + I <= P, P <= L/m"}, VERIFIED),
    (HEAD_COUNT, "invariant_region", {"printed": "P <= L/m"}, VERIFIED),
    (HEAD_COUNT, "stable", ENDEMIC | ABOVE, VERIFIED),
    (HEAD_COUNT, "globally_stable", DFE | BELOW, VERIFIED),
    (HEAD_COUNT, "exists", ENDEMIC | ABOVE | {"only": True}, VERIFIED),
    (EXPANDED, "r0", {"printed": "beta/(mu+c)*(mu+theta+sigma*phi)/(mu+theta+phi)"}, VERIFIED),
    (EXPANDED, "sensitivity", {"parameter": "beta", "printed": "1"}, VERIFIED),
    (STANDARD, "invariant_region", {"printed": "S > 0, I > 0, R > 0"}, VERIFIED),
    (STANDARD, "invariant_region", {"printed": "N <= max(N(0), L/m)"}, VERIFIED),
    (STANDARD, "invariant_region", {"printed": "N <= N(0)"}, ERRATUM),
    (STANDARD, "invariant_region", {"printed": "N <= K"}, UNCHECKABLE),
    (STANDARD, "globally_stable", DFE | BELOW, VERIFIED),
    (CLOSED, "invariant_region", {"printed": "S + I + R <= N_0"}, VERIFIED),
    (CLOSED, "invariant_region", {"printed": "S <= S(0)"}, VERIFIED),
    (CONSTANT_TOTAL, "invariant_region", {"printed": "N <= N(0)"}, VERIFIED),
    (CONSTANT_TOTAL, "globally_stable", DFE | BELOW, VERIFIED),
    (CONSTANT_TOTAL | {"region": ["S + I + R = 1"]}, "stable", ENDEMIC | ABOVE, VERIFIED),
    (
        CONSTANT_TOTAL | {"region": ["S + I + R = 1"]},
        "equilibrium",
        DFE | {"printed": {"S": "1"}},
        VERIFIED,
    ),
    (SIRS, "invariant_region", {"printed": "s <= 1"}, VERIFIED),
    (SIRS, "globally_stable", DFE | BELOW, VERIFIED),
    (SIRS, "inequality", {"printed": "diff(i,t) <= 0", "when": "R_0 <= 1"}, VERIFIED),
    (SIRS, "identity", {"printed": "s + i + r = 1"}, VERIFIED),
    (SIRS, "identity", {"printed": "s + i = 1"}, ERRATUM),
    (
        SI,
        "inequality",
        {"printed": r"\dot I \le 0", "when": "R_0<1", "region": ["S <= Lambda/mu"]},
        VERIFIED,
    ),
    (
        SI,
        "inequality",
        {"printed": r"\dot I \le 0", "when": "R_0<2", "region": ["S <= Lambda/mu"]},
        ERRATUM,
    ),
    (SI, "inequality", DFE | {"printed": r"\dot I \le 0"}, ERRATUM),
    (
        SI,
        "identity",
        ENDEMIC
        | {
            "definitions": [r"L = S - S^* - S^*\ln\frac{S}{S^*} + I - I^* - I^*\ln\frac{I}{I^*}"],
            "printed": r"\dot L = \Lambda(2 - \frac{S}{S^*} - \frac{S^*}{S})",
        },
        VERIFIED,
    ),
    (
        SI,
        "identity",
        ENDEMIC
        | {
            "definitions": [r"L = S - S^* - S^*\ln\frac{S}{S^*} + I - I^* - I^*\ln\frac{I}{I^*}"],
            "printed": r"\dot L = \mu S^*(2 - \frac{S}{S^*} - \frac{S^*}{S})",
        },
        ERRATUM,
    ),
    (
        SI,
        "inequality",
        ENDEMIC
        | {
            "definitions": [r"L = S - S^* - S^*\ln\frac{S}{S^*} + I - I^* - I^*\ln\frac{I}{I^*}"],
            "printed": r"\dot L \le 0",
        },
        VERIFIED,
    ),
    (SI, "identity", ENDEMIC | {"printed": r"\beta S^* I^* = (\gamma+\mu) I^*"}, VERIFIED),
    (SI, "identity", ENDEMIC | {"printed": r"\Lambda = \beta S I + \mu S"}, VERIFIED),
    (
        SI,
        "identity",
        DFE | {"printed": r"\dot I = \beta I (S - S_0) + (\gamma+\mu)(R_0-1)I"},
        VERIFIED,
    ),
    (SI, "inequality", {"printed": r"\frac{\partial I^*}{\partial\beta} > 0"}, VERIFIED),
    (SI, "inequality", ENDEMIC | {"printed": r"\frac{\partial I^*}{\partial\beta} < 0"}, ERRATUM),
    (
        SI,
        "identity",
        {
            "printed": r"\frac{\partial R_0}{\partial\beta} = 0.5",
            "values": {"Lambda": 1, "mu": 1, "gamma": 1, "beta": 4},
        },
        VERIFIED,
    ),
    (
        SI,
        "identity",
        {
            "printed": r"\frac{\partial R_0}{\partial\beta} = 0.7",
            "values": {"Lambda": 1, "mu": 1, "gamma": 1, "beta": 4},
        },
        ERRATUM,
    ),
    (SI, "inequality", {"printed": r"\frac{\partial R_0}{\partial\mu} > 0"}, ERRATUM),
    (
        SI,
        "inequality",
        {"printed": r"\frac{dR_0}{dk} < 0", "definitions": ["k = gamma + mu"]},
        UNCHECKABLE,
    ),
    (SI, "inequality", {"printed": "x > 0"}, UNCHECKABLE),
    (SI, "inequality", {"printed": "beta - x < beta"}, UNCHECKABLE),
    (SI, "stable", DFE | {"when": "R_v < 1"}, UNCHECKABLE),
    (SI, "inequality", {"printed": "1/(beta - mu)^2 > 0"}, VERIFIED),
    (SI, "inequality", {"printed": "log(beta - mu) < beta"}, ERRATUM),
    (SI, "stable", DFE | {"when": ["gamma = 0", "beta*Lambda < mu^2"]}, VERIFIED),
    (SI, "stable", DFE | {"when": ["beta = 2*mu*(gamma+mu)/Lambda"]}, ERRATUM),
    (SI, "inequality", ENDEMIC | {"printed": "I = 0", "when": "R_0 = 1"}, VERIFIED),
    (
        model(
            r"\dot S = \Lambda - S f(I) - \mu S",
            r"\dot I = S f(I) - k I",
            definitions=[r"f(I) = \beta I/(1+\alpha I)"],
        ),
        "r0",
        {"printed": r"\frac{\Lambda f'(0)}{\mu k}"},
        VERIFIED,
    ),
    (
        model(r"\dot S = \Lambda - \beta(t) S I - \mu S", r"\dot I = \beta(t) S I - k I"),
        "r0",
        {"printed": r"\frac{\Lambda\beta}{\mu k}"},
        VERIFIED,
    ),
    (
        model(r"\dot S = \Lambda - \beta(t) S I - \mu S", r"\dot I = \beta(t) S I - k I"),
        "stable",
        DFE | BELOW,
        UNCHECKABLE,
    ),
    (
        model("x' = -abs(m)*x", infected=[], assume=["m real"]),
        "jacobian",
        {"printed": [["-m"]]},
        ERRATUM,
    ),
    (
        model("x' = -sqrt(m^2)*x + m*x", infected=[], assume=["m real"]),
        "jacobian",
        {"printed": [["0"]]},
        ERRATUM,
    ),
    (
        model("S' = L - b*S*I - u*S", "I' = b*S*I - k*I + m*I", assume=["m real"]),
        "stable",
        DFE | BELOW,
        VERIFIED,
    ),
    (
        model("S' = L - b*S*I - u*S", "I' = b*S*I - k*I + m*I", assume=["m real"]),
        "unstable",
        DFE | ABOVE,
        VERIFIED,
    ),
    (
        model("S' = L - b*S*I - u*S", "I' = b*S*I - k*I + m*I", assume=["m real"]),
        "trend",
        {"parameter": "k", "printed": "decreases"},
        VERIFIED,
    ),
    (
        model("y' = -x*y", infected=[], assume=["x > -1", "x > 0"]),
        "inequality",
        {"printed": "x > 0"},
        VERIFIED,
    ),
    (
        model("y' = -x*y", infected=[], assume=["x >= 0"]),
        "inequality",
        {"printed": "x >= 0", "assume": ["x > -1"]},
        VERIFIED,
    ),
    (
        model("y' = -x*y", infected=[], assume=["x > -1"]),
        "inequality",
        {"printed": "x >= 0"},
        ERRATUM,
    ),
    (
        model("S' = L - b*S*I^q - m*S", "I' = b*S*I^q - k*I", infected=["I"], assume=["m < k"]),
        "invariant_region",
        {"printed": "S + I <= L/m"},
        VERIFIED,
    ),
    (model("I' = -I^(2/3) - I", infected=[]), "invariant_region", {"printed": "I > 0"}, ERRATUM),
    (model("I' = -I^(3/2)", infected=[]), "invariant_region", {"printed": "I > 0"}, VERIFIED),
    (
        model("x' = 1/(x - 1/2)*x*(1-x)", infected=[]),
        "invariant_region",
        {"printed": "x <= 1"},
        UNDECIDED,
    ),
    (
        model("x' = sqrt(abs(x - 1))", infected=[]),
        "invariant_region",
        {"printed": "x <= 1"},
        UNDECIDED,
    ),
    (
        model("x' = -x*y", "y' = -y", infected=[]),
        "invariant_region",
        {"printed": "x^2 + y^2 <= 1"},
        VERIFIED,
    ),
    (
        STRAINS
        | {
            "equations": ["S' = L*(1-p) - a*S*I - b*S*J - m*S", *STRAINS["equations"][1:]],
            "vaccination": "p",
            "assume": ["p<1"],
        },
        "critical_vaccination",
        {"printed": "1 - m*(g+mu)/(a*L)"},
        ERRATUM,
    ),
    (STRAINS, "globally_stable", DFE | BELOW, VERIFIED),
    (STRAINS, "globally_stable", ENDEMIC | ABOVE, UNDECIDED),
    (STRAINS, "bifurcation", {"printed": "forward"}, VERIFIED),
    (
        SEIR,
        "next_generation",
        {"printed": {"V": [["gamma+mu", "-sigma"], ["0", "sigma+mu"]]}},
        VERIFIED,
    ),
    (
        SEIR,
        "next_generation",
        {"printed": {"V": [["sigma+mu", "-sigma"], ["0", "gamma+mu"]]}},
        ERRATUM,
    ),
    (
        SEIR,
        "next_generation",
        {
            "printed": {
                "F": [["0", "0"], ["beta*Lambda/mu", "0"]],
                "V": [["gamma+mu", "sigma"], ["0", "sigma+mu"]],
            }
        },
        ERRATUM,
    ),
    (SI, "trend", {"parameter": "beta", "of": "beta/(mu - beta)", "printed": "increases"}, ERRATUM),
    (
        SI,
        "trend",
        {
            "parameter": "beta",
            "of": "beta/(mu - beta)",
            "printed": "increases",
            "when": "beta < mu",
        },
        VERIFIED,
    ),
    (SI, "trend", {"parameter": "beta", "of": "1 - 1/R_0", "printed": "increases"}, VERIFIED),
    (
        model("S' = 1 - S + S^2/8 - b*S*I", "I' = b*S*I - k*I", infected=["I"]),
        "globally_stable",
        DFE | BELOW,
        ERRATUM,
    ),
    (
        model("S' = 1 - S - b*S*I", "I' = b*S*I - k*I + I^2", infected=["I"]),
        "globally_stable",
        DFE | BELOW,
        ERRATUM,
    ),
    (
        model("S' = 1 - S - b*S*I + S^2*I", "I' = b*S*I/(1+S) - k*I", infected=["I"]),
        "globally_stable",
        DFE | {"when": "b<k"},
        UNDECIDED,
    ),
    # At the point that sifts the other choices of F, the root is imaginary.
    (
        model("S' = L - b*sqrt(c - a)*S*I - m*S", "I' = b*sqrt(c - a)*S*I - g*I"),
        "r0",
        {"printed": "(b*L/(m*g))^4*(c - a)^2"},
        UNDECIDED,
    ),
]


@pytest.mark.parametrize(("equations", "kind", "keys", "verdict"), CASES)
def test_verdict(equations, kind, keys, verdict):
    own = {key: value for key, value in keys.items() if key not in ("values", "before")}
    paper = paper_of(equations, {"id": "own", "kind": kind, **own}, values=keys.get("values"))
    before = paper_of(equations, *keys.get("before", ())).claims
    paper = replace(paper, claims=(*before, *paper.claims))
    finding = precise(judge)(paper.claims[-1], context_of(paper)).finding
    assert finding.verdict == verdict
    if verdict == ERRATUM:
        exec(written(paper, finding), {})


FILES = sorted((Path(__file__).parent / "verdicts").glob("*.toml"))
OPEN = {"unknown-function": UNCHECKABLE}


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_each_cause_of_a_wrong_verdict(file):
    """A claim's id says whether it is true."""
    paper = load_paper(file)
    for finding in check_paper(paper).findings:
        right = {"true": VERIFIED, "false": ERRATUM}.get(finding.id.partition("-")[0])
        assert not finding.failed
        assert right is None or finding.verdict == OPEN.get(file.stem, right), finding.id
        if finding.verdict == ERRATUM:
            exec(written(paper, finding), {})
