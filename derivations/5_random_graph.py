"""The random graph, grown in time: each new node links to each old one with chance alpha."""

import symlink

POISSON = "c(k,t) = exp(-alpha t) (alpha t)^k/k!"
LINKS = [
    "diff(alpha t^2 l(i,j,t)/2, t) = (alpha t)^2 (l(i-1,j,t) + l(i,j-1,t) - 2 l(i,j,t))/2"
    " + 2 i j c(i,t) c(j,t)/(alpha t)",
    POISSON,
]
FORMULA = "2 exp(-2 alpha t) (alpha t)^(i+j-2)/((i-1)! (j-1)!)"
POSITIVE = ["alpha > 0", "t > 0"]

sheet = symlink.Worksheet("The random graph")
sheet.step(
    "The degrees",
    "Old nodes gain links at the rate alpha, and a new node has the degrees of the old ones.",
    POISSON,
    recurrence="diff(t c(k,t), t) = alpha t (c(k-1,t) - c(k,t)) + c(k,t)",
    assume="alpha > 0",
)
sheet.step(
    "The mean degree",
    "It fixes the number of links for each node.",
    "Sum(k c(k,t), (k,0,oo)) = alpha t",
    define=POISSON,
    assume=POSITIVE,
)
sheet.step(
    "An uncorrelated ansatz",
    "Let the two ends of a link be independent, each drawn in proportion to its degree.",
    f"2 i c(i,t) j c(j,t)/(alpha t)^2 = {FORMULA} for i, j >= 1",
    define=POISSON,
    assume=POSITIVE,
)
sheet.step(
    "The link-space",
    "The ansatz solves the master equation at all times.",
    f"l(i,j,t) = {FORMULA}",
    recurrence=LINKS,
    assume="alpha > 0",
)

if __name__ == "__main__":
    print(sheet.derivation())
