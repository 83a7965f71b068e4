"""Decaying networks: removing links, or nodes, at random leads to one and the same recurrence."""

import symlink

LINKS = "(i+j-2) l(i,j) = i l(i+1,j) + j l(i,j+1) for i, j >= 1, i + j > 2"
FLAT = "q(i,j) = q(i+1,j) + q(i,j+1)"
FORMULA = "l(i,j) = A*(i+j-3)!/(2^(i+j) (i-1)! (j-1)!)"
Q = "Q(n) = Sum(C(n+k, k)/2^(k+n), (k,0,oo))"

sheet = symlink.Worksheet("Decaying networks")
sheet.step(
    "A factor to divide out",
    "This ratio of factorials absorbs the coefficients of the recurrence, which leaves a plain one for q.",
    "i T(i+1,j) = (i+j-2) T(i,j) for i, j >= 1, i + j > 2",
    define="T(i,j) = (i+j-3)!/((i-1)! (j-1)!)",
)
sheet.step(
    "A symmetric solution", "Each term is twice either neighbour.", "q(i,j) = A/2^(i+j)", recurrence=FLAT
)
sheet.step(
    "It is one of many",
    "Any split of 1 into two parts gives another.",
    "q(i,j) = x^i (1-x)^j",
    recurrence=FLAT,
    assume="0 < x < 1",
)
sheet.step("The link-space", "Put the factor back. Isolated pairs are left out.", FORMULA, recurrence=LINKS)
sheet.step("Mercator's series", "The first row needs it at one half.", "Sum(1/(k 2^k), (k,1,oo)) = log(2)")
sheet.step(
    "Row 1", "It is that series, shifted by one.", "Sum(l(1,j), (j,2,oo)) = A log(2)/4", define=FORMULA
)
sheet.step("A constant sum", "By Pascal's rule, it does not change with n.", "Q(n) = 2 for n >= 0", define=Q)
sheet.step(
    "Later rows",
    "Each is a multiple of that sum. They fall too slowly to have a finite total.",
    "Sum(l(i,j), (j,1,oo)) = A/(4(i-1)) for i > 1",
    define=FORMULA,
)
sheet.step(
    "Normalisation",
    "Dividing each row by its degree counts the nodes, and that sum does converge.",
    "log(2) + Sum(1/(i(i-1)), (i,2,oo)) = 1 + log(2)",
)
sheet.step("The share of leaves", "Row 1 over that total.", "c(1) = log(2)/(1 + log(2))", model="rlr")
sheet.step(
    "The other degrees", "The tail has exponent 2.", "c(k) = 1/((1 + log(2)) k(k-1)) for k > 1", model="rlr"
)
sheet.step("Neighbours", "On average, a neighbour has the same degree.", "knn(k) = k for k > 1", model="rlr")

if __name__ == "__main__":
    print(sheet.derivation())
