"""A recurrence with its conditions, from the lines that a user writes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from sympy import Derivative, Expr, Sum, Symbol

from symlink.errors import InputError
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.parts import name_of, parts_of, symbols_in
from symlink.kernel.problems import Equations, Facts, Recurrence, Rule
from symlink.syntax.expressions.facts import (
    NO_FACTS,
    apply_settings,
    check_spelling,
    consistent,
    merged,
    names_in,
)
from symlink.syntax.expressions.formulas import with_settings
from symlink.syntax.expressions.guards import bounded
from symlink.syntax.expressions.sympy_objects import facts_of, flattened
from symlink.syntax.problems.claims import names_in_claim
from symlink.syntax.problems.one_unknown import check_terms, read_statements, single_row
from symlink.syntax.problems.statements import Statement, gather
from symlink.syntax.recurrences.conflicts import by_specificity, check_agreement
from symlink.syntax.recurrences.domains import domains, starts_of, whole_lines
from symlink.syntax.recurrences.equations import (
    equation_alone,
    equations_with_conditions,
    general_equation,
    is_boundary_problem,
    with_named_start,
    with_times,
)
from symlink.syntax.recurrences.gaps import MissingCondition, completed
from symlink.syntax.recurrences.mirrors import without_mirrors
from symlink.syntax.recurrences.reindexing import (
    Placed,
    as_rule,
    end_terms,
    indices_of,
    place,
    starting_symbols,
    target_of,
)
from symlink.syntax.recurrences.scales import on_powers, scale_of
from symlink.syntax.recurrences.stated_ranges import require_whole_ranges
from symlink.syntax.tokens.lines import Line


@bounded
def parse_recurrence(
    lines: object,
    facts: Facts = NO_FACTS,
    values: Mapping[Symbol, Expr] | None = None,
    *,
    claim: object = None,
) -> Recurrence | Equations:
    """The problem that the lines state. `values` may also set the parameters of a `claim` about it.

    >>> problem = parse_recurrence(["a(n+1) = 2a(n) + n", "a(0) = 1"])
    >>> problem.domain, [rule.right for rule in problem.rules]
    ((n >= 0,), [1, n + 2*a(n - 1) - 1])
    """
    items = list(flattened(lines))
    return recurrence_of(gather(items), facts, facts_of(items), values or {}, claim)


def recurrence_of(
    found: Sequence[Line | Statement],
    facts: Facts,
    assumed: Facts,
    values: Mapping[Symbol, Expr],
    claim: object,
) -> Recurrence | Equations:
    """As `parse_recurrence`, once the lines are gathered. `assumed` is what their SymPy symbols assume."""
    name, statements = read_statements(found, {*names_in(facts), *map(str, values)})
    if not (terms := [term for statement in statements for term in statement.terms]):
        raise InputError(f"No line says anything about {name}.")
    for statement in statements:
        check_terms(statement, name, len(terms[0].args))
    name, statements = single_row(name, statements)
    targets = [target_of(statement, name) for statement in statements]
    indices = indices_of(statements, targets)
    fixed = {*starting_symbols(statements, targets, indices), *values, *map(Symbol, names_in(facts))} - {
        *indices
    }
    running = {*indices, *(symbol for target in targets for symbol in symbols_in(target) - fixed)}
    stated, statements = _facts_in(statements, running)
    # The domain alone says where the indices run: a fact about one could hide a condition from the proof.
    facts = merged(merged(facts, assumed), stated).without(*running)
    parameters = {symbol for statement in statements for symbol in statement.free_symbols}
    parameters |= set(map(Symbol, names_in_claim(claim)))
    check_spelling(facts, parameters)
    parameters |= {symbol for relation in facts.relations for symbol in symbols_in(relation)}
    facts = apply_settings(consistent(facts), values, parameters - running)
    if values:
        statements = [statement.with_values(values) for statement in statements]
        for statement, target in zip(statements, targets, strict=True):
            check_terms(statement, name, len(indices))
            if not (
                statement.range.relations
                or with_settings(target, values) in end_terms(statement.left - statement.right, name)
            ):
                raise InputError(
                    f"With these values, {target} drops out of {statement.text}. State its range."
                )
        targets = [target_of(statement, name) for statement in statements]
    placed = [place(*pair, indices, fixed) for pair in zip(statements, targets, strict=True)]
    return _problem(statements, placed, indices, facts)


def _facts_in(statements: Sequence[Statement], running: set[Symbol]) -> tuple[Facts, list[Statement]]:
    """What the lines say of parameters alone, and the lines without that. Whatever counts is an integer."""
    facts, rest = Facts(), []
    for statement in statements:
        relations = statement.range.relations
        limits = tuple(relation for relation in relations if symbols_in(relation) & running)
        counts = [*limits, *(part for term in statement.terms for part in term.args if whole_form(part))]
        counts += [limit for total in _parts_in(statement, Sum) for limit in total.limits]
        counted = statement.free_symbols.intersection(chain.from_iterable(map(symbols_in, counts)))
        integers = (*statement.range.integers, *sorted(counted - running, key=name_of))
        facts = merged(facts, Facts(tuple(r for r in relations if r not in limits), integers))
        rest.append(replace(statement, range=Facts(limits)) if relations else statement)
    return facts, rest


def _parts_in(statement: Statement, kind: type) -> frozenset[Expr]:
    return parts_of(statement.left, kind) | parts_of(statement.right, kind)


def _problem(
    statements: Sequence[Statement], lines: Sequence[Placed], indices: tuple[Symbol, ...], facts: Facts
) -> Recurrence | Equations:
    name, first = lines[0].target.name, lines[0]
    times = _times(statements, indices)
    scale = 1 if times else scale_of(lines, indices)
    rules = [] if times else [rule for line in lines if (rule := as_rule(line))]
    is_explicit = len(rules) == len(lines)
    if len(lines) == 1 and rules and scale == 1 and (first := with_named_start(first, indices)).range:
        with suppress(
            MissingCondition
        ):  # the line may need no condition, if coefficients vanish at its start
            return _recurrence(
                Recurrence(name, indices, (), (), facts), [first], [as_rule(first) or rules[0]]
            )
    if len(lines) == 1 and (times or not is_explicit or _needs_conditions(first)):
        if scale > 1:
            raise MissingCondition(f"A condition is missing: give {name}(1).", first.target.func(1))
        general = (
            general_equation(lines[0], rules[0], indices[0], facts) if rules and len(indices) == 1 else None
        )
        equations = general or equation_alone(statements[0], name, indices, facts, times)
    elif is_explicit:
        return _recurrence(Recurrence(name, indices, (), (), facts, scale), lines, rules)
    elif scale > 1:
        raise InputError(f"A recurrence in {indices[0]}/{scale} must be linear in its last term.")
    else:
        equations = equations_with_conditions(lines, indices, facts)
    return with_times(equations, times) if times else equations


def _times(statements: Sequence[Statement], indices: tuple[Symbol, ...]) -> tuple[Symbol, ...]:
    derivatives = [each for statement in statements for each in _parts_in(statement, Derivative)]
    variables = {variable for derivative in derivatives for variable in derivative.variables}
    times = indices[len(indices) - len(variables) :]
    if variables != set(times):
        raise InputError("The variable of a derivative must be the last argument, as in diff(c(k,t), t).")
    return times


def _needs_conditions(line: Placed) -> bool:
    """A formula needs none, and nor does a sum over all earlier terms, which starts out empty."""
    return any(term.free_symbols <= (line.left - line.right).free_symbols for term in line.others)


def _recurrence(bare: Recurrence, lines: Sequence[Placed], rules: Sequence[Rule]) -> Recurrence | Equations:
    """The recurrence on the first domain where it lacks nothing."""
    ranked = by_specificity(lines, rules)
    starts = starts_of(lines, bare.indices, bare.facts)
    complaints = []
    for domain in chain(domains(lines, starts, bare.facts), whole_lines(lines, starts)):
        recurrence = replace(bare, domain=domain, rules=tuple(each.rule for each in ranked))
        try:
            if bare.scale > 1:
                finished = on_powers(recurrence, lines, starts[bare.indices[0]])
                check_agreement(finished, ranked, starts)
            else:
                finished = completed(recurrence)
                check_agreement(finished, ranked, starts)
                require_whole_ranges(recurrence, ranked, starts)
        except MissingCondition as complaint:
            complaints.append(complaint)
            continue
        return without_mirrors(finished)
    if is_boundary_problem(lines):
        return equations_with_conditions(lines, bare.indices, bare.facts)
    raise complaints[:2][-1]  # a diagonal shows that the quadrant was not meant
