"""Preferential attachment, row by row, and then with the operators S and G."""

import symlink

LINKS = [
    "(2+i+j) l(i,j) = (i-1) l(i-1,j) + (j-1) l(i,j-1)",
    "(3+j) l(1,j) = (j-1) l(1,j-1) + 4/(j(j+1))",
    "(3+i) l(i,1) = (i-1) l(i-1,1) + 4/(i(i+1))",
    "l(1,1) = 0",
]
K = "K(y) = 2 (y+6)(y-1) (y-1)!"
S_FORM = "(j-1)! (i-1)! (Sum(K(y) S^(i-y)(1)/(y-1)!, (y,2,i)) + 8 S^i(1) + 4 S^i(j))/(i+j+2)!"
G_FORM = "4 (j-1)! (i-1)! (G(i+1) + 2G(i) - 3G(i-1) + Sum((k-1)(k+6)(G(i-k) - G(i-k-1)), (k,1,i))/2)/(i+j+2)!"
COMPACT = "4/(i(i+1)j(j+1)) - 24/((i+j-1)(i+j)(i+j+1)(i+j+2))"

sheet = symlink.Worksheet("Preferential attachment")
sheet.step(
    "The degrees",
    "A node of degree k gains links at the rate k/2.",
    "c(k) = 4/(k(k+1)(k+2))",
    recurrence=["(k+2) c(k) = (k-1) c(k-1)", "c(1) = 2/3"],
)
sheet.step(
    "A first guess fails",
    "No multiple of this product is 0 in the corner, unless it is 0 everywhere.",
    "l(i,j) = 4/(i(i+1)j(j+1))",
    recurrence=LINKS,
    expect="refuted",
)
sheet.step(
    "Row 1 as a sum",
    "The factors along the row multiply to a ratio of factorials, which cancels most of each influx.",
    "l(1,j) = 4 (j-1)! Sum(y+2, (y,2,j))/(j+3)!",
    recurrence=LINKS,
)
sheet.step("Row 1", "The sum is arithmetic.", "l(1,j) = 2(j+6)(j-1)/(j(j+1)(j+2)(j+3))", recurrence=LINKS)
sheet.step(
    "Each row from the one above",
    "A row starts from its first entry, and takes in the row above as it goes.",
    "l(i,j) = (j-1)! ((i+3)! l(i,1) + (i-1) Sum(l(i-1,x) (i+x+1)!/(x-1)!, (x,2,j)))/(i+j+2)! for i > 1",
    recurrence=LINKS,
)
sheet.step(
    "Row 2",
    "Put row 1 into that sum.",
    "l(2,j) = (2j(j-1)(j+10) + 48)/(3j(j+1)(j+2)(j+3)(j+4))",
    recurrence=LINKS,
)
sheet.step("The first column", "By symmetry it is row 1.", "(i+3)! l(i,1) = K(i)", recurrence=LINKS, define=K)
sheet.step(
    "Row 1 as repeated sums",
    "S adds a term from 2 up to j. This is what row 2 takes in.",
    "Sum(l(1,x) (x+3)!/(x-1)!, (x,2,j)) = 4 S(2 S(1) + S(j))",
    recurrence=LINKS,
)
sheet.step(
    "The form in S",
    "Going up row by row applies S once more each time, and collects one entry of the first column.",
    f"l(i,j) = {S_FORM}",
    recurrence=LINKS,
    define=K,
)
sheet.step(
    "G in closed form",
    "W adds from 1 up to j, and G(n) is W applied n times to 1. Its table obeys Pascal's rule.",
    "G(n) = C(j+n-1, n) for n >= 0",
)
sheet.step("S of 1", "Starting at 2 removes one term from each sum.", "S^n(1) = G(n) - G(n-1)")
sheet.step("S of j", "This follows, since j is 1 more than S(1).", "S^n(j) = G(n+1) - G(n-1)")
sheet.step("The form in G", "Put both into the form in S.", f"l(i,j) = {G_FORM}", recurrence=LINKS)
sheet.step("The sum in G closes", "Its terms telescope.", f"{G_FORM} = {COMPACT} for i >= 1")
sheet.step(
    "The compact form",
    "It is the first guess, less the response to that guess's excess in the corner.",
    f"l(i,j) = {COMPACT}",
    recurrence=LINKS,
)

if __name__ == "__main__":
    print(sheet.derivation())
