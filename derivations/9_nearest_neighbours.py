"""The external nearest neighbour model, and the mixture at which it resembles preferential attachment."""

import symlink

sheet = symlink.Worksheet("The external nearest neighbour model")
sheet.step(
    "Beta",
    "A step of the walk reaches a node at a rate set by the mean inverse degree of its neighbours.",
    "beta(1) = 31/6 - pi^2/2",
    model="ba",
)
sheet.step("Beta of a hub", "It tends to a constant.", "beta_limit = pi^2/6 - 1", model="ba")
sheet.step(
    "The matching mixture",
    "A hub of degree k gains links at the rate (1-a) k beta, which must equal k/2.",
    "critical_a = 1 - 1/(2 beta_limit)",
    model="ba",
)
sheet.step(
    "Its value", "This uses the correlations of preferential attachment.", "critical_a ≈ 0.2247", model="ba"
)
sheet.step(
    "The model's own tail",
    "Its non-linear equations are a closure, solved numerically. At a = 1/4 the exponent is near 3.",
    "tail_exponent ≈ 2.94",
    model="xnn",
    parameters={"a": "1/4"},
)
sheet.step("Its leaves", "At the same mixture.", "c(1) ≈ 0.71435", model="xnn", parameters={"a": "1/4"})

if __name__ == "__main__":
    print(sheet.derivation())
