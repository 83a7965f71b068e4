import pytest
from sympy import Rational, symbols

import symlink
from symlink.networks.models.catalogue import load_model
from symlink.networks.theory.families import derive_model

k, s = symbols("k s")

IN_TIME = """
degree_distribution = [
    "X(1,t+1) = X(1,t) + 1 - X(1,t)/(2t)",
    "X(k,t+1) = X(k,t) + ((k-1) X(k-1,t) - k X(k,t))/(2t)",
]
link_space = [
    "L(1,1,t+1) = 0",
    "L(1,j,t+1) = L(1,j,t) + ((j-1) (X(j-1,t) + L(1,j-1,t)) - (1+j) L(1,j,t))/(2t)",
    "L(i,j,t+1) = L(i,j,t) + ((i-1) L(i-1,j,t) + (j-1) L(i,j-1,t) - (i+j) L(i,j,t))/(2t)",
]
"""
STEADY = """
degree_distribution = ["c(n) = (n-1)/(n+2) c(n-1)", "c(m) = 2/(m+2)"]
link_space = [
    "l(x,y) = ((x-1) l(x-1,y) + (y-1) l(x,y-1))/(2+x+y)",
    "l(m,y) = (y-1) (l(m,y-1) + c(y-1)/m)/(2+m+y)",
    "l(m,m) = 0",
]
"""


@pytest.fixture(scope="module")
def built_in():
    return symlink.derive("ba", timeout=None)


@pytest.fixture
def saved(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "model.toml"
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.mark.parametrize("text", [IN_TIME, STEADY], ids=["in time", "steady"])
def test_master_equations_get_the_results_of_the_built_in_model(saved, text, built_in):
    own = symlink.derive(saved(text), timeout=None)
    assert set(built_in.results) - set(own.results) == {"beta_limit", "critical_a"}
    for name, result in own.results.items():
        assert (result.status, result.values, result.value) == (
            built_in[name].status,
            built_in[name].values,
            built_in[name].value,
        )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_kernel_file_with_defaults_that_the_caller_overrides(saved, encoding):
    path = saved('kernel = "k + A"\r\n[parameters]\r\nA = 0.5\r\nm = 2\r\n', encoding)
    assert (load_model(path).weight, load_model(path).links) == (k + Rational(1, 2), 2)
    assert load_model(path, parameters={"A": 3}, symbolic=["m"]).free == symbols("m,")


def test_degrees_alone_get_their_tail(saved):
    text = 'degree_distribution = ["c(k) = (k-1)/(k+s) c(k-1)", "c(1) = s/(s+1)"]\nassume = ["s > 0"]'
    results = derive_model(load_model(saved(text))).results
    assert list(results) == ["degree_distribution", "tail_exponent"]
    assert results["tail_exponent"].expression == s + 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('kernal = "k"', "Did you mean 'kernel'"),
        ("", "either 'kernel'"),
        ('kernel = "k"\nschema = 2', "schema 1"),
        ('kernel = "k"\ndirected = "yes"', "true or false"),
        ('[parameters]\nm = 2\nkernel = "k"', "Move it above"),
        ("kernel = \"__import__('os')\"", "model.toml"),
        ('degree_distribution = ["c(k) = c(k-1)/2"]', "do not fix"),
        ('degree_distribution = ["X(1,t+1) = X(1,t)^2 + 1"]', "not linear"),
        ('degree_distribution = ["c(k,1) = 2"]', "does not fit"),
        ("kernel = ", "not valid TOML"),
    ],
)
def test_bad_files_are_refused(saved, text, words):
    with pytest.raises(symlink.InputError, match=words):
        symlink.derive(saved(text))
