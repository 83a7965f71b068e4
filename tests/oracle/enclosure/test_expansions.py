"""An expansion must hold its formula at every k from its start on."""

import math

import pytest
from flint import acb
from sympy import Symbol, sympify

from symlink.oracle.arithmetic.numbers import power, working_precision
from symlink.oracle.enclosure.series import Formula
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.failure import Meter, Unable

k = Symbol("k")


def expanded(text, start=64, bits=40):
    evaluator = Evaluator()
    formula = Formula(sympify(text), k, {}, lambda part: evaluator.compile(part)({}), Meter(math.inf))
    return formula.expanded(start, bits, formula.period()), evaluator.compile(formula.expression)


def ball_at(expansion, place):
    total = acb(0)
    for scale, coefficient in expansion.terms.items():
        factorials, base, exponent, logarithms = map(expansion.far.value, scale[:4])
        size = power(acb(place), factorials * place + exponent) * power(acb(place).log(), logarithms)
        total += size * power(base, place) * coefficient
    return total


@pytest.mark.parametrize(
    "text",
    [
        *("(k+3)/(k**2-7)", "1/(k**2+sqrt(k))", "(1+1/k)**k", "(k/(2*k+1))**k", "k**(1/k)", "2**(-log(k))"),
        *("log(k+5)", "1/log(k+1)", "log(log(k))", "log(2**k+k)", "exp(-sqrt(k))", "exp(k-k**2/1000)"),
        *(
            "sin(k)/(3+cos(2*k))",
            "sin(k**2)",
            "sqrt(Abs(sin(k)))",
            "tan(1/k)",
            "atan(k)",
            "asin(2/k)",
            "tanh(k/9)",
        ),
        *("binomial(2*k,k)", "binomial(-5/2,k)", "binomial(1/2,k)", "rf(pi,k)/factorial(k)", "gamma(1/3-k)"),
        *("ff(7/2,k)", "catalan(k)", "factorial2(k)", "fibonacci(k)/lucas(k+1)", "besselj(k,3)", "zeta(k)"),
        *(
            "erf(k/9)",
            "uppergamma(k,5)",
            "bernoulli(k)",
            "harmonic(2*k)",
            "harmonic(k,3)",
            "polygamma(1,k+1/2)",
            "zeta(1/2,k)",
        ),
        *(
            "Min(k,1000)",
            "Max(sqrt(k),30,log(k))",
            "Abs(k-100)",
            "Abs((-2)**k+1)",
            "sign(k-3)",
            "floor(100/k)",
        ),
        *("floor(k/3)", "Mod(k**2,5)", "ceiling(log(k))", "frac(k*sqrt(2))", "(-1)**(k*(k-1)/2)"),
        *(
            "Piecewise((k,k<90),(1/k,Eq(Mod(k,2),0)),(3,True))",
            "KroneckerDelta(k**2,10000)",
            "Heaviside(k-70)",
        ),
        *("Sum(1/j,(j,1,k))", "Sum(j**2,(j,1,k+2))", "Product(j/(2*j+1),(j,1,k))"),
    ],
)
def test_an_expansion_holds_its_formula(text):
    with working_precision(300):
        parts, compiled = expanded(text)
        for place in (64, 65, 70, 100, 127, 190):
            for offset, part in enumerate(parts):
                ball = ball_at(part, place)
                assert ball.is_finite()
                assert ball.overlaps(acb(compiled({"k": len(parts) * place + offset})))


@pytest.mark.parametrize(
    "text",
    ["1/(k-100)", "1/sin(k)", "log(200-k)", "gamma(100-k)", "1/(log(k)-20)", "1/floor(100/k)", "li(k)"],
)
def test_what_may_be_undefined_further_out_has_no_expansion(text):
    with working_precision(300), pytest.raises(Unable):
        expanded(text)
