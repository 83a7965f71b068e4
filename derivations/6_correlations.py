"""Degree correlations and assortativity, and the link-space that has none."""

import symlink

GEOMETRIC = {"model": "nonassortative", "distribution": "2^(-k)"}

sheet = symlink.Worksheet("Degree correlations and assortativity")
sheet.step(
    "Neighbours under random attachment",
    "The mean degree of neighbours is the first moment of a row, over its sum.",
    "knn(k) = (k^2 + 5k + 8)/(4k)",
    model="ra",
)
sheet.step("Where it rises", "It falls at first.", "sign(knn(k+1) - knn(k)) = 1 for k >= 3", model="ra")
sheet.step(
    "Assortativity of random attachment",
    "The early fall and the later rise cancel exactly.",
    "assortativity = 0",
    model="ra",
)
sheet.step(
    "The conditional distribution",
    "Under preferential attachment, as in any tree, a row sums to i c(i).",
    "P(i,j) = l(i,j)/(i c(i))",
    model="ba",
)
sheet.step(
    "Neighbours under preferential attachment",
    "A row falls only as the inverse square of j, so its first moment is infinite.",
    "knn(k) = oo",
    model="ba",
)
sheet.step(
    "A link-space without correlations",
    "For the degrees of random attachment, draw the two ends independently.",
    "l(i,j) = i c(i) j c(j)/2",
    **GEOMETRIC,
)
sheet.step("Its rows are alike", "One end says nothing about the other.", "P(i,j) = j c(j)/2", **GEOMETRIC)

if __name__ == "__main__":
    print(sheet.derivation())
