"""From tokens to a SymPy object, by way of the grammar."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, Pow, S, Symbol, Tuple

from symlink.errors import InputError
from symlink.kernel.expressions.arithmetic import times
from symlink.kernel.problems import sequence_named, symbol_named
from symlink.syntax.expressions.grammar import Node, edge, leaves, parse
from symlink.syntax.expressions.guards import defined, exact_number, make
from symlink.syntax.expressions.products import OPERATORS, check_grouping, reach
from symlink.syntax.expressions.sympy_objects import CONDITIONS, is_expression
from symlink.syntax.limits import MAX_NESTING
from symlink.syntax.source import LocatedError, Source, Token, quoted
from symlink.syntax.tokens.lexer import kinds_of
from symlink.syntax.tokens.names import USUAL_INDICES, Scope, classify, undefined_sequence
from symlink.syntax.tokens.operators import REPEATED_SUMS
from symlink.syntax.tokens.sequence_terms import plain_terms
from symlink.syntax.tokens.special_functions import as_calls
from symlink.syntax.vocabulary import FUNCTIONS, RELATIONS

_ENCLOSURES = {"|": sympy.Abs, "⌊": sympy.floor, "⌈": sympy.ceiling}
FIRST_STATE, LAST_STATE = Symbol("first state"), Symbol("last state")
_SUBSCRIPTED = {("delta", 2): sympy.KroneckerDelta, ("H", 1): sympy.harmonic}
_TAKE_ANYTHING = "Piecewise Tuple And Or Xor Not ITE Sum Product Integral Derivative hyper Lambda RootSum"
_NOT_ONLY_NUMBERS = {FUNCTIONS[name].build for name in (*_TAKE_ANYTHING.split(), "stirling")}


def build(tokens: Sequence[Token], source: Source, scope: Scope) -> Any:
    """An expression, a condition or a tuple."""
    tokens = [token for token in tokens if token.type != "GAP"]
    marked = classify(tokens if source.literal else as_calls(tokens, scope), source, scope)
    tree = parse(plain_terms(marked, source, scope), source)
    result = _Builder(source, scope).any(tree)
    return result if source.literal and type(tree) is Token else defined(result)  # a saved value may be zoo


def build_expression(tokens: Sequence[Token], source: Source, scope: Scope) -> Expr:
    result = build(tokens, source, scope)
    if not is_expression(result):
        raise source.error("An expression is needed here, not a relation or a list.", tokens[0])
    return result


class _Builder:
    """One method for each rule of the grammar."""

    def __init__(self, source: Source, scope: Scope) -> None:
        self.source, self.scope = source, scope
        self.depth = 0

    def any(self, node: Node) -> Any:
        self.depth += 1
        try:
            if self.depth > 4 * MAX_NESTING:  # one bracket takes several rules
                raise InputError(f"This is nested deeper than the limit of {MAX_NESTING} levels.")
            if type(node) is Token:
                return self._token(node)
            return getattr(self, "_" + node.type)(*node.children)
        except LocatedError:
            raise
        except InputError as error:
            raise self.source.error(str(error), edge(node, 0)) from None
        finally:
            self.depth -= 1

    def _number(self, node: Node) -> Expr:
        result = self.any(node)
        if not is_expression(result):
            raise self.source.error("A number or an expression is needed here.", edge(node, 0))
        return result

    def _condition(self, node: Node) -> Basic:
        result = self.any(node)
        if not isinstance(result, CONDITIONS):
            raise self.source.error("A relation is needed here.", edge(node, 0))
        return result

    def _token(self, token: Token) -> Basic:
        if token.type == "NUMBER":
            return exact_number(token.value)
        if token.type == "NAME" and token.value in self.scope.constants:
            constant = self.scope.constants[token.value]
            return constant if self.source.literal else defined(constant)
        return symbol_named(token.value)

    def _either(self, *parts: Node) -> Basic:
        return make(sympy.Or, *map(self._condition, parts[::2]))

    def _both(self, *parts: Node) -> Basic:
        return make(sympy.And, *map(self._condition, parts[::2]))

    def _negation(self, _: Token, operand: Node) -> Basic:
        return make(sympy.Not, self._condition(operand))

    def _relation(self, *parts: Any) -> Basic:
        sides = [self._number(part) for part in parts[::2]]
        links = zip(parts[1::2], sides, sides[1:], strict=False)
        relations = [make(RELATIONS[sign.value], left, right) for sign, left, right in links]
        return relations[0] if len(relations) == 1 else make(sympy.And, *relations)

    def _sum(self, first: Node, *rest: Node) -> Expr:
        terms = [self._term(*_parts(first))]
        for sign, term in zip(rest[::2], rest[1::2], strict=True):
            if term.type == "NUMBER":  # as in the index of most terms
                terms.append(times(-1 if sign == "-" else 1, self._number(term)))
            else:
                terms.append(self._term(sign, *_parts(term)))
        return make(Add, *terms)

    def _term(self, *parts: Node) -> Expr:
        check_grouping(parts, self.source)
        return self._product(parts)

    def _product(self, parts: Sequence[Node]) -> Expr:
        first, *others = self._factors(parts)
        return make(Mul, first, *others) if others or first is S.NaN or first is S.ComplexInfinity else first

    def _factors(self, parts: Sequence[Node]) -> list[Expr]:
        """All the factors at once, since SymPy would multiply out the first two of `2 (n+1) x`."""
        factors: list[Expr] = []
        operator, place = "TIMES", 0
        while place < len(parts):
            part, place = parts[place], place + 1
            if (role := part.type) in OPERATORS:
                factors += [S.NegativeOne] if part == "-" else []
                operator = operator if role == "SIGN" else role
                continue
            if role == "leader":
                end = place + reach(part, parts[place:], self.source)
                new, place = [self._lead(part, parts[place:end])], end
            else:
                new = self._spread(part) if operator == "OVER" else [self._number(part)]
            if operator == "MOD":
                factors = [make(sympy.Mod, make(Mul, *factors), *new)]
            else:
                factors += [self._reciprocal(factor, part) for factor in new] if operator == "OVER" else new
            operator = "TIMES"
        return factors

    def _spread(self, node: Any) -> list[Expr]:
        """The factors of a bracketed product."""
        if node.type == "group" and node.children[0] in ("(", "{") and len(node.children) == 3:
            parts = _parts(node.children[1])
            check_grouping(parts, self.source)
            return self._factors(parts)
        return [self._number(node)]

    def _reciprocal(self, value: Expr, node: Node) -> Expr:
        if value is S.Zero:
            raise self.source.error("This divides by zero.", edge(node, 0))
        return make(Pow, value, S.NegativeOne)

    def _lead(self, leader: Any, operand: Sequence[Node]) -> Expr:
        """A sum sign, a derivative or a function without brackets, applied to the factors after it."""
        if not operand or operand[0].type in ("TIMES", "OVER", "MOD"):
            raise self.source.error("Nothing follows this to apply it to.", edge(leader, 0))
        name, *rest = leader.children
        scripts = {mark.value: script for mark, script in zip(rest[::2], rest[1::2], strict=True)}
        if 2 * len(scripts) < len(rest) or (scripts and (name.type == "DERIVATIVE" or name == "sqrt")):
            raise self.source.error("There is one subscript or superscript too many.", rest[-2])
        if name.type == "DERIVATIVE":
            return make(_derivative, make(sympy.Derivative, self._product(operand), Symbol(name.value)))
        if name == "Sum" and list(scripts) == ["_"] and (roots := self._roots(scripts["_"])):
            return make(
                FUNCTIONS["RootSum"].build, roots[1], make(sympy.Lambda, roots[0], self._product(operand))
            )
        if name.type == "BIG":
            if self.scope.has_open_sums and name == "Sum" and (total := self._open_sum(scripts, operand)):
                return total
            limits = self._limits(name, scripts)
            return make(FUNCTIONS[name].build, self._product(operand), limits)
        if name == "sqrt" and len(operand) == 2:
            return make(sympy.root, self._number(operand[1]), self._number(operand[0]))
        base = [self._number(scripts["_"])] if "_" in scripts else []
        result = make(FUNCTIONS[name].build, self._product(operand), *base)
        exponent = self._number(scripts["^"]) if "^" in scripts else S.One
        if exponent.is_negative:
            raise InputError(f"A negative power of {name} may mean its inverse; write 1/{name}(...) or that.")
        return make(Pow, result, exponent)

    def _roots(self, script: Any) -> tuple[Expr, Expr] | None:
        """The root and the polynomial in `_{r : r^3 - r - 1 = 0}`."""
        items = _items(script.children[1:]) if script.type == "group" else []
        if len(items) != 2 or not isinstance(equation := self.any(items[1]), sympy.Eq):
            return None
        return self._number(items[0]), equation.lhs - equation.rhs

    def _open_sum(self, scripts: dict[str, Any], operand: Sequence[Node]) -> Expr | None:
        """The sums `_n` and `_{i+j=k}`, with marks in place of the ends of the unknown's range."""
        below = self.any(scripts["_"]) if set(scripts) == {"_"} and _is_open(scripts["_"]) else None
        if isinstance(below, Symbol):
            return make(sympy.Sum, self._product(operand), Tuple(below, FIRST_STATE, LAST_STATE))
        if isinstance(below, sympy.Eq) and [part.is_Symbol for part in below.lhs.args] == [True, True]:
            first, second = below.lhs.args
            term = self._product(operand).subs(second, below.rhs - first)
            return make(sympy.Sum, term, Tuple(first, FIRST_STATE, below.rhs - FIRST_STATE))
        return None

    def _limits(self, sign: Token, scripts: dict[str, Any]) -> Tuple:
        """The limits in `_{k=1}^n`, `_{k \\ge 1}` and `_{1 \\le k \\le n}`."""
        below = scripts["_"].children[1:-1] if "_" in scripts and scripts["_"].type == "group" else []
        parts = below[0].children if kinds_of(below) == ["relation"] else []
        signs = "".join(part.value for part in parts[1::2])
        if signs == "=" and "^" in scripts:
            index, lower, upper = parts[0], self._number(parts[2]), self._number(scripts["^"])
        elif signs in (">", ">=") and "^" not in scripts:
            index, lower, upper = parts[0], self._number(parts[2]) + int(signs == ">"), S.Infinity
        elif signs.replace("=", "") == "<<" and len(parts) == 5 and "^" not in scripts:
            index, lower = parts[2], self._number(parts[0]) + int(parts[1] == "<")
            upper = self._number(parts[4]) - int(parts[3] == "<")
        else:
            raise self.source.error(r"Give an index and both limits, as in \sum_{k=1}^{n}.", sign)
        return Tuple(self._number(index), lower, upper)

    def _leader(self, *parts: Node) -> Expr:
        raise InputError("Nothing follows this to apply it to.")

    def _power(self, base: Node, _: Token, *exponent: Node) -> Expr:
        return make(Pow, self._number(base), self._product(exponent))

    def _factorial(self, operand: Node, mark: Token) -> Expr:
        return make(sympy.factorial if mark == "!" else sympy.factorial2, self._number(operand))

    def _pair(self, command: Node, top: Node, bottom: Node) -> Expr:
        if command == "binom":
            return make(sympy.binomial, self._number(top), self._number(bottom))
        return make(Mul, *self._spread(top), *(self._reciprocal(f, bottom) for f in self._spread(bottom)))

    def _group(self, opening: Token, *rest: Node) -> Basic:
        if len(rest) == 4 and rest[1].type == "INFIX":
            return self._pair(rest[1], rest[0], rest[2])
        if len(rest) != 2:
            return Tuple(*map(self.any, _items(rest)))
        if opening.value in _ENCLOSURES:
            return make(_ENCLOSURES[opening.value], self._number(rest[0]))
        inner = self.any(rest[0])
        if opening == "[" and isinstance(inner, sympy.Eq):
            return make(sympy.KroneckerDelta, *inner.args)
        if opening == "[" and isinstance(inner, CONDITIONS):
            return make(sympy.Piecewise, (1, inner), (0, True))
        return inner

    def _call(self, name: Token, group: Node) -> Basic:
        nodes = _items(group.children[1:])
        if name.type == "SEQUENCE":
            if not nodes and not self.source.literal:
                raise InputError(f"{quoted(name)} needs an index.")
            return make(sequence_named(name.value), *map(self._number, nodes))
        function, counts, _ = REPEATED_SUMS.get(name) or FUNCTIONS[name]
        if len(nodes) not in counts:
            wanted = f"{counts[0]} or more" if isinstance(counts, range) else " or ".join(map(str, counts))
            raise InputError(f"{name} takes {wanted} argument{'s' * (wanted != '1')}, not {len(nodes)}.")
        arguments = list(map(self.any if function in _NOT_ONLY_NUMBERS else self._number, nodes))
        if function in (sympy.Sum, sympy.Product):
            arguments[1:] = _sum_limits(name, arguments[1:])
        result = make(function, *arguments)
        return (
            make(_derivative, result) if function is sympy.Derivative and not self.source.literal else result
        )

    def _named(self, name: Token, _: Token, script: Any) -> Expr:
        """A subscript on anything but a sequence: part of a name, as in `x_0`, unless it holds an index."""
        nodes = _items(script.children[1:]) if script.type == "group" else [script]
        letters = [part for node in nodes for part in _parts(node)]
        kinds = kinds_of(letters)
        if name == "delta" and len(nodes) == 1 and kinds in (["NAME", "NAME"], ["NAME", "NUMBER"]):
            nodes = letters
        simple = all(part.type in ("NAME", "NUMBER") for part in letters)
        usual = frozenset() if name == "t" else USUAL_INDICES  # t_i is a birth time
        indices = self.scope.indices | self.scope.clocks | usual
        if (
            simple
            and (name.value, len(nodes)) != ("delta", 2)
            and nodes
            and not any(part.value in indices for part in letters)
        ):
            written = f"{name}_" + "_".join("".join(_parts(node)) for node in nodes)
            joined = written.replace("_", "")  # x0 is typeset like x_0
            return Symbol(joined if {written, joined} & self.scope.declared == {joined} else written)
        if (name.value, len(nodes)) in _SUBSCRIPTED:
            return make(_SUBSCRIPTED[name.value, len(nodes)], *map(self._number, nodes))
        raise InputError(undefined_sequence(name.value, bool(self.scope.sequences)))


def _is_open(script: Any) -> bool:
    text = [token.value for token in leaves(script) if token not in ("{", "}")]
    return len(text) == 1 or text[1:4:2] == ["+", "="]


def _derivative(unevaluated: Expr) -> Expr:
    """With the product rule applied, so that only terms of a sequence stay under the derivative."""
    return unevaluated.doit(deep=False)


def _items(contents: Sequence[Node]) -> list[Any]:
    """The items of a list, from all that follows its opening bracket."""
    if "INFIX" in kinds_of(contents):
        raise InputError(r"\choose and \over need braces of their own, as in {n \choose k}.")
    return list(contents[:-1:2])


def _parts(node: Any) -> list[Any]:
    return node.children if node.type == "term" else [node]


def _sum_limits(name: str, given: list[Basic]) -> list[Basic]:
    limits = [Tuple(*given)] if len(given) == 3 and isinstance(given[0], Symbol) else given
    if not all(isinstance(limit, Tuple) and len(limit) == 3 and limit[0].is_Symbol for limit in limits):
        raise InputError(f"Write {name}(term, (index, lower, upper)).")
    return limits
