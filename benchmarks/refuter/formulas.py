"""Evaluate and compare formulas with 60 digits, so that rounding cannot accuse anybody."""

import re
from functools import lru_cache

import mpmath
import sympy

mp = mpmath.mp.clone()
mp.dps = 60
TIE = mp.mpf("1e-32")
MARGIN = mp.mpf("1e-8")
STEP = mp.mpf("1e-20")
NAME = re.compile(r"\b[A-Za-z]\w*")
NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?(?:e[-+]?\d+)?")
RELATION = re.compile(r"(<=|>=|<|>|=)")
SIGNS_ALLOWED = {"<": {-1}, "<=": {-1, 0}, "=": {0}, ">=": {0, 1}, ">": {1}}
FUNCTIONS = {"sqrt": mp.sqrt, "log": mp.log, "exp": mp.exp, "max": max, "min": min}


class MarginalError(Exception):
    """The numbers do not settle the question: a near tie, or something undefined."""


@lru_cache(maxsize=20_000)
def _compiled(formula):
    if not re.fullmatch(r"[\w\s+\-*/^(),.]+", formula) or re.search(r"__|\.\D", formula):
        raise MarginalError(f"cannot read {formula}")
    scope = {"__builtins__": {}, **FUNCTIONS}

    def constant(match):
        name = f"_{len(scope)}"
        scope[name] = mp.mpf(match[0])
        return name

    source = NUMBER.sub(constant, formula.strip()).replace("^", "**")
    return compile(source, "<formula>", "eval"), scope


def evaluate(formula, values):
    try:
        result = eval(*_compiled(formula), values)
    except (ZeroDivisionError, NameError, SyntaxError, TypeError) as error:
        raise MarginalError(f"{formula} has no value") from error
    # A quotient this large is a pole that rounding has just missed.
    if not isinstance(result, mp.mpf) or not abs(result) < 1e45:
        raise MarginalError(f"{formula} is not a real number")
    return result


def compare(left, right):
    """The sign of left - right, which is 0 only if they agree to about 32 digits."""
    gap, size = abs(left - right), abs(left) + abs(right)
    if gap <= TIE * (1 + size):
        return 0
    if gap <= MARGIN * size or gap < 1e-18:
        raise MarginalError("a near tie")
    return 1 if left > right else -1


def agree(left, right):
    """Equality, for numbers that have lost half of their digits to finite differences."""
    gap, size = abs(left - right), abs(left) + abs(right)
    if 1e-14 * size + 1e-22 < gap < MARGIN * size + 1e-14:
        raise MarginalError("a near tie")
    return gap < MARGIN * size + 1e-14


def derivative(function, values, name):
    ahead, behind = (function(values | {name: values[name] + step}) for step in (STEP, -STEP))
    return (ahead - behind) / (2 * STEP)


def _sides(condition):
    if len(parts := RELATION.split(condition)) != 3:
        raise MarginalError(f"cannot read {condition}")
    return parts


def holds(condition, values):
    left, relation, right = _sides(condition)
    return compare(evaluate(left, values), evaluate(right, values)) in SIGNS_ALLOWED[relation]


def all_hold(conditions, values):
    return all(holds(condition, values) for condition in conditions)


def slack(condition):
    """A formula that is positive inside the condition and zero on its boundary."""
    left, relation, right = _sides(condition)
    return f"({right}) - ({left})" if "<" in relation else f"({left}) - ({right})"


def names_in(*formulas):
    return set(NAME.findall(" ".join(formulas))) - set(FUNCTIONS)


def enumerated(sentence):
    """The formulas in "a, b and c"."""
    return re.split(r", (?![^()]*\))| and ", sentence)


def from_latex(formula):
    """Plain text for the little LaTeX that the claims use, with derivatives as names."""
    formula = re.sub(
        r"\\frac\{(?:d|\\partial )R_0\}\{(?:d|\\partial )\\?(\w+)\}", r"dR0_\1", formula
    )
    formula = re.sub(r"\\dot L|\\frac\{dL\}\{dt\}", "L_dot", formula)
    return formula.replace(r"\le", "<=").replace(r"\ge", ">=").replace("\\", "")


def symbolic(formula):
    names = {name: sympy.Symbol(name) for name in names_in(formula)}
    return sympy.sympify(formula, locals={**names, "max": sympy.Max}, rational=True)


def plain(expression):
    return str(expression).replace("**", "^").replace("Max", "max")
