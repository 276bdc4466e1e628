"""A few lines on why a test's sentence has the wrong number of parses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from csparse.errors import CsparseError
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import lexicon
from csparse.input.lattice import Lattice
from csparse.queries import parsing
from csparse.queries.requests import Request
from csparse.settings import Settings
from encoders.budget import Budget

_EFFORT_SECONDS = 1.0
_MOST_CHOICES = 2
_MOST_OPTIONS = 4
_LONGEST_PARSE = 300


def reasons(
    grammar: CoreGrammar, result: parsing.Result, settings: Settings, budget: Budget
) -> tuple[str, ...]:
    """The test has failed whatever happens here, so a limit that is passed only leaves it unexplained."""
    try:
        return tuple(_reasons(grammar, result, settings, budget))
    except CsparseError:
        return ()


def _reasons(
    grammar: CoreGrammar, result: parsing.Result, settings: Settings, budget: Budget
) -> Iterator[str]:
    if result.cycle is not None:
        yield f"the cycle {result.cycle} can repeat"
    elif result.unknown_words and not lexicon(grammar).is_open:
        for word, near in result.unknown_words.items():
            yield f'unknown word "{word}"' + (f"; near: {', '.join(near)}" if near else "")
    elif result.count != 1 and (lines := _explained(grammar, result._input, settings, budget)):
        yield from lines
    elif result.count:
        again = parsing.Result(grammar, result._input, settings, budget, limit=1)
        for text in map(str, again):
            yield "it parses as " + (text if len(text) <= _LONGEST_PARSE else text[:_LONGEST_PARSE] + "…")
        if again.interrupted:
            raise KeyboardInterrupt


def _explained(
    grammar: CoreGrammar, tokens: Sequence[str] | Lattice, settings: Settings, budget: Budget
) -> list[str]:
    """Why there is no parse, or how the parses differ."""
    from csparse.queries.explain import explain

    explanation = explain(grammar, tokens, Request(), settings, budget, 0, _EFFORT_SECONDS)
    if explanation.interrupted:
        raise KeyboardInterrupt
    lines = list(explanation.summary)
    for choice in explanation.choices[:_MOST_CHOICES]:
        lines.append(choice.question)
        lines += [f"  {option.count:,}: {option.text}" for option in choice.options[:_MOST_OPTIONS]]
        lines += ["  and others"] * (len(choice.options) > _MOST_OPTIONS)
    if len(explanation.choices) > _MOST_CHOICES:
        lines.append("`csparse explain` shows the other choices")
    return lines
