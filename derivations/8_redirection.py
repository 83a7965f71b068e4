"""The growing network with redirection: link to a random node with chance a, or else to its ancestor."""

import symlink

DEGREES = ["c(k) = (a + (1-a)(k-2)) c(k-1) - (a + (1-a)(k-1)) c(k)", "c(1) = 1/(1+a)"]

sheet = symlink.Worksheet("Growth with redirection")
sheet.step(
    "The ratio of degrees",
    "A node of degree k is reached directly, or through any of its k-1 daughters.",
    "c(k) = (a + (1-a)(k-2)) c(k-1)/(1 + a + (1-a)(k-1)) for k > 1",
    recurrence=DEGREES,
    assume="0 < a < 1",
)
sheet.step(
    "The degrees",
    "The ratios multiply to two rising factorials.",
    "c(k) = rf(a/(1-a), k-1)/((1+a) rf(2/(1-a), k-1))",
    recurrence=DEGREES,
    assume="0 < a < 1",
)
sheet.step(
    "Half redirected",
    "At a = 1/2 the rate is k/2, which is preferential attachment.",
    "c(k) = 4/(k(k+1)(k+2))",
    recurrence=DEGREES,
    parameters={"a": "1/2"},
)

if __name__ == "__main__":
    print(sheet.derivation())
