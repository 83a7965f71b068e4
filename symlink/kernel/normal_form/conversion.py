"""An expression as a rational function of symbols and atoms, equal to it all over a region.

The expression must be defined on the region. Where its shape changes inside the region, Split is raised.
"""

from collections.abc import Callable
from functools import partial

import sympy
from sympy import Add, Expr, I, Mul, S, exp, sqrt

from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.nodes import Node, node_of
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import Unproved
from symlink.kernel.normal_form import (
    contiguous,
    exponentials,
    gammas,
    orthogonal_polynomials,
    root_sums,
    stirling_numbers,
)
from symlink.kernel.normal_form.atoms import Atoms
from symlink.kernel.normal_form.effort import Effort
from symlink.kernel.normal_form.trees import Form, as_form, product, total
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import OverRoots
from symlink.kernel.stirling import stirling1

_GOLDEN, _CONJUGATE = (1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2
_gamma = partial(applied, sympy.gamma)

# Each function on the left equals the expression on the right wherever the checker finds it defined.
_DEFINITIONS: dict[type, Callable[..., Expr]] = {
    sympy.tan: lambda x: sympy.sin(x) / sympy.cos(x),
    sympy.cot: lambda x: sympy.cos(x) / sympy.sin(x),
    sympy.sinh: lambda x: (exp(x) - exp(-x)) / 2,
    sympy.cosh: lambda x: (exp(x) + exp(-x)) / 2,
    sympy.tanh: lambda x: sympy.sinh(x) / sympy.cosh(x),
    sympy.coth: lambda x: sympy.cosh(x) / sympy.sinh(x),
    sympy.atanh: lambda x: (sympy.log(1 + x) - sympy.log(1 - x)) / 2,
    sympy.ff: lambda x, n: applied(sympy.rf, plus(minus(x, n), 1), n),
    sympy.beta: lambda x, y: over(times(_gamma(x), _gamma(y)), _gamma(plus(x, y))),
    sympy.catalan: lambda n: over(applied(sympy.binomial, times(2, n), n), plus(n, 1)),
    sympy.fibonacci: lambda n: over(minus(raised(_GOLDEN, n), raised(_CONJUGATE, n)), sqrt(5)),
    sympy.lucas: lambda n: plus(raised(_GOLDEN, n), raised(_CONJUGATE, n)),
    sympy.erfc: lambda x: 1 - sympy.erf(x),
    sympy.erfi: lambda x: -I * sympy.erf(I * x),
    type(S.GoldenRatio): lambda: _GOLDEN,
}

_RULES: dict[type, Callable[..., Form]] = {
    exp: exponentials.exponential,
    type(S.Exp1): lambda form: exponentials.exponential(form, S.One),
    type(I): exponentials.imaginary_unit,
    sympy.cos: exponentials.cosine,
    sympy.sin: exponentials.sine,
    sympy.log: lambda form, x: form.of(exponentials.split_logarithm(x, form.region)),
    OverRoots: root_sums.over_roots,
    sympy.gamma: gammas.gamma,
    sympy.factorial: lambda form, n: gammas.gamma(form, plus(n, 1)),
    sympy.binomial: gammas.binomial,
    sympy.rf: gammas.rising,
    sympy.polygamma: gammas.polygamma,
    sympy.harmonic: gammas.harmonic,
    sympy.zeta: gammas.hurwitz,
    sympy.uppergamma: gammas.upper_gamma,
    sympy.lowergamma: lambda form, s, x: form.of(_gamma(s)) - gammas.upper_gamma(form, s, x),
    sympy.subfactorial: lambda form, n: gammas.upper_gamma(form, plus(n, 1), S.NegativeOne) / form.of(S.Exp1),
    sympy.lerchphi: gammas.lerch,
    sympy.hyper: contiguous.hypergeometric,
    **{kind: partial(contiguous.bessel, kind) for kind in contiguous.BESSEL_SIGNS},
    **{kind: partial(orthogonal_polynomials.polynomial, kind) for kind in orthogonal_polynomials.WEIGHTS},
    stirling1: stirling_numbers.first_kind,
}


class NormalForm:
    def __init__(self, region: Region, effort: Effort = Effort.NEAR_SHIFTS) -> None:
        self.region, self.effort = region, effort
        self.wanted: set[Effort] = set()  # greater efforts that would give another form
        self.anchors: dict[tuple[Expr, Expr], list[Expr]] = {}
        self.families: dict[tuple[object, ...], list[tuple[Expr, ...]]] = {}
        self.atoms = Atoms()
        self.reciprocal_gammas: dict[Expr, Form] = {}
        self.powers: dict[tuple[Expr, Expr], Form] = {}
        self._known: dict[Node, Form] = {}

    def of(self, expression: Expr) -> Form:
        return self._of(node_of(expression))

    def _of(self, node: Node) -> Form:
        if (form := self._known.get(node)) is None:
            if node.head is Add or node.head is Mul:
                form = (total if node.head is Add else product)(map(self._of, node.parts))
            else:
                form = self._convert(node.expression) if node.number is None else as_form(node.number)
            self._known[node] = form
        return form

    def affords(self, effort: Effort) -> bool:
        if effort > self.effort:
            self.wanted.add(effort)
        return effort <= self.effort

    def opaque(self, expression: Expr) -> Form:
        """An atom for a value about which nothing is known."""
        return self.atoms.get(expression, opaque=True)

    def _convert(self, expression: Expr) -> Form:
        if expression.is_Symbol:
            return self.atoms.get(expression)
        kind, parts = type(expression), expression.args
        if expression.is_Pow:
            return self._power(*parts)
        if kind in _RULES:
            return _RULES[kind](self, *parts)
        if kind in _DEFINITIONS:
            return self.of(_DEFINITIONS[kind](*parts))
        if kind is sympy.CRootOf:
            return self.atoms.get(
                expression,
                lambda x, _: total(x**p * c for (p,), c in expression.poly.terms()),
                number=expression,
                opaque=True,
            )
        if expression.is_Atom and not expression.is_NumberSymbol:
            raise Unproved(f"{expression} is not an exact finite number")
        if isinstance(expression, sympy.Function) and all(isinstance(part, Expr) for part in parts):
            tidied = rebuilt(expression, [cancelled(part) for part in parts])
            if type(tidied) is not kind:
                return self.of(tidied)
            expression = tidied
        plain = expression is sympy.pi or (kind is exponentials.Log and parts[0].is_Integer)
        return self.atoms.get(expression, opaque=not plain)

    def _power(self, base: Expr, exponent: Expr) -> Form:
        if not exponent.is_Integer:
            return exponentials.power(self, base, exponent)
        if exponent.p < 0 and type(base) in (sympy.gamma, sympy.factorial):
            z = plus(base.args[0], int(type(base) is sympy.factorial))
            return gammas.reciprocal_gamma(self, z) ** -exponent.p
        return self.of(base) ** exponent.p
