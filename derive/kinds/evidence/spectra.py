"""Evidence about stability with a Caputo derivative, or with delays."""

from __future__ import annotations

from derive.kinds.evidence import helpers
from derive.kinds.evidence.formulas import square_matrix
from derive.kinds.evidence.sheet import Sheet

_ROOTS = '''\
def roots_to_the_right():
    """Of det(x - the sum of slope*exp(-x*lag)), beyond a line just right of the imaginary axis.

    By the argument principle: half the degree, less the value's half turns along that line.
    """
    n, x, w = len(states), sp.Dummy(), sp.Dummy()
    marks = [sp.Dummy() for _ in slopes]
    J = sum((m.applyfunc(sp.Rational) * z for z, (_, m) in zip(marks, slopes)), sp.zeros(n))
    whole = sum(c * x**k for k, c in enumerate(J.charpoly().all_coeffs()[::-1]))
    whole = whole.xreplace({z: sp.exp(-x * lag) for z, (lag, _) in zip(marks, slopes)})
    at, arg = sp.lambdify(x, whole, "mpmath"), sp.lambdify(w, sp.arg(w), "mpmath")
    top = float(2 * n * sum(abs(entry) for _, m in slopes for entry in m))  # x**n rules above it
    edge, height, step, turned = top * 1e-13, 0, top * 1e-13, 0
    while height < top:
        here, half, there = (at(edge + 1j * (height + step * k / 2)) for k in range(3))
        if max(abs(half / here - 1), abs(there / here - 1)) > 0.2:
            step /= 2
        else:
            height, step, turned = height + step, step * 1.2, turned + arg(there / here)
    turned -= arg(at(edge + 1j * height) / (1j * height) ** n)
    return round(n / 2 - float(turned) / float(sp.pi))'''


def write_arguments(sheet: Sheet, is_unstable: bool) -> None:
    square_matrix(sheet)
    sheet.helper(helpers.EIGENVALUES)
    sheet.write(
        "angles = [sp.N(abs(sp.arg(z)), 50) for z in eigenvalues(J) if z != 0]",
        f"critical = value(sp.pi / 2 * ({sheet.expr(sheet.model.order)}))  # Matignon (1996)",
        'print("Least argument:", sp.N(min(angles), 12), "critical:", sp.N(critical, 12))',
        f"assert min(angles) {'<' if is_unstable else '>'} critical",
    )


def write_roots(sheet: Sheet, is_unstable: bool) -> None:
    sheet.slopes()
    sheet.helper(_ROOTS)
    sheet.write(
        "growing = roots_to_the_right()",
        'print("Characteristic roots with a positive real part:", growing)',
        f"assert growing {'>' if is_unstable else '=='} 0",
    )
