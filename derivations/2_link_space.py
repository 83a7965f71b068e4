"""Node-space and link-space: what a link-space holds, shown for preferential attachment."""

import symlink

sheet = symlink.Worksheet("Node-space and link-space")
sheet.step(
    "Degrees from rows",
    "Row i counts the link ends at nodes of degree i, and there are as many links as nodes.",
    "Sum(l(i,k), (k,1,oo)) = i c(i)",
    model="ba",
)
sheet.step("The total", "Each link is counted from both ends.", "cumulative(1,1) = 2", model="ba")
sheet.step(
    "The edge of the cumulative matrix",
    "Moving down one row leaves out one row sum.",
    "cumulative(i,1) = cumulative(i-1,1) - (i-1) c(i-1) for i > 1",
    model="ba",
)
sheet.step(
    "Back from the cumulative matrix",
    "A difference in each index undoes both sums.",
    "l(i,j) = cumulative(i,j) - cumulative(i+1,j) - cumulative(i,j+1) + cumulative(i+1,j+1)",
    model="ba",
)

if __name__ == "__main__":
    print(sheet.derivation())
