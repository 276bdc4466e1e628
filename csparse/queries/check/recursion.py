"""Empty phrases, left recursion, cycles, and whether parsing is sure to end."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from csparse.grammar.analysis.backbone import ANY_PHRASE
from csparse.grammar.analysis.cfg import Cfg
from csparse.grammar.analysis.graphs import cyclic_components, shortest_cycle
from csparse.grammar.core import GappingRule, Goal, Meta, Rule, leaf_symbols
from csparse.prolog.goals.analysis import reachable_goals
from csparse.prolog.goals.calls import called_goals, indicator_of
from csparse.prolog.goals.library import library_clauses
from csparse.queries.check.survey import Survey
from csparse.terms import Struct, Var

_MAY_NOT_END = frozenset({"between", "repeat", "length", "phrase", "==>*"})
"""Built-in goals with no end of solutions. The library's predicates are all counted as recursive."""


def examine(survey: Survey) -> None:
    grammar = survey.grammar
    ordinary = [
        p
        for p in survey.cfg.productions
        if isinstance(p.rule, Rule) and survey.cfg.names[p.head] != ANY_PHRASE
    ]
    cfg = backbone = replace(survey.cfg, productions=ordinary)
    symbols: Sequence[int] = range(len(cfg.names))
    if survey.instances is not None:
        cfg, symbols = survey.instances
    is_exact = grammar.is_context_free or survey.instances is not None
    proviso = "" if is_exact else ", if values and goals allow"
    nullable = {symbols[symbol]: symbol for symbol in sorted(cfg.nullable)}
    for written in filter(survey.is_written, sorted(nullable)):
        symbol = nullable[written]
        productions = (cfg.productions[number] for number in cfg.alternatives[symbol])
        empty = next(rule for _, body, rule in productions if body == cfg.shortest[symbol].body)
        survey.add("nullable", "info", f"{survey.name(written)} can be empty{proviso}", empty)

    doubts: list[tuple[str, Rule | GappingRule]] = []
    for path, rule in _loops(survey, cfg, symbols, cfg.only_daughters):
        message = (
            f"{path[0]} can derive itself over the same words{proviso}, which gives infinitely many parses"
        )
        survey.add("cycle", "warning" if is_exact else "info", message, rule, " -> ".join(path))
        if not is_exact:
            doubts.append((f"{path[0]} may recur over the same words with new values", rule))
    for path, rule in () if grammar.has_several_spans else _loops(survey, cfg, symbols, cfg.left_corners):
        example = " -> ".join([path[0], *(f"{name} ..." for name in path[1:])])
        survey.add("left-recursion", "info", f"{path[0]} is left-recursive{proviso}", rule, example)
    if grammar.top_down and not grammar.has_several_spans:
        doubts += _growing_calls(survey, backbone)

    # A context-free chart is finite even with cycles.
    doubts = [] if grammar.is_context_free else doubts[:1] or list(islice(_other_doubts(survey), 1))
    for doubt, rule in doubts:
        survey.add("termination", "info", f"parsing may stop at a bound: {doubt}", rule)
    repeats = []
    if grammar.gapping_rules:
        from csparse.ground.gapping.repeats import repeating_rules

        repeats = repeating_rules(grammar, survey.budget)
    for notice in repeats:
        survey.note("termination", "warning", notice)
    survey.properties["terminates"] = not doubts and not repeats


def _growing_calls(survey: Survey, backbone: Cfg) -> Iterator[tuple[str, Rule]]:
    """Calls may take endless values even where phrases do not, so this asks the backbone."""
    for path, rule in _loops(survey, backbone, range(len(backbone.names)), backbone.left_corners):
        if isinstance(rule, Rule) and (type(rule.head.term) is Struct or rule.head.features):
            yield f"{path[0]} may call itself with new values before a word is read", rule


def _loops(
    survey: Survey, cfg: Cfg, symbols: Sequence[int], edges: Sequence[Sequence[int]]
) -> Iterator[tuple[list[str], Rule | GappingRule]]:
    """For each group of categories that lead to each other: one way round, and a rule that begins it.

    `symbols` has the backbone's symbol for each of `cfg`. Values of one category share a finding.
    """
    seen = set()
    told: set[tuple[str, ...]] = set()
    for group in cyclic_components(edges):
        start = next((symbol for symbol in group if survey.is_written(symbols[symbol])), group[0])
        if symbols[start] in seen:
            continue
        seen.add(symbols[start])
        path = shortest_cycle(start, edges)
        productions = [cfg.productions[number] for number in cfg.alternatives[start]]
        candidates = [p for p in productions if path[1] in p.body]
        leading = [p for p in candidates if cfg.nullable.issuperset(p.body[: p.body.index(path[1])])]
        rule = min(leading, key=lambda p: sum(s not in cfg.nullable for s in p.body if s != path[1])).rule
        names = [name for name, _ in groupby(survey.name(symbols[symbol]) for symbol in path[:-1])]
        # The variants that precedence makes of a category each have the same loop.
        if tuple(names) in told:
            continue
        told.add(tuple(names))
        yield [*names[: -1 if len(names) > 1 and names[-1] == names[0] else None], names[0]], rule


def _other_doubts(survey: Survey) -> Iterator[tuple[str, Rule | GappingRule]]:
    program = survey.grammar.program
    numbers = {indicator: number for number, indicator in enumerate(program.clauses)}
    calls = [
        [
            numbers[i]
            for c in clauses
            for goal in called_goals(c.body, numbers)
            if (i := indicator_of(goal)) in numbers
        ]
        for clauses in program.clauses.values()
    ]
    recursive = {number for group in cyclic_components(calls) for number in group}
    for rule in survey.rules:
        if isinstance(rule, Rule) and rule.pushback:
            yield "words that are pushed back may be read again and again", rule
        if Meta in map(type, leaf_symbols(rule.body)):
            yield "a variable may stand for any category", rule
        for goal, _ in reachable_goals([(s.term, None) for s in rule.body if type(s) is Goal], program):
            called = indicator_of(goal)
            if type(goal) is Var:
                yield "a variable may stand for any goal", rule
            elif called and (numbers[called] in recursive if called in numbers else _may_not_end(called)):
                yield f"the goal {called[0]}/{called[1]} may not end", rule


def _may_not_end(indicator: tuple[str, int]) -> bool:
    return indicator in library_clauses() or indicator[0] in _MAY_NOT_END
