"""For each hypothesis of each theorem, instances that break it alone and conclude falsely."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from derive.kernel.domain import Condition
from derive.kernel.spectrum import Stable, Unstable
from derive.kernel.theorem import Theorem
from derive.models.ode import Ode
from derive.theorems.blocks import BlockTriangular
from derive.theorems.centre_manifold import CentreManifold
from derive.theorems.depletion import Depletion
from derive.theorems.extinction import LinearLyapunov
from derive.theorems.metzler import Metzler
from derive.theorems.monotone import MeanValue, PerronRoot
from derive.theorems.nagumo import Nagumo
from derive.theorems.persistence import FixedPointIndex
from derive.theorems.positive_root import PositiveRoot
from derive.theorems.routh_hurwitz import HurwitzStable, HurwitzUnstable
from derive.theorems.threshold import Threshold
from tests.theorems.falsity import (
    falls,
    leaves,
    no_endemic,
    not_forward,
    strays,
    unstable_at_ones,
    wrong_spectrum,
)

S, T, R, E, Y, J, K, a, b, p = sp.symbols("S T R E I J K a b p")
HALF = sp.S.Half


@dataclass(frozen=True)
class Counterexample:
    hypothesis: str
    fault: str
    theorem: Theorem
    is_false: Callable[[Theorem], bool]

    def __str__(self):
        return f"{type(self.theorem).__name__}.{self.hypothesis}: {self.fault}"


COUNTEREXAMPLES = []


def breaks(*parts):
    COUNTEREXAMPLES.append(Counterexample(*parts))


def m(*rows):
    return tuple(tuple(map(sp.S, row)) for row in rows)


def ode(rates):
    return Ode(tuple(rates), tuple(map(sp.S, rates.values())))


def walls(rates, closed=(), strict=(), real=()):
    kept = (Condition(sp.S(e), False) for e in (*rates, *closed) if e not in (*strict, *real))
    return (*kept, *map(Condition, strict))


def infected(rates):
    return tuple(x for x in rates if x in (E, Y, J, K))


def point(rates, at):
    return {x: sp.S(at.get(x, 0)) for x in rates}


# Eigenvalues


def spectral(hypothesis, fault, theorem):
    breaks(hypothesis, fault, theorem, wrong_spectrum)


SADDLE, SPIRAL = m([-1, 2], [2, -1]), m([1, -3], [3, -2])
APART = ((0,), (1,))
spectral("triangular", "a block is split", BlockTriangular(Stable(SADDLE), APART))
spectral("triangular", "groups overlap", BlockTriangular(Unstable(SPIRAL), ((0, 1), (0,))))
spectral("each_block", "one is unstable", BlockTriangular(Stable(m([-a, 1], [0, b])), APART))
spectral("each_block", "none is unstable", BlockTriangular(Unstable(m([-a, 1], [0, -b])), APART))

spectral("cooperative", "competition", Metzler(m([-a, -2 * a], [-2 * a, -a])))
spectral("dominant", "gains exceed losses", Metzler(SADDLE))
spectral("dominant", "a lone entry is positive", Metzler(m([-a, 1], [0, b])))

# The companion matrix of x^3 + x^2 + x + 2, whose coefficients are all positive.
CYCLE = m([0, 1, 0], [0, 0, 1], [-2, -1, -1])
spectral("factorisation", "another polynomial", HurwitzStable(m([a]), m([1, a])))
spectral("factorisation", "not monic", HurwitzStable(m([a, 0], [0, a]), m([-1, a], [-1, a])))
spectral("factorisation", "another polynomial", HurwitzUnstable(m([-a]), m([1, -a])))
spectral("positive", "a coefficient", HurwitzStable(SADDLE, m([1, 2, -3])))
spectral("positive", "a minor", HurwitzStable(CYCLE, m([1, 1, 1, 2])))
spectral("negative", "all are positive", HurwitzUnstable(SPIRAL, m([1, 1, 7])))


def threshold(hypothesis, fault, goal, F, V, rows=None):
    gains, losses = sp.Matrix(F), sp.Matrix(V)
    r0 = max(map(abs, (gains * losses.inv()).eigenvals()))
    rows = rows or m(*(gains - losses).tolist())
    spectral(hypothesis, fault, Threshold(goal(rows), F, V, r0))


threshold("splitting", "another matrix", Stable, m([1]), m([2]), rows=m([1]))
threshold("gains", "a negative infection", Unstable, m([-3]), m([1]))
threshold("transfers", "a negative transfer", Unstable, m([0, 0], [1, 0]), m([1, 2], [0, 1]))
threshold("losses", "growth without infection", Stable, m([1]), m([-2]))
threshold("side", "above 1", Stable, m([2]), m([1]))
threshold("side", "below 1", Unstable, m([1]), m([2]))


# Trends


def mean_value(quantity, slope=None):
    return MeanValue(quantity, p, sp.Symbol("D"), slope or quantity.diff(p), quantity, {})


def perron(entry, radius):
    return PerronRoot(radius, p, (entry,), (entry.diff(p),))


JUMP = sp.exp(1 / (1 - p))
breaks("sign", "it falls", mean_value(1 / p), falls(1, 2))
breaks("differentiated", "another slope", mean_value(1 / p, p), falls(1, 2))
breaks("continuous", "a pole", mean_value(1 / (1 - p)), falls(HALF, 2))
breaks("positive", "a negative entry", perron(-1 / p, 1 / p), falls(1, 2))
breaks("monotone", "an entry falls", perron(1 / p, 1 / p), falls(1, 2))
breaks("continuous", "an entry jumps", perron(JUMP, JUMP), falls(HALF, 2))


# Invariant regions


def nagumo(hypothesis, fault, rates, path, **region):
    breaks(hypothesis, fault, Nagumo(ode(rates), walls(rates, **region)), leaves(*path))


nagumo("inward", "a constant harvest", {S: -1}, [lambda t: HALF - t])
nagumo("inward", "a cap is passed", {S: 1}, [lambda t: t + HALF], closed=[1 - S])
nagumo(
    "defined",
    "the rate is real at only one point of the wall",
    {S: 1, T: 2 * (S - 1) + (T - 1 - (S - 1) ** 2) ** (3 * HALF)},
    [lambda t: 1 + t, lambda t: 1 + t**2],
    closed=[1 - T],
)
nagumo(
    "lipschitz",
    "a root empties it",
    {S: -2 * sp.sqrt(S)},
    [lambda t: (1 - t) ** 2],
    strict=[S],
)
nagumo(
    "lipschitz",
    "a cap is left at zero speed",
    {S: 2 * sp.sqrt(sp.Abs(S - 1))},
    [lambda t: 1 + t**2],
    closed=[1 - S],
)
nagumo(
    "lipschitz",
    "a share is harvested",
    {S: -S / (S + T), T: -T},
    [lambda t: 1 - t, lambda t: 0],
    strict=[S],
)
nagumo(
    "lipschitz",
    "the harvest outweighs the inflow",
    {S: 1 - 2 * S / (S + T), T: -T},
    [lambda t: 1 - t, lambda t: 0],
    strict=[S],
)
nagumo("regular", "the wall has no slope", {S: 1}, [lambda t: 1 + t], closed=[(1 - S) ** 3])
nagumo(
    "regular",
    "two walls touch",
    {S: 1, T: 0},
    [lambda t: 1 + t, lambda t: 1],
    closed=[T - 1 - (S - 1) ** 2, 1 - T],
)


# Global stability


def lyapunov(hypothesis, fault, rates, at, start, growth=((-1,),), **more):
    region = walls(rates, more.get("closed", ()), real=more.get("real", ()))
    settling = m(*more.get("settling", [[-1]]))
    bounds = tuple(Condition(bound, False) for bound in more.get("bounds", ()))
    given = ode(rates), infected(rates), point(rates, at), region, settling, more.get("totals", ())
    breaks(hypothesis, fault, LinearLyapunov(*given, m(*growth), bounds), strays(*start))


ONE, BOTH = {S: 1}, [[-1, 0], [0, -1]]
lyapunov("orthant", "a negative start", {S: -S, Y: -Y - Y**2}, {}, (1, -2), real=[Y])
lyapunov("invariant", "a cap", {S: 1 - S + Y, Y: Y * (S - 2)}, ONE, (1, 9), closed=[1 - S])
lyapunov("linear", "the point is not at rest", {S: 1 - S, Y: -Y}, {S: 2}, (1, 1))
lyapunov("linear", "the point is infected", {S: 1 - S, Y: -Y}, {S: 1, Y: 1}, (1, 1))
lyapunov("linearised", "another matrix", {S: S, Y: -Y}, {}, (1, 1))
lyapunov("linearised", "a state is left out", {S: S, Y: -Y}, {}, (1, 1), settling=[])
lyapunov("linearised", "a total moves", {S: S, Y: -Y}, {}, (1, 1), settling=[], totals=((S, S),))
lyapunov("settles", "growth", {S: S, Y: -Y}, {}, (1, 1), settling=[[1]])
lyapunov("fading", "a square", {S: Y * S**2 - S, Y: -Y}, {}, (3, 3))
lyapunov(
    "fading",
    "a share of a vanishing total",
    {S: -S, R: Y / (S + Y) - R, Y: -Y},
    {},
    (1, 1, 1),
    settling=BOTH,
)
lyapunov(
    "cooperative",
    "the bound spirals",
    {S: -S, Y: J - Y, J: Y - J},
    {},
    (1, 2, 1),
    [[1, -1], [3, -2]],
    closed=[Y - J],
)
lyapunov("dominated", "a square", {S: -S, Y: Y**2 - Y}, {}, (1, 2))
lyapunov(
    "attracting", "infection feeds it", {S: 1 - S + Y, Y: Y * (S - 2)}, ONE, (1, 9), bounds=[1 - S]
)
lyapunov(
    "attracting",
    "infection stalls the return",
    {S: (1 - S) / (1 + Y), Y: Y * (S - 2)},
    ONE,
    (9, 9),
    bounds=[1 - S],
)
lyapunov(
    "attracting",
    "a conserved total is beyond its bound",
    {S: -S * Y + Y, Y: S * Y - Y},
    {S: 2},
    (1, 1),
    settling=[],
    totals=((S, S + Y),),
    bounds=[-S - Y],
)
lyapunov(
    "attracting",
    "the bounded states compete",
    {S: 2 - S - T, T: 1 - T - T * Y, Y: Y * (S - 3 * HALF - Y / 100)},
    {S: 1, T: 1},
    (2, 0, 9),
    [[-HALF]],
    settling=[[-1, -1], [0, -1]],
    closed=[1 - T],
    bounds=[1 - S, 1 - T],
)
lyapunov("lasting", "a square", {S: 1 - S, Y: (S - 1) * Y**2 - Y}, ONE, (3, 3), bounds=[1 - S])
lyapunov(
    "lasting",
    "a state that grows with infection",
    {S: 1 - S, R: Y - R, Y: (S - 1) * R * Y - Y},
    ONE,
    (9, 9, 9),
    settling=BOTH,
    bounds=[1 - S],
)
lyapunov(
    "lasting",
    "a power of a sum",
    {S: 1 - S, Y: (S - 1) * Y * sp.sqrt(1 + Y**2) - Y},
    ONE,
    (3, 3),
    bounds=[1 - S],
)
lyapunov("decays", "growth", {S: -S, Y: Y}, {}, (1, 1), [[1]])


# Stability of an endemic point, at which every state is 1


def depletion(hypothesis, fault, rates, B=((1,),), V=((1,),)):
    classes = tuple(x for x in rates if x in (S, T))
    theorem = Depletion(ode(rates), infected(rates), classes, m(*B), m(*V))
    breaks(hypothesis, fault, theorem, unstable_at_ones)


SI = {S: 2 - S - S * Y, Y: S * Y - Y}
QUICK = 101 - 100 * S  # renewal so fast that depletion hardly damps
CROWDED = 2 * S * Y / (1 + Y**30)
depletion("form", "another gain", SI | {Y: S * Y - Y + 3 * Y * (Y - 1)})
depletion("form", "the recovered feed back", SI | {S: 3 * R - 1 - S - S * Y, R: Y - R})
depletion("form", "B holds a state", SI | {Y: S * Y**4 - Y}, B=[[Y**3]])
depletion("damped", "renewal rises", SI | {S: 3 * S - 2 - S * Y})
depletion("damped", "incidence falls", {S: 1 - Y / S, Y: Y / S - Y})
depletion("saturating", "a fourth power", {S: 1 - S * Y**4, Y: S * Y**4 - Y})
depletion(
    "saturating",
    "incidence falls, after a lag",
    {S: QUICK - CROWDED, E: CROWDED - E, J: E - J, Y: J - Y},
    B=[[1], [0], [0]],
    V=[[1, 0, 0], [-1, 1, 0], [0, -1, 1]],
)
depletion(
    "compartmental",
    "B is negative",
    {S: QUICK - S * Y, T: 1 - T * Y, Y: 2 * S * Y - T * Y - Y},
    B=[[2, -1]],
)
depletion(
    "compartmental",
    "a negative transfer",
    {S: QUICK - S * Y, Y: S * Y + Y / 2 - 3 * J / 2, J: Y - J},
    B=[[1], [0]],
    V=[[-HALF, 3 * HALF], [-1, 1]],
)
depletion(
    "compartmental",
    "V is singular",
    SI | {J: K - J, K: J - K},
    B=[[1], [0], [0]],
    V=[[1, 0, 0], [0, 1, -1], [0, -1, 1]],
)
depletion("rest", "the recovered grow", SI | {R: R - Y})


# Existence of an endemic point


def index(hypothesis, fault, rates, growth=1, at=ONE, others=(), sums=(S + Y,), **region):
    given = ode(rates), (Y,), point(rates, at), walls(rates, **region), m([growth])
    breaks(hypothesis, fault, FixedPointIndex(*given, others, sums), no_endemic)


BOX, SHARE = [1 - S, 1 - Y], 4 * S * Y / (S + Y)
LOGISTIC, UNCHECKED = {S: 1 - S, Y: Y * (1 - Y)}, {S: 1 - S, Y: Y}
index("alone", "extinction", {S: S * (S - 1 - Y), Y: Y * (2 * S - 1 - Y)}, others=((),), closed=BOX)
index(
    "continuous",
    "extinction at a pole",
    {S: S * (1 - S - Y) - SHARE, Y: SHARE - 2 * Y},
    growth=2,
    closed=[1 - S - Y],
)
index("bounded", "no loss", UNCHECKED)
index("bounded", "a gain with no donor", {S: 1 - S, Y: 2 * S * Y - Y})
index("bounded", "a state is in no group", UNCHECKED, sums=(S,))
index("bounded", "a loss is negative", {S: 1 - S, Y: -Y - 2 * Y * sp.log(S / 2)}, 2 * sp.log(2) - 1)
index("orthant", "no floor", {S: 1 - S - 3 * Y, Y: Y * (2 - S)}, real=[S])
index("invariant", "a cap is passed", UNCHECKED, closed=BOX)
index("invades", "it dies out", {S: 1 - S, Y: -Y}, growth=-1)
index("linearised", "another matrix", {S: 1 - S, Y: -Y})
index("linearised", "not at rest", {S: 1 - S - S * Y, Y: S * Y - 2 * Y}, at={S: 3})
index("reachable", "infection is walled out", LOGISTIC, closed=[1 - S, -Y])
index("reachable", "the region is empty", LOGISTIC, closed=[*BOX, sp.S.NegativeOne])
index("closed", "it lies on an open wall", LOGISTIC, closed=[1 - S], strict=[1 - Y])


def root(hypothesis, fault, rates, values, doubtful=(), polynomial=(1, -1), pivot=Y):
    own = point(rates, values) | {pivot: pivot}
    theorem = PositiveRoot(ode(rates), (Y,), pivot, *m(polynomial), own, doubtful)
    breaks(hypothesis, fault, theorem, no_endemic)


GROWS = {Y: Y * (1 - Y)}
root("infectious", "the root is of a healthy state", {S: 1 - S, Y: -Y}, {}, pivot=S)
root("changes_sign", "a negative root", {Y: -Y * (1 + Y)}, {}, polynomial=(1, 1))
root("solves", "another polynomial", {Y: -Y * (1 + Y)}, {})
root("solves", "another coordinate", GROWS | {S: -Y - S}, {S: Y})
root("feasible", "a negative coordinate", GROWS | {S: -Y - S}, {S: -Y})
root("feasible", "a pole", {Y: 1 - Y, S: 1 - S * (1 - Y) ** 2}, {S: 1 / (1 - Y) ** 2})
root("feasible", "a negative inflow", GROWS | {S: -Y - S}, {S: -Y}, (S,))
root("feasible", "no loss", GROWS | {S: Y + S}, {S: -Y}, (S,))
root("feasible", "a negative transfer", GROWS | {S: Y - S, R: -S - R}, {S: Y, R: -Y}, (S, R))
root("feasible", "not linear", GROWS | {S: 1 + 1 / (1 + S)}, {S: -2}, (S,))


# The direction of the bifurcation, where R0 = b


def centre(hypothesis, fault, rates, F=((1,),), V=((1,),), settling=(), own=None, w=None, v=1):
    own = sp.S(own or sp.S(rates[Y]).diff(Y, 2))
    at = {b: sp.S.One, **point(rates, {S: 1})}
    vectors = point(rates, {Y: 1} | (w or {})), {Y: sp.S(v)}
    matrices = m(*F), m(*V), m(*settling)
    theorem = CentreManifold(ode(rates), False, *matrices, a, own, own, {}, at, *vectors)
    breaks(hypothesis, fault, theorem, not_forward)


FORWARD, FIRST = {Y: (b - 1) * Y - Y**2}, [[1, 0], [0, 0]]
centre("sign", "it is backward", {Y: (b - 1) * Y + Y**2})
centre("curvature", "another a", {Y: (b - 1) * Y + Y**2}, own=-1)
centre("null", "v is negative", {Y: (b - 1) * Y + Y**2}, own=-2, v=-1)
FED = {S: 1 - S + Y, Y: (b * S - 1) * Y}
centre("null", "w is another vector", FED, settling=[[-1]], own=-2, w={S: -1})
DRAINED = FORWARD | {J: -Y - J}
centre("rightmost", "F is negative", DRAINED, [[1, 0], [-1, 0]], [[1, 0], [0, 1]], w={J: -1})
centre("rightmost", "a negative transfer", DRAINED, FIRST, [[1, 0], [1, 1]], w={J: -1})
centre("rightmost", "another state grows", FORWARD | {J: J}, FIRST, [[1, 0], [0, -1]])
centre("settles", "the healthy grow", FORWARD | {S: S - 1}, settling=[[1]])
