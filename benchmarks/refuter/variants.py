"""Give a model memory, or controls."""

import re

from .model import DELAY, LAG


def with_order(model, rng):
    model.memory = "caputo"


def with_delay(model, rng):
    model.memory = "delay"
    first = model.infected[0]
    incidence, form = model.incidence[first], rng.choice(["latent", "latent", "vector", "crowding"])
    crowded = [x for x, rate in model.equations.items() if f"(1 - {x}/K)" in rate]
    if form == "crowding" and crowded:
        (x,) = crowded
        model.equations[x] = model.equations[x].replace(f"(1 - {x}/K)", f"(1 - {x}{LAG}/K)")
    elif form == "vector":
        # Vectors carry the infection of an earlier time.
        lagged = _lagged(incidence, model.infected[-1:])
        lagged = _lagged(incidence, [first]) if lagged == incidence else lagged
        for x, rate in model.equations.items():
            model.equations[x] = rate.replace(incidence, lagged)
    else:
        survival = f"exp(-mu*{DELAY})*" * ("mu" in model.equations[first] and rng.random() < 0.6)
        lagged = survival + _lagged(incidence, [*model.equations, *model.definitions])
        model.equations[first] = model.equations[first].replace(incidence, lagged)
        model.incidence[first] = survival + incidence
    model.features.append(form)


def _lagged(formula, names):
    return re.sub(rf"\b({'|'.join(names)})\b", rf"\1{LAG}", formula)


def with_controls(model, rng):
    first, last = next(iter(model.equations)), model.infected[-1]
    model.controls = rng.choice([["u"], ["u", "w"]])
    for table in (model.equations, model.incidence):
        table |= {x: rate.replace("beta", "(1 - u)*beta") for x, rate in table.items()}
    model.cost = f"A_1*{rng.choice([last, f'{last}^2', ' + A_2*'.join(model.infected)])}"
    model.cost += rng.choice([" + C_1*u^2/2", " + C_1*u^2", f" + C_1*u^2/2 + C_3*u*{first}"])
    if "w" in model.controls:
        cure = rng.choice([f"w*{last}", f"w*{last}/(1 + D*{last})"])
        model.add(**{last: f"- {cure}"})
        if first != last:
            model.add(**{first: f"+ {cure}"})
        model.cost += rng.choice([" + C_2*w^2/2", " + C_2*w^2/2", " + C_2*w^2 + C_1*u*w"])
