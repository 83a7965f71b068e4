"""Limits and asymptotic series as a paper prints them."""

from sympy import Expr

from symlink.forms.collected import shortest_form
from symlink.kernel.regions.region import Region


def plain_constant(value: Expr, region: Region) -> Expr:
    return shortest_form(value, region)
