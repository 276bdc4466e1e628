"""Categories that are undefined, unreachable or unproductive, unused tokens, and rules written twice."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

from csparse.grammar.analysis.backbone import ANY_PHRASE, ANY_WORD
from csparse.grammar.analysis.cfg import Production
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.source_rules import written_of
from csparse.grammar.analysis.word_classes import shape_of
from csparse.grammar.core import Absent, Category, Gap, GappingRule, Meta, Notice, Rule, leaf_symbols
from csparse.grammar.vocabulary import near_matches
from csparse.queries.check.survey import Survey
from csparse.queries.reports import Severity
from csparse.terms import Var

_MOST_HINTS = 50


def examine(survey: Survey) -> None:
    cfg = survey.cfg
    written = [symbol for symbol in cfg.nonterminals if survey.is_written(symbol)]
    survey.properties.update(
        rules=len({rule.number or rule for rule in survey.rules if not getattr(rule, "hidden", False)}),
        categories=len(set(map(survey.name, written))),
        words=cfg.terminals - 1 - (ANY_WORD in cfg.names),
    )
    reachable = _reachable(survey)
    severity: Severity = "warning" if _anything_may_be_rewritten(survey) else "error"
    _undefined(survey, severity)
    unreached = [symbol for symbol in written if symbol not in reachable]
    survey.add_about(unreached, "unreachable", "warning", f"cannot be reached from {survey.name(cfg.start)}")
    _unproductive(survey, written, reachable, severity)
    _duplicates(survey)
    declared = written_of(survey.grammar)
    used = set(cfg.names[: cfg.terminals])
    for word, location in declared.declared.items() if declared else ():
        if word not in used:
            survey.note("unused-token", "info", Notice(f"the token {word} is in no rule", location))


def _anything_may_be_rewritten(survey: Survey) -> bool:
    """A variable on a left side, or a gap that a rule drops, may take a category that has no rule of its own."""
    return any(type(rule.head.term) is Var for rule in survey.grammar.rules) or any(
        Meta in map(type, leaf_symbols(rule.left)) or not _gaps(rule.left) <= _gaps(rule.body)
        for rule in survey.grammar.gapping_rules
    )


def _gaps(symbols: tuple[object, ...]) -> set[object]:
    return {symbol.contents for symbol in symbols if type(symbol) is Gap}


def _reachable(survey: Survey) -> set[int]:
    cfg = survey.cfg
    numbers = {cfg.names[symbol]: symbol for symbol in cfg.nonterminals}
    daughters = [list(symbols) for symbols in cfg.daughters]
    for head, _, rule in cfg.productions:
        negated = [s.category for s in rule.body if type(s) is Absent and type(s.category) is Category]
        daughters[head] += [numbers[category.key] for category in negated if category.key in numbers]
    written = written_of(survey.grammar)
    for user, used in written.inlined if written else ():
        if user in numbers and used in numbers:
            daughters[numbers[user]].append(numbers[used])
    roots = [
        symbol
        for key, symbol in numbers.items()
        if key == ANY_PHRASE or key in survey.mentioned or key.rpartition("/")[0] in survey.mentioned
    ]
    roots += [
        head for head, _, rule in cfg.productions if isinstance(rule, Rule) and type(rule.head.term) is Var
    ]
    return set(reach([cfg.start, *roots], daughters.__getitem__))


def _undefined(survey: Survey, severity: Severity) -> None:
    cfg = survey.cfg
    defined = {cfg.names[symbol] for symbol in cfg.nonterminals if cfg.alternatives[symbol]}
    visible = [survey.name(symbol) for symbol in cfg.nonterminals if survey.is_written(symbol)]
    users: dict[str, Rule | GappingRule | None] = {}
    for rule in survey.rules:
        for symbol in leaf_symbols(rule.body):
            if type(symbol) is Category and type(symbol.term) is not Var and symbol.key not in defined:
                users.setdefault(symbol.key, rule)
    if survey.grammar.start.key not in defined:
        users.setdefault(survey.grammar.start.key, next(iter(survey.rules), None))
    for count, (key, user) in enumerate(users.items()):
        near = near_matches(key, visible)[:1] if count < _MOST_HINTS else []
        hint = "".join(f"; did you mean {match}?" for match in near)
        survey.add("undefined", severity, f"no rule defines {key}{hint}", user)


def _unproductive(survey: Survey, written: list[int], reachable: set[int], severity: Severity) -> None:
    """An undefined category has its own finding, so here it is taken to have a phrase."""
    cfg = survey.cfg
    mended = [
        Production(s, (), survey.rules[0])
        for s in cfg.nonterminals
        if survey.rules and not cfg.alternatives[s]
    ]
    productive = replace(cfg, productions=[*cfg.productions, *mended]).shortest if mended else cfg.shortest
    barren = {symbol for symbol in written if symbol not in productive}
    predicate = "derives no words: it always needs a category that never ends"
    survey.add_about(sorted(barren & reachable), "unproductive", severity, predicate)
    survey.add_about(sorted(barren - reachable), "unproductive", "warning", predicate)


def _duplicates(survey: Survey) -> None:
    firsts: dict[Hashable, Rule | GappingRule] = {}
    for rule in survey.rules:
        if isinstance(rule, GappingRule):
            shape: Hashable = (len(rule.left), shape_of(rule.left + rule.body))
        elif rule.hidden or rule.origin or rule.layout:
            continue
        else:
            shape = (len(rule.pushback), "one head", shape_of((rule.head, *rule.pushback, *rule.body)))
        first = firsts.setdefault(shape, rule)
        if first.location and (first.number, first.location) != (rule.number, rule.location):
            survey.add(
                "duplicate", "warning", f"this rule repeats the one on line {first.location.line}", rule
            )
