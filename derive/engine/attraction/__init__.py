"""The search for a proof that an equilibrium attracts every solution."""
