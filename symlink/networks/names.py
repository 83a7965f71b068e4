"""The symbol that each named result of a network is shown with."""

from sympy import Basic, Function, Symbol, symbols

from symlink.report.result import Result

i, j, k, t = symbols("i j k t")
X, L, N, M = (Function(name) for name in "XLNM")  # the counts by degree, and all nodes and links
SHARE = X(k, t) / N(t)

SYMBOLS: dict[str, Basic] = {
    "degree_distribution": Function("c")(k),
    "link_space": Function("l")(i, j),
    "conditional": Function("P")(i, j),
    "cumulative": Function("l_cum")(i, j),
    "knn": Function("k_nn")(k),
    "beta": Function("beta")(k),
    "assortativity": Symbol("r"),
    "tail_exponent": Symbol("gamma"),
    "beta_limit": Symbol("beta_oo"),
    "critical_a": Symbol("a_c"),
    "recovered_degrees": Function("c")(k),
    "normalisation": Symbol("l_total"),
    "mean_degree": Symbol("k_mean"),
    "second_moment": Symbol("k2_mean"),
    "third_moment": Symbol("k3_mean"),
    "mean_weight": Symbol("mu"),
}
RESULTS = (*SYMBOLS, "row_sums", "Q", "degree_distribution_in_time", "link_space_in_time")
DEGREES, LINKS = SYMBOLS["degree_distribution"], SYMBOLS["link_space"]
MEAN_DEGREE, MEAN_WEIGHT = SYMBOLS["mean_degree"], SYMBOLS["mean_weight"]


def variables_of(name: str) -> tuple[Symbol, ...]:
    return SYMBOLS[name].args


def unsolved(name: str, reason: str) -> Result:
    return Result("unsolved", SYMBOLS[name], variables=variables_of(name), reason=reason)
