"""One node for all equal expressions, which holds what is asked of them most often.

SymPy hashes and compares in Python, which is most of the cost of a lookup. A node is found by the address of
its expression, and nodes are hashed and compared by their own addresses.

>>> from sympy import Add
>>> from sympy.abc import k, n
>>> node_of(n + k) is node_of(Add(k, n, evaluate=False)), node_of(n + 1).symbols
(True, frozenset({n}))
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache, wraps
from itertools import count
from operator import attrgetter
from typing import Any, TypeVar

from flint import fmpq
from sympy import Basic, Dummy, Expr, Function, Integer, Rational, S, Symbol, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.basic import ordering_of_classes
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.core.numbers import Half, NegativeOne, One, Zero

T = TypeVar("T")
Number = Any  # an int or a flint.fmpq

_MOST_NODES = 100_000
_NO_SYMBOLS: frozenset[Symbol] = frozenset()
_RANKS = {name: rank for rank, name in enumerate(ordering_of_classes)}
_BY_ARGUMENTS = (Basic._hashable_content, Expr._hashable_content)
_BITS: dict[type, int] = defaultdict(map((1).__lshift__, count(1)).__next__)
BINDER = 1  # the bit of all that may bind a symbol
SEQUENCE = _BITS[AppliedUndef]

expression_of, order_of = attrgetter("expression"), attrgetter("order")


def mask_of(kinds: Iterable[type]) -> int:
    """A bit for each class."""
    return sum(map(_BITS.__getitem__, {*kinds}))


def mask_beyond(*kinds: type) -> int:
    """The bits that an expression lacks if it is made of these classes, of symbols and of rationals."""
    return ~mask_of(base for kind in (*kinds, Dummy, Zero, One, NegativeOne, Half) for base in kind.__mro__)


class Kind:
    """What holds for every expression of one class."""

    __slots__ = ("assumptions", "binds", "head", "is_plain", "label", "mask", "rank", "setting")
    mask: int

    def __init__(self, head: Any) -> None:
        self.head = self.label = head
        self.rank = _RANKS.get(head.__name__, len(_RANKS)), head.__name__
        self.assumptions = getattr(head, "default_assumptions", None)
        self.setting: tuple[str, object] | None = None  # what the class would set on a new expression
        if isinstance(head, UndefinedFunction):  # equal ones may be two classes, and hash slowly
            self.label = head.__name__, frozenset(head._kwargs.items())
            self.setting = "nargs", head.nargs if head._nargs else S.Naturals0
            self.mask, self.is_plain, self.binds = kind_of(AppliedUndef).mask, True, False
            return
        if issubclass(head, Function):
            self.setting = "nargs", head.nargs
        elif issubclass(head, Expr):
            self.setting = "is_commutative", True
        self.is_plain = head._hashable_content in _BY_ARGUMENTS and (
            head.__eq__ is Basic.__eq__ or head is Tuple
        )
        # `head.free_symbols` would ask the metaclass of a function.
        self.binds = next(base for base in head.__mro__ if "free_symbols" in vars(base)) is not Basic
        self.mask = mask_of(head.__mro__) | BINDER * (self.binds and not issubclass(head, Symbol))


class Node:
    """`kinds` has the bits of the classes of all parts, and of their bases. `order` sorts as `Basic.compare`
    does, which is the order of the terms of a sum. `arithmetic` fills in `factors` and `terms`.
    """

    __slots__ = ("expression", "factors", "head", "kinds", "number", "order", "parts", "symbols", "terms")

    def __init__(self, expression: Any, kind: Kind, parts: tuple[Node, ...]) -> None:
        kinds, symbols, order = kind.mask, _NO_SYMBOLS, [*kind.rank, len(parts)]
        for part in parts:
            kinds |= part.kinds
            order.append(part.order)
            if part.symbols:
                symbols = symbols | part.symbols if symbols else part.symbols
        self.expression, self.head, self.parts = expression, kind.head, parts
        self.kinds: int = kinds
        self.order: list[Any] = order
        self.symbols: frozenset[Symbol] = _free_symbols(self) if kind.binds else symbols
        self.number: Number = None  # the value of a rational
        self.factors: Any = None
        self.terms: Any = None


# An address enters a table together with a reference to its object, so no other object can take it.
_kinds: dict[int, Kind] = {}
_of_sequences: dict[int, Kind] = {}
_by_address: dict[int, Any] = {}
_by_content: dict[Hashable, Node] = {}
_known = _by_address.get


def forget() -> None:
    """Drop all that came from expressions. What holds of SymPy's own classes and of small integers stays."""
    for table in (_by_address, _by_content, _of_sequences):
        table.clear()
    for node in _SMALL:
        _by_content[node.number] = _by_address[id(node.number)] = _by_address[id(node.expression)] = node


