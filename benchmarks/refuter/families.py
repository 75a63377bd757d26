"""Compose small, awkward models at random."""

from .model import Model


def head_counts(rng):
    model = Model({"S": "", "I": "- mu*I"}, {"I": "0"})
    rng.choice([recruitment, recruitment, recruitment, logistic_growth, allee_effect])(model, rng)
    rng.choice([recovery, recovery, waning, relapse, latency])(model, rng)
    extras = [disease_deaths, vertical_transmission, harvesting, saturated_treatment]
    if "recruitment" in model.features:
        extras += [net_migration, leaky_vaccine, vaccination_at_birth]
    for feature in rng.sample(extras, rng.choice([0, 1, 1, 2])):
        feature(model, rng)
        model.features.append(feature.__name__)
    transmission(model, rng)
    return model


def recruitment(model, rng):
    model.add(S="Lambda - mu*S")
    model.ceiling = ("", "Lambda/mu")
    model.features.append("recruitment")


def logistic_growth(model, rng):
    model.add(S=f"r*S*(1 - {rng.choice(['S', '(S + I)'])}/K)")
    model.dfe, model.ceiling = {"S": "K"}, ("", "K")
    model.features.append("logistic_growth")


def allee_effect(model, rng):
    model.add(S="r*S*(S/A - 1)*(1 - S/K)")
    model.dfe, model.ceiling = {"S": "K"}, ("", "K")
    model.assume += rng.choice([["A < K"], []])
    model.features.append("allee_effect")


def recovery(model, rng):
    model.add(I="- gamma*I")
    model.add(**rng.choice([{}, {"S": "+ gamma*I"}, {"R": "gamma*I - mu*R"}]))


def waning(model, rng):
    model.add(I="- gamma*I", R="gamma*I - (mu + omega)*R", S="+ omega*R")
    model.features.append("waning")


def relapse(model, rng):
    model.add(I="- gamma*I + rho*R", R="gamma*I - (mu + rho)*R")
    model.incidence["R"] = "0"
    model.disputed_gains.append(("I", "rho*R"))
    model.transfers.append(("R", "gamma*I"))
    model.features.append("relapse")


def latency(model, rng):
    model.add(E="- (mu + kappa)*E", I="+ kappa*E - gamma*I")
    model.incidence = {"E": "0", "I": "0"}
    model.transfers.append(("I", "kappa*E"))
    model.features.append("latency")


def disease_deaths(model, rng):
    model.add(I="- delta*I")


def vertical_transmission(model, rng):
    model.add(I="+ b*I")
    model.disputed_gains.append(("I", "b*I"))
    if "recruitment" in model.features and rng.random() < 0.5:
        model.add(S="+ b*S")
        model.assume += rng.choice([["b < mu"], []])


def harvesting(model, rng):
    if "logistic_growth" in model.features:
        model.add(S="- h*S", I="- h*I")
        model.dfe = {"S": "K*(1 - h/r)"}
        model.assume += rng.choice([["h < r"], []])
    elif "recruitment" in model.features:
        model.add(S=rng.choice(["- h", "- h*S"]))
    else:
        model.add(I="- h*I")


def saturated_treatment(model, rng):
    model.add(I="- tau*I/(1 + eta*I)")
    model.add(**{"R" if "waning" in model.features else "S": "+ tau*I/(1 + eta*I)"})


def net_migration(model, rng):
    model.add(S="+ m*S")
    model.assume += ["m real", *rng.choice([["m < mu"], []])]


def leaky_vaccine(model, rng):
    model.add(S="- phi*S", V="phi*S - mu*V")
    model.assume += rng.choice([["sigma < 1"], ["sigma < 1"], []])
    model.vaccination = "phi"
    if rng.random() < 0.3:
        model.add(S="+ psi*V", V="- psi*V")


def vaccination_at_birth(model, rng):
    model.add(S="- p*Lambda")
    model.assume += rng.choice([["p < 1"], ["p < 1"], ["p >= 0", "p < 1"], []])
    model.vaccination = "p"


def transmission(model, rng):
    forces = ["beta*I", "beta*I", "beta*I/(1 + alpha*I)"]
    if len(model.equations) < 4:
        forces += ["beta*I/N", "beta*I*(1 + alpha*I)"]
    force = rng.choice(forces)
    total = " + ".join(model.equations)
    if "N" in force:
        model.definitions["N"] = total
    model.ceiling = (total, model.ceiling[1])
    model.add(S=f"- S*{force}")
    incidence = f"S*{force}"
    if "V" in model.equations:
        model.add(V=f"- sigma*V*{force}")
        incidence = f"(S + sigma*V)*{force}"
    if "E" in model.equations and rng.random() < 0.4:
        model.incidence = {"E": f"q*{incidence}", "I": f"(1 - q)*{incidence}"}
        model.assume.append("q < 1")
    else:
        model.incidence[model.infected[0]] = incidence
    model.add(**{state: f"+ {gain}" for state, gain in model.incidence.items() if gain != "0"})


