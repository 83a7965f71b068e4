"""The symbol that each named result of a network is shown with."""

from sympy import Basic, Function, Symbol, symbols

i, j, k = symbols("i j k")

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
    "mean_weight": Symbol("mu"),
}


def variables_of(name: str) -> tuple[Symbol, ...]:
    return SYMBOLS[name].args
