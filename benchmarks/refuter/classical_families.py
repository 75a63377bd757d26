"""The models on which papers prove global stability, or find cycles and backward bifurcations."""

from .model import Model


def _with_incidence(equations, incidence, **keys):
    model = Model(equations, incidence, **keys)
    model.add(**{state: f"+ {gain}" for state, gain in incidence.items() if gain != "0"})
    return model


def two_groups(rng):
    incidence = {"I": "S*(beta*I + m*J)", "J": f"U*({rng.choice(['c*I + b*J', 'c*I'])})"}
    equations = {
        "S": f"Lambda - mu*S - {incidence['I']}",
        "I": "- (mu + gamma)*I",
        "U": f"B - mu*U - {incidence['J']}",
        "J": "- (mu + k)*J",
    }
    return _with_incidence(equations, incidence, ceiling=("S + I", "Lambda/mu"))


def within_host(rng):
    supply, ceiling = rng.choice([("Lambda - mu*T", "Lambda/mu"), *[("r*T*(1 - T/K)", "K")] * 2])
    incidence = rng.choice(["beta*T*V", "beta*T*V", "beta*T*V/(1 + alpha*V)", "T*(beta*V + b*I)"])
    equations = {"T": f"{supply} - {incidence}", "I": "- delta*I", "V": "k*I - c*V"}
    model = _with_incidence(equations, {"I": incidence, "V": "0"}, ceiling=("T + I", ceiling))
    model.dfe, model.disputed_gains = {"T": ceiling}, [("V", "k*I")]
    return model


def saturating_contacts(rng):
    """Logistic hosts whose contacts saturate, which oscillate when the capacity is large."""
    incidence = f"beta*S*I/({rng.choice(['1 + alpha*S', 'alpha + S', '1 + alpha*S + eta*I'])})"
    loss = rng.choice(["mu*I", "(mu + gamma)*I"])
    equations = {"S": f"r*S*(1 - S/K) - {incidence}", "I": f"- {loss}"}
    return _with_incidence(equations, {"I": incidence}, dfe={"S": "K"}, ceiling=("S + I", "K"))


def reinfection(rng):
    equations = {
        "S": "Lambda - beta*S*I - mu*S",
        "E": "- q*beta*E*I - (mu + kappa)*E",
        "I": "q*beta*E*I + kappa*E - (mu + gamma)*I",
    }
    model = _with_incidence(equations, {"E": "beta*S*I", "I": "0"}, transfers=[("I", "kappa*E")])
    model.ceiling, model.assume = ("S + E + I", "Lambda/mu"), rng.choice([["q < 1"], []])
    return model


def bites_per_host(rng):
    incidence = {"I": "beta*S*Y/N", "Y": "c*X*I/N"}
    equations = {
        "S": "Lambda - beta*S*Y/N - mu*S",
        "I": rng.choice(["- mu*I", "- (mu + delta)*I"]),
        "X": "B - c*X*I/N - nu*X",
        "Y": "- nu*Y",
    }
    keys = {"definitions": {"N": "S + I"}, "ceiling": ("S + I", "Lambda/mu"), "has_vector": True}
    return _with_incidence(equations, incidence, **keys)


def closed_epidemic(rng):
    contact, form = rng.choice(["beta", "beta/N"]), rng.choice(["SIR", "SEIR", "SITR"])
    incidence = f"{contact}*S*{'(I + sigma*T)' if form == 'SITR' else 'I'}"
    equations = {"S": f"- {incidence}"} | {
        "SIR": {"I": "- gamma*I", "R": "gamma*I"},
        "SEIR": {"E": "- kappa*E", "I": "kappa*E - gamma*I", "R": "gamma*I"},
        "SITR": {"I": "- (gamma + phi)*I", "T": "phi*I - eta*T", "R": "gamma*I + eta*T"},
    }[form]
    first, *later = form[1:-1]
    model = _with_incidence(equations, {first: incidence} | dict.fromkeys(later, "0"))
    model.dfe = {"S": "N", "R": "0"}
    model.transfers = {"SEIR": [("I", "kappa*E")], "SITR": [("T", "phi*I")]}.get(form, [])
    model.integrals = [
        " + ".join(form),
        f"{' + '.join(form[:-1])} - gamma/({contact})*log(S)",
        f"S + I - gamma/({contact})*log(S)",
        f"S*exp({contact}*R/gamma)",
        f"log(S) + {contact}*(sigma*T/eta + (1 + sigma*phi/eta)/(gamma + phi)*(S + I))*(-1)"
        if form == "SITR"
        else f"log(S) + {contact}*R/gamma",
    ]
    model.features.append(form)
    return model


def exponential_hosts(rng):
    """Lotka and Volterra's cycles, which a small further term damps or drives."""
    incidence = rng.choice(["beta*S*I"] * 4 + ["beta*S*I/(1 + h*I)", "beta*S*I/(1 + h*S)"])
    equations = {"S": f"r*S - {incidence}", "I": "- (mu + gamma)*I"}
    model = _with_incidence(equations, {"I": incidence}, dfe={"S": "0"})
    model.add(S=rng.choice(["", "", "", "+ gamma*I"]))
    model.integrals = [
        "beta*(S + I) - (mu + gamma)*log(S) - r*log(I)",
        "S + I - (mu + gamma)/beta*log(S) - r/beta*log(I)",
        "(mu + gamma)*log(S) + r*log(I) - beta*S",
    ]
    return model