def strains(rng):
    model = Model(
        {"S": "- beta*S*I - c*S*J", "I": "beta*S*I - (mu + gamma)*I", "J": "c*S*J - (mu + k)*J"},
        {"I": "beta*S*I", "J": "c*S*J"},
    )
    model.add(S="+ Lambda - mu*S")
    model.ceiling = ("S + I + J", "Lambda/mu")
    if rng.random() < 0.5:
        vaccination_at_birth(model, rng)
    if rng.random() < 0.3:
        model.add(I="+ eta*I*J", J="- eta*I*J")
        model.features.append("superinfection")
    return model


def shares(rng):
    """Proportions of a population with births b and disease deaths delta."""
    loss = "(b + gamma + delta)*i + delta*i^2"
    form = rng.choice(["i", "s, i", "s, i, r"])
    if form == "i":
        incidence = "beta*(1 - i)*i"
        model = Model({"i": f"{incidence} - {loss}"}, {"i": incidence})
    else:
        susceptible = "b - b*s - beta*s*i + delta*s*i"
        model = Model({"s": susceptible, "i": f"beta*s*i - {loss}"}, {"i": "beta*s*i"})
    if form == "s, i, r":
        model.add(r="gamma*i - b*r + delta*r*i")
        model.remainder = {"r": "1 - s - i"}
        if rng.random() < 0.5:
            model.add(s="+ omega*r", r="- omega*r")
    model.ceiling = ("i" if form == "i" else "s + i", "1")
    model.unsaid_bounds = [" <= ".join(model.ceiling)]
    return model


def susceptibles_eliminated(rng):
    incidence = "beta*(N - I - (1 - sigma)*V)*I/N"
    vaccinated = "phi*(N - I - V) - sigma*beta*V*I/N - (mu + omega)*V"
    return Model(
        {"I": f"{incidence} - (mu + gamma)*I", "V": vaccinated},
        {"I": incidence},
        assume=["sigma < 1"],
        vaccination="phi",
        unsaid_bounds=["I + V <= N"],
        ceiling=("I + V", "N"),
    )


def total_as_state(rng):
    incidence = rng.choice(["beta*(N - I)*I", "beta*(N - I)*I/N"])
    model = Model(
        {"I": f"{incidence} - (mu + gamma + delta)*I", "N": "Lambda - mu*N - delta*I"},
        {"I": incidence},
        unsaid_bounds=["I <= N"],
        ceiling=("N", "Lambda/mu"),
    )
    if rng.random() < 0.3:
        model.add(I="- tau*I/(1 + eta*I)")
    return model


def host_and_vector(rng):
    if rng.random() < 0.6:
        incidence = {"I": "beta*(1 - I)*Y", "Y": "c*(1 - Y)*I"}
        model = Model({"I": "- gamma*I", "Y": "- nu*Y"}, incidence, ceiling=("I", "1"))
        model.unsaid_bounds = ["I <= 1", "Y <= 1"]
    else:
        hosts = {"S": "Lambda - beta*S*Y - mu*S", "I": "- (mu + gamma)*I"}
        vectors = {"X": "B - c*X*I - nu*X", "Y": "- nu*Y"}
        model = Model(hosts | vectors, {"I": "beta*S*Y", "Y": "c*X*I"})
        model.ceiling = ("S + I", "Lambda/mu")
        if rng.random() < 0.4:
            vaccination_at_birth(model, rng)
    model.add(**{state: f"+ {gain}" for state, gain in model.incidence.items()})
    model.has_vector = True
    return model


def two_patches(rng):
    incidence = {"I": "beta*(1 - I)*I", "J": "c*(1 - J)*J"}
    return Model(
        {
            "I": f"{incidence['I']} - gamma*I - m*I + m*J",
            "J": f"{incidence['J']} - k*J - m*J + m*I",
        },
        incidence,
        transfers=[("I", "m*J"), ("J", "m*I")],
        unsaid_bounds=["I <= 1", "J <= 1"],
        ceiling=("I + J", "2"),
    )


def balanced_births(rng):
    """The total is constant just when b = mu, and its size then changes nothing."""
    return Model(
        {"S": "b*N - beta*S*I/N - mu*S + gamma*I", "I": "beta*S*I/N - (gamma + mu)*I"},
        {"I": "beta*S*I/N"},
        definitions={"N": "S + I"},
        remainder={"S": "1 - I"},
        premise="b = mu",
    )
