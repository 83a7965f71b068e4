"""Abel's binomial theorem, which closes the convolutions of trees, such as Borel's and Smoluchowski's.

Let t(i) = x (x + i)^(i - 1) / i! * y (y + n - i)^(n - i - 1) / (n - i)!. If x, y and x + y are not 0, the
sum of (a + b i) t(i) for i from 0 to n is (a (x + y) + b n x) (x + y + n)^(n - 1) / n!, which is 0 for n =
-1.
"""

from sympy import Expr, factorial

from symlink.kernel.certificates import AbelTerm
from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range


def tree_term(x: Expr, i: Expr) -> Expr:
    return x * cancelled(x + i) ** cancelled(i - 1) / factorial(cancelled(i))


def abel_value(hint: AbelTerm, n: Expr) -> Expr:
    x, y = hint.first, hint.last
    weight, n = hint.constant * (x + y) + hint.slope * n * x, cancelled(n)
    return weight * cancelled(x + y + n) ** (n - 1) / factorial(n)


def without_abel_term(total: Range, hint: AbelTerm, region: Region) -> tuple[Range, Expr]:
    """A sum with upper >= lower - 1, as the sum of what the hinted term leaves, and a value."""
    term, k, lower, upper = total
    constants = (hint.first, hint.last, hint.constant, hint.slope)
    if any(constant.has(k) for constant in constants):
        raise Unproved("the constants of Abel's theorem cannot vary with the index")
    if not all(map(region.nonzero, (hint.first, hint.last, hint.first + hint.last))):
        raise Unproved("Abel's theorem needs x, y and x + y not to be 0")
    weight = hint.constant + hint.slope * (k - lower)
    taken = weight * tree_term(hint.first, k - lower) * tree_term(hint.last, upper - k)
    value = abel_value(hint, upper - lower)
    for part in (*constants, value):
        require_defined(part, region)
    require_defined(taken, total.inside(region))
    return total._replace(term=term - taken), value
