"""Words that the grammar does not have, and words that may have been meant."""

from __future__ import annotations

from csparse.grammar.core import CoreGrammar, Rule, Word
from csparse.grammar.vocabulary import is_known, spellings
from csparse.queries.explain.inquiry import Inquiry, listing
from csparse.queries.explain.results import Cause, Member
from csparse.queries.explain.suspects import facts

_MOST_WORDS = 10
_MOST_FORMS = 2


def unknown_positions(inquiry: Inquiry) -> list[int]:
    return [position for position, token in enumerate(inquiry.tokens) if not is_known(inquiry.grammar, token)]


def unknown_words(inquiry: Inquiry, positions: list[int]) -> list[Cause]:
    places: dict[str, list[tuple[int, int]]] = {}
    for position in positions:
        places.setdefault(inquiry.tokens[position], []).append((position, position + 1))
    causes = []
    for word, spans in list(places.items())[:_MOST_WORDS]:
        message, rule = f"The grammar has no word “{word}”", _spelled_out(inquiry, word)
        if rule is not None:
            message += (
                f': a string in a rule is one word for each character, so "{word}" is {len(word)} words. '
                "Write it in a list to make it one word, or use --chars."
            )
            member = Member(f"the {len(word)} words {' '.join(word)}", inquiry.cite(rule))
            causes.append(Cause("string", message, tuple(spans), (member,)))
            continue
        near = [f"“{each}”" for each in spellings(inquiry.grammar).near(word)]
        message += f"; did you mean {listing(near, 'or')}?" if near else "."
        causes.append(Cause("unknown-word", message, tuple(spans)))
    if rest := list(places)[_MOST_WORDS:]:
        spans = [span for word in rest for span in places[word]]
        causes.append(Cause("unknown-word", f"It lacks {len(rest):,} more of the words.", tuple(spans)))
    return causes


def other_forms(grammar: CoreGrammar, token: str) -> list[str]:
    """The words whose entries differ least from one of this word's, as those of "was" do from "were"."""

    def word_of(rule: Rule) -> str | None:
        first = rule.body[0] if rule.body else None
        return first.term if isinstance(first, Word) and isinstance(first.term, str) else None

    differences: dict[str, int] = {}
    for own in (rule for rule in grammar.rules if word_of(rule) == token):
        mine = set(facts(own.head))
        for rule in grammar.rules_by_key[own.head.key] if mine else ():
            word = word_of(rule)
            if word not in (None, token) and (size := len(mine.symmetric_difference(facts(rule.head)))):
                differences[str(word)] = min(size, differences.get(str(word), size))
    return sorted(differences, key=lambda word: (differences[word], word[:1] != token[:1], word))[
        :_MOST_FORMS
    ]


def _spelled_out(inquiry: Inquiry, word: str) -> Rule | None:
    """A rule that has the word inside a string, which Prolog takes apart."""
    grammar = inquiry.grammar
    for rule in grammar.rules if grammar.top_down and len(word) > 1 else ():
        if rule.text and word in "".join(rule.text.split('"')[1::2]):
            letters = [grammar.dialect.spell(s.term) if isinstance(s, Word) else "" for s in rule.body]
            if word in "".join(each if len(each) == 1 else "\n" for each in letters):
                return rule
    return None
