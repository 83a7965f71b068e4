import pytest

RUIN = "h(k) = p h(k+1) + q h(k-1) for 0 < k < N; h(0) = 0; h(N) = 1; q = 1 - p"


@pytest.mark.parametrize(("p", "known"), [("1/2", "k/N"), ("1/3", "(1 - 2**k)/(1 - 2**N)")])
def test_ruin_includes_the_fair_game(p, known, solves):
    solves(RUIN, ["0 < p < 1"], "solution", known, {"k": 3, "N": 7, "p": p})


def test_a_reflecting_wall(solves):
    text = "T(k) = 1 + (T(k+1) + T(k-1))/2 for 0 < k < N; T(0) = 1 + T(1); T(N) = 0"
    solves(text, [], "solution", "N**2 - k**2", {"k": 3, "N": 7})


def test_rates_that_vary_leave_sums(solves):
    text = "(2k+1) x(k) = (k+1) x(k+1) + k x(k-1) for 0 < k < N; x(0) = 0; x(N) = 1"
    solves(text, [], "solution", "harmonic(k)/harmonic(N)", {"k": 3, "N": 7})


def test_a_value_far_from_the_start(solves):
    solves("a(n) = 2a(n-1) + 1 for n >= 1; a(5) = 63", [], "solution", "2**(n+1) - 1", {"n": 0})


def test_a_chain_with_two_states(solves):
    text = "p(n+1) = (1-a) p(n) + b q(n); q(n+1) = a p(n) + (1-b) q(n); p(0) = 1; q(0) = 0"
    point = {"n": 4, "a": "1/3", "b": "1/5"}
    solves(text, ["0 < a < 1", "0 < b < 1"], "q", "a*(1 - (1-a-b)**n)/(a+b)", point)


def test_a_walk_on_a_triangle(solves):
    lines = (f"{u}(n+1) = ({v}(n) + {w}(n))/2" for u, v, w in ("abc", "bca", "cab"))
    solves("; ".join(lines) + "; a(0) = 1; b(0) = 0; c(0) = 0", [], "a", "(1 + 2*(-1/2)**n)/3", {"n": 5})


def test_the_first_rows_at_a_finite_size(solves):
    text = (
        "X(k,t+1) = X(k,t) + ((k-1) X(k-1,t) - k X(k,t))/(2t) + [k = 1] for k >= 1, t >= 1; "
        "X(k,1) = 2 [k = 1]; two(t) = X(2,t)"
    )
    solves(text, [], "two", "t/6 + 4*gamma(t - 1/2)/(3*sqrt(pi)*gamma(t))", {"t": 6}, unique=None)
