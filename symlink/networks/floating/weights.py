"""A function of the degree, as floats."""

from functools import lru_cache

import numpy as np
from flint import acb, fmpq
from sympy import Expr

from symlink.errors import InputError
from symlink.networks.names import k
from symlink.oracle.arithmetic.numbers import working_precision
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.failure import Unable, Undefined

_BITS = 256


def values_of(formula: Expr, degrees: np.ndarray) -> np.ndarray:
    if formula.is_polynomial(k):
        return np.polyval([float(c) for c in formula.as_poly(k).all_coeffs()], degrees)
    return _evaluated(formula, np.asarray(degrees, float).tobytes())


@lru_cache(maxsize=64)
def _evaluated(formula: Expr, degrees: bytes) -> np.ndarray:
    points = (int(x) if x % 1 == 0 else fmpq(*x.as_integer_ratio()) for x in np.frombuffer(degrees).tolist())
    try:
        with working_precision(_BITS):
            value = Evaluator().compile(formula)
            values = np.array([float(acb(value({k.name: point})).real) for point in points])
    except (Unable, Undefined, TypeError, OverflowError):
        values = np.array([np.nan])
    if not np.isfinite(values).all():
        raise InputError(f"The weight {formula} leaves the range of floating point.")
    return values
