"""A derivation's formulas one by one, each under a name that stays the same from run to run."""

from __future__ import annotations

import sympy as sp

from derive.engine.results import Derivation


def quantities(derivation: Derivation) -> dict[str, sp.Basic]:
    """Names are words joined by spaces. Macros are spelt from them, so they must never change."""
    found = {
        "R0": derivation.r0,
        "critical vaccination": derivation.critical_vaccination,
        "F": derivation.F,
        "V": derivation.V,
        "K": derivation.K,
    }
    for name, points in (("DFE", derivation.disease_free), ("endemic", derivation.endemic)):
        for number, point in enumerate(points, 1):
            label = name if number == 1 else f"{name} {number}"
            found |= {f"{label} {state}": point[state] for state in derivation.model.states}
    found |= {
        "Jacobian": derivation.jacobian,
        "Jacobian DFE": derivation.jacobian_dfe,
        "charpoly DFE": derivation.charpoly_dfe,
        "eigenvalues DFE": sp.Tuple(*derivation.eigenvalues_dfe) or None,
        "Jacobian endemic": derivation.jacobian_endemic,
        "charpoly endemic": derivation.charpoly_endemic,
    }
    found |= {f"sensitivity {name}": index for name, index in derivation.sensitivity.items()}
    if bifurcation := derivation.bifurcation:
        found |= {"bifurcation a": bifurcation.a, "bifurcation b": bifurcation.b}
    for strain in derivation.strains:
        found[f"strain {strain.state}"] = strain.number
        found |= {f"invasion {x} of {strain.state}": r for x, r in strain.invaders.items()}
    found |= {f"final size {state}": value for state, value in derivation.final_size.items()}
    found |= {"Hamiltonian": derivation.hamiltonian}
    found |= {f"adjoint {state}": rate for state, rate in derivation.adjoint.items()}
    found |= {f"optimal control {u}": value for u, value in derivation.optimal_control.items()}
    return {name: value for name, value in found.items() if value is not None}