def node_of(expression: Basic | int) -> Node:
    return _known(id(expression)) or nodes_of((expression,))[0]


def nodes_of(expressions: Sequence[Basic | int]) -> tuple[Node, ...]:
    """Only here are old nodes forgotten. Until the next call, equal expressions are sure to share a node."""
    if len(_by_address) > _MOST_NODES:
        forget()
    if len(expressions) == 2:  # as in most sums and products
        left, right = expressions
        return _known(id(left)) or met(left), _known(id(right)) or met(right)
    found = []
    for expression in expressions:
        found.append(_known(id(expression)) or met(expression))
    return (*found,)


def by_node(function: Callable[[Node], T]) -> Callable[[Basic], T]:
    """The function of a node as one of an expression, with its values remembered."""
    remembered = lru_cache(maxsize=8192)(function)

    @wraps(function)
    def of_expression(expression: Basic) -> T:
        return remembered(_known(id(expression)) or node_of(expression))

    return of_expression


def kind_of(head: type) -> Kind:
    table = _of_sequences if type(head) is UndefinedFunction else _kinds
    return table.get(id(head)) or table.setdefault(id(head), Kind(head))


def met(expression: Any) -> Node:
    """As `node_of`, for one who holds other nodes to compare it with."""
    if node := _known(id(expression)):
        return node
    if isinstance(expression, int):
        node = of_number(int(expression))
    elif not isinstance(expression, Basic):
        node = Node(expression, kind_of(Basic), ())
    elif expression.is_Rational:
        node = _of_fraction(expression.p, expression.q)
    else:
        kind = _kinds.get(id(type(expression))) or kind_of(type(expression))
        parts = (*map(met, expression.args),)
        key = (kind.label, parts) if kind.is_plain else (kind.label, expression)
        if (node := _by_content.get(key)) is None:
            node = Node(expression, kind, parts)
            if not kind.is_plain:
                content = expression._hashable_content()
                inner = [met(each).order if isinstance(each, Basic) else each for each in content]
                node.order = [*kind.rank, len(inner), *inner]
            _by_content[key] = node
    _by_address.update({id(expression): node, -id(expression): expression})
    return node


def of_number(number: Number) -> Node:
    """The node of an int, a Fraction or a FLINT rational."""
    if type(number) is int:
        return _by_content.get(number) or _of_fraction(number, 1)
    return _of_fraction(int(number.numerator), int(number.denominator))


def _of_fraction(top: int, bottom: int) -> Node:
    if (node := _by_content.get(key := top if bottom == 1 else (top, bottom))) is None:
        number = Integer(top) if bottom == 1 else Rational.from_coprime_ints(top, bottom)
        node = Node(number, kind := kind_of(type(number)), ())
        node.number, node.order = top if bottom == 1 else fmpq(top, bottom), [*kind.rank, 2, top, bottom]
        _by_content[key] = _by_address[id(number)] = node
    return node


def joined(head: Any, *parts: Node) -> Node:
    """A sum, product, power, call or relation of these parts, in this order, with nothing worked out."""
    kind = _kinds.get(id(head)) or kind_of(head)
    if (node := _by_content.get(key := (kind.label, parts))) is None:
        whole = object.__new__(head)  # and what `Basic.__new__` does, at half its cost
        whole._assumptions, whole._mhash = kind.assumptions, None
        whole._args = (*map(expression_of, parts),)
        if kind.setting:
            setattr(whole, *kind.setting)
        node = _by_content[key] = _by_address[id(whole)] = Node(whole, kind, parts)
    return node


def _free_symbols(node: Node) -> frozenset[Symbol]:
    """SymPy would rebuild the term of a sum to find them."""
    if node.head.free_symbols is not ExprWithLimits.free_symbols or not all(map(_is_range, node.parts[1:])):
        return frozenset(node.expression.free_symbols)
    symbols = node.parts[0].symbols
    for limit in node.parts[1:]:
        variable, lower, upper = limit.parts
        symbols = symbols - variable.symbols | lower.symbols | upper.symbols
    return symbols


def _is_range(limit: Node) -> bool:
    return len(limit.parts) == 3 and limit.parts[0].expression.is_Symbol


_SMALL = [*map(met, range(-4, 9))]
