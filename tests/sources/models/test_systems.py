import pytest
import sympy as sp

from derive.errors import InputError

S, I, R, N, beta, gamma, mu = sp.symbols("S I R N beta gamma mu")  # noqa: E741


def sir(births=r"\Lambda", incidence=r"\beta SI", deaths=r"\mu"):
    return (
        rf"$$S' = {births} - {incidence} - {deaths} S \\ I' = {incidence} - (\gamma + {deaths}) I"
        rf" \\ R' = \gamma I - {deaths} R$$"
    )


CLOSED = r"$$S' = -\beta SI \\ I' = \beta SI - \gamma I \\ R' = \gamma I$$"
STANDARD = r"\frac{\beta SI}{N}"


def test_repeats_are_merged_and_generic_systems_skipped(read):
    generic = r"$$\dot x = f(x, y) \\ \dot y = g(x, y)$$ "
    again = sir().replace(r"(\gamma + \mu) I", r"\mu I - \gamma I")
    assert list(read(generic + sir() + " again " + again).paper.models) == ["main"]


def test_a_system_split_by_prose_is_one(read):
    text = sir().replace(r"\\", "$$ and, for the next class, $$")
    assert list(read(text).rates) == ["S", "I", "R"]


@pytest.mark.parametrize(
    "later",
    [
        r"$L = I$ has $$\dot L = (\beta S - \gamma - \mu) I$$",
        r"$$I' = \beta SI - (\gamma + \mu) I$$",
        r"$$\lambda_1' = \lambda_1 (\beta I + \mu) - \lambda_2 \beta"
        r" I \\ \lambda_2' = -\lambda_1 \beta S$$",
        r"$$\frac{dI}{dS} = -1 + \frac{\gamma}{\beta S}$$",
    ],
)
def test_other_derivatives_do_not_join_the_system(read, later):
    assert list(read(sir() + " and so " + later).rates) == ["S", "I", "R"]


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        (sir(incidence=r"\lambda S") + r" where $\lambda = \beta I$", beta * S * I),
        (r"Let $\lambda(t) = \beta I(t)$. " + sir(incidence=r"\lambda(t) S"), beta * S * I),
        (sir(incidence="g(S, I)") + r" with $g(S, I) = \beta S^2 I$", beta * S**2 * I),
        (sir() + r" with $\beta = 0.5$ and $\gamma = 0.1/day$", beta * S * I),
        (sir() + r" $$R_0 = 1$$ when $\beta = \mu(\gamma + \mu)/\Lambda$", beta * S * I),
    ],
)
def test_definitions_are_told_from_values_and_cases(read, text, rate):
    assert read(text).rates["I"] == rate - (gamma + mu) * I


@pytest.mark.parametrize(
    ("text", "varies"),
    [
        (sir(incidence=STANDARD) + " $N = S + I + R$", True),
        (sir(incidence=STANDARD) + " $S(t) + I(t) + R(t) = N(t)$", True),
        (sir(incidence=STANDARD), True),
        (sir(incidence=STANDARD) + r" $R_0 = \frac{\beta\Lambda}{\mu N(\gamma+\mu)}$", False),
        (sir(r"\mu N", STANDARD) + " $N = S + I + R$", False),
        (sir("bN", STANDARD) + " $N = S + I + R$", False),
        (sir(incidence=STANDARD) + r" with $\Lambda = \mu N$ and $N = S + I + R$", False),
    ],
)
def test_the_total_is_constant_or_the_sum(read, text, varies):
    assert read(text).main.definitions.get(N) == (S + I + R if varies else None)


@pytest.mark.parametrize(
    ("statement", "dfe"),
    [("$S + I + R = 1$", {S: 1}), ("$S + I + R = N$", {S: N}), ("$E_0 = (N, 0, 0)$", {S: N})],
)
def test_a_closed_population_has_its_stated_size(read, statement, dfe):
    assert read(f"{CLOSED} with {statement}").main.dfe == dfe


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (sir(incidence="f(S, I, N)"), r"the function f\(S, I, N\) is not specified"),
        (sir(incidence=r"\beta(I) S"), "is not specified"),
        (sir(incidence=r"\beta S I(t - \tau)"), "a delay"),
        (sir(incidence=r"\beta e^{-at} S I"), "depend on time"),
        (sir(incidence=r"\beta(t) SI") + r" $\beta(t) = b(1 + \cos \omega t)$", "not read"),
        (sir(incidence=r"\beta S I / \mu N"), "add brackets"),
        (sir(incidence=r"\lambda S"), "force of infection"),
        (sir(incidence="contact SI"), "one name or a product"),
        (sir(incidence=r"\beta \text{Ill} S"), "where the formula"),
        (sir(incidence=r"\beta SE"), "E looks like a state"),
        (sir().replace(r"\mu S", r"\mu s"), "misprint"),
        (sir(deaths="a") + " where $a = b + 1$ and $b = 2a$", "circular"),
        (sir(births="9^{9^{9^9}}"), "exponent"),
        (r"$$S_{n+1} = S_n - b S_n I_n \\ I_{n+1} = b S_n I_n$$", "no first derivative"),
        (
            r"$$\frac{d^q S}{dt^q} = -\beta SI \\ \frac{d^q I}{dt^q} = \beta SI$$",
            "a fractional one",
        ),
        (r"$$D^\alpha S = -\beta SI \\ D^\alpha I = \beta SI$$", "no first derivative"),
    ],
)
def test_what_is_not_supported_is_named(read, text, reason):
    with pytest.raises(InputError, match=f"(?s)no system.*line 1: .*{reason}"):
        read(text)


@pytest.mark.parametrize("between", [r"\\", "$$ (2) and $$"])
def test_a_stray_equation_does_not_join_the_next_system(read, between):
    stray = r"$$I' = (\beta S - \gamma) I$$ " + "Words. " * 20
    assert read(stray + sir().replace(r"\\", between)).rates == read(sir()).rates


def test_an_equation_under_a_later_heading_is_no_further_state(read):
    assert list(read(sir() + "\n## Vaccines\n$$V' = \\nu S - \\omega V$$").rates) == ["S", "I", "R"]


def test_a_starred_name_is_a_state_only_beside_its_plain_one(read):
    cells = r"$$T' = s - dT - kVT \\ \dot T^* = kVT - aT^* \\ V' = pT^* - cV$$"
    assert list(read(cells).rates) == ["T", "T_star", "V"]
    at_a_point = r" At rest, $$\dot S^* = -\beta S^* I^* \\ \dot I^* = \beta S^* I^* - \gamma I^*$$"
    assert list(read(CLOSED + at_a_point).paper.models) == ["main"]
