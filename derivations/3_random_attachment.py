"""Random attachment, by counting the paths along which links flow in from the edges."""

import symlink

INSIDE = "3 l(i,j) = l(i-1,j) + l(i,j-1)"
LINKS = [INSIDE, "3 l(1,j) = l(1,j-1) + 2^(1-j)", "3 l(i,1) = l(i-1,1) + 2^(1-i)", "l(1,1) = 0"]

sheet = symlink.Worksheet("Random attachment")
sheet.step(
    "The degrees",
    "Every node is as likely to gain a link, so each degree holds half as many nodes as the one before.",
    "c(k) = 2^(-k)",
    recurrence=["c(k) = c(k-1) - c(k)", "c(1) = 1/2"],
)
sheet.step(
    "Paths",
    "Count the ways to go p steps down and q steps right. The last step is one or the other.",
    "N(p,q) = C(p+q, q)",
    recurrence=["N(p,q) = N(p-1,q) + N(p,q-1)", "N(p,0) = 1", "N(0,q) = 1"],
)
sheet.step(
    "A first guess fails",
    "This power meets the interior line, but it does not supply the influx on the edges.",
    "l(i,j) = (2/3)^(i+j)/4",
    recurrence=LINKS,
    expect="refuted",
)
sheet.step(
    "The first row",
    "One path leads from each influx, and each step along it costs a factor of 3.",
    "l(1,j) = Sum(1/(3^k 2^(j-k)), (k,1,j-1))",
    recurrence=LINKS,
)
sheet.step("The first row, summed", "The sum is geometric.", "l(1,j) = 2^(1-j) - 3^(1-j)", recurrence=LINKS)
sheet.step(
    "The whole matrix",
    "The influx at place x of either edge is weighted by its number of paths and by their length.",
    "l(i,j) = Sum(C(i-1+j-x, j-x)/(3^(i+j-x) 2^(x-1)), (x,2,j))"
    " + Sum(C(i-1+j-x, i-x)/(3^(i+j-x) 2^(x-1)), (x,2,i))",
    recurrence=LINKS,
)

if __name__ == "__main__":
    print(sheet.derivation())
