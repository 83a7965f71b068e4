"""Random walkers to generate networks: one step of a walk is not preferential attachment."""

import symlink

# Nodes are numbered in order of appearance, so B is node 0. Small letters are the leaves on C, D and E.
LINKS = [tuple(link) for link in ("BA", "BC", "BD", "BE", "Cu", "Cv", "Cw", "Dx", "Ey", "Ez")]

sheet = symlink.Worksheet("Random walks on the example network")
sheet.step(
    "Arrival at B",
    "The walk starts at one of 11 nodes. It reaches B from a neighbour of degree 1, 4, 2 or 3.",
    "node_arrival(0) = (1/1 + 1/4 + 1/2 + 1/3)/11",
    graph=LINKS,
)
sheet.step(
    "The preferential chance differs",
    "Preferential attachment would pick B by its share of the 20 link ends.",
    "node_arrival(0) = 4/20",
    graph=LINKS,
    expect="refuted",
)
sheet.step(
    "Arrival at any leaf",
    "The link counts are enough: each link from degree k carries 1/k of a walker. There are 7 leaves.",
    "7 arrival(1) = Sum(L(k,1)/k, (k,1,4))/11",
    graph=LINKS,
)

if __name__ == "__main__":
    print(sheet.derivation())
