"""`:- open_category(noun(sg)).` lets a word that the grammar does not have be of that category."""

from __future__ import annotations

from dataclasses import replace

from csparse.grammar.core import CoreGrammar, Goal, Rule, key_of
from csparse.grammar.entries import is_entry_terminal
from csparse.grammar.vocabulary import lexicon
from csparse.notations.logic.source_grammar import Statement
from csparse.notations.logic.syntax import conjoin
from csparse.prolog.program import Outcome
from csparse.terms import Struct, Term, Trail, Var, deref, make_list

UNKNOWN_WORD = ("$unknown_word", 1)


def as_rule(directive: Statement, arguments: tuple[Term, ...]) -> Statement:
    """A second argument is a variable that gets the word."""
    category, word = (*arguments, Var("Word"))[:2]
    if not isinstance(category, str | Struct):
        raise directive.error("expected a category, as in open_category(noun(sg))", category)
    if not isinstance(word, Var):
        raise directive.error("expected a variable for the word, as in open_category(noun(W), W)", word)
    body = conjoin([make_list([word]), Struct("{}", (Struct(UNKNOWN_WORD[0], (word,)),))])
    return replace(directive, left=category, right=body, text=directive.origin.text)


class UnknownWord:
    """The primitive that those rules call."""

    def __init__(self) -> None:
        self._known: set[Term] = set()

    def learn(self, grammar: CoreGrammar) -> None:
        written, _, mentioned = lexicon(replace(grammar, rules=[r for r in grammar.rules if not _is_open(r)]))
        spelled = map(grammar.dialect.spell, written | mentioned)
        self._known = {reading for word in spelled for reading in grammar.dialect.readings(word)}

    def __call__(self, args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome:
        word = deref(args[0])
        if isinstance(word, Var) and not final:
            return Outcome.WAITS
        return Outcome.FAILS if word in self._known or is_entry_terminal(word) else Outcome.HOLDS


def _is_open(rule: Rule) -> bool:
    return any(isinstance(part, Goal) and key_of(part.term) == f"{UNKNOWN_WORD[0]}/1" for part in rule.body)
