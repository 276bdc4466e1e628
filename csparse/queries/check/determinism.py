"""Whether a context-free grammar is LL(1), LALR(1) and LR(1), and what its precedence declarations settle."""

from __future__ import annotations

from itertools import islice

from csparse.grammar.analysis.cfg import END, Cfg
from csparse.grammar.analysis.determinism import Clash, Determinism, ll1_clashes
from csparse.grammar.analysis.source_rules import Filter, filter_of
from csparse.queries.check.expectations import are_conflicts_expected
from csparse.queries.check.survey import Survey

_MOST_CLASHES = 100
_LONGEST_STACK = 12
_EFFECTS = {
    "reduce": "this rule ends before {}",
    "shift": "this rule does not end before {}",
    "error": "{} cannot follow this rule",
}


def examine(survey: Survey) -> None:
    cfg = survey.cfg.reduced
    if not survey.grammar.is_context_free or not cfg.productions:
        return
    clashes = list(ll1_clashes(cfg))
    survey.properties["ll1"] = not clashes
    for _, word, production, rival in clashes[:1]:
        first, second = cfg.productions[production], cfg.productions[rival or 0]
        others = len({survey.name(cfg.productions[clash.production].head) for clash in clashes}) - 1
        message = f"not LL(1): {_word(cfg, word)} does not decide how {survey.name(first.head)} goes on"
        example = "  or  ".join(
            dict.fromkeys(survey.grammar.dialect.show_rule(p.rule) for p in (first, second))
        )
        survey.add(
            "ll1",
            "info",
            message + (f", and likewise for {others:,} more" if others else ""),
            second.rule,
            example,
        )

    determinism, declarations = Determinism(cfg, survey.budget), filter_of(survey.grammar)
    survey.properties.update(lalr1=determinism.is_lalr, lr1=determinism.is_lr1)
    settled = _settled(survey, cfg, declarations) if declarations else {}
    if are_conflicts_expected(survey, determinism.automaton):
        return
    found = list(islice(determinism.lalr_clashes(settled), _MOST_CLASHES))
    for clash in found:
        _report(survey, cfg, clash, "lalr1", "not LALR(1)")
    if determinism.lr1_clash is not None and not declarations:
        _report(survey, cfg, determinism.lr1_clash, "lr1", "not LR(1)")
    if determinism.automaton is None:
        survey.notes.append(
            "the LR automaton is too large to build in full, so at most one conflict is shown"
        )
    elif len(found) == _MOST_CLASHES:
        survey.notes.append(f"only the first {_MOST_CLASHES} LALR(1) conflicts are listed")


def _settled(survey: Survey, cfg: Cfg, declarations: Filter) -> dict[int, int]:
    """Reports the declarations' choices, and gives for each production the words that they cover."""
    survey.properties["conflicts_after_precedence"] = declarations.conflicts_left
    numbers = {production.rule: number for number, production in enumerate(cfg.productions)}
    terminals = {name: number for number, name in enumerate(cfg.names[: cfg.terminals])}
    covered: dict[int, int] = {}
    for rule, words, action in declarations.settled:
        survey.add("precedence", "info", "by precedence, " + _EFFECTS[action].format(" ".join(words)), rule)
        if rule in numbers:
            covered[numbers[rule]] = covered.get(numbers[rule], 0) | sum(
                1 << terminals[word] for word in words
            )
    return covered


def _word(cfg: Cfg, terminal: int) -> str:
    return "the end of the input" if terminal == END else f"the word {cfg.names[terminal]}"


def _report(survey: Survey, cfg: Cfg, clash: Clash, kind: str, verdict: str) -> None:
    rule = cfg.productions[clash.production].rule
    if clash.rival is None:
        choice = "this rule can end, or the word can be shifted"
    else:
        rival = cfg.productions[clash.rival].rule
        choice = f"this rule can end, or `{survey.grammar.dialect.show_rule(rival)}` can"
    stack = ["..."] * (len(clash.stack) > _LONGEST_STACK) + [
        survey.name(s) for s in clash.stack[-_LONGEST_STACK:]
    ]
    example = " ".join([*stack, "•", cfg.names[clash.lookahead]])
    survey.add(kind, "info", f"{verdict}: before {_word(cfg, clash.lookahead)}, {choice}", rule, example)
