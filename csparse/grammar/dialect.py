"""What a notation still has to say after its grammar is lowered: matching, printing and provenance."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol

from csparse.errors import GrammarError, Source
from csparse.grammar.core import CoreGrammar, Rule, Symbol
from csparse.grammar.entries import Entering
from csparse.grammar.matching import Matching
from csparse.grammar.printing import Printing
from csparse.grammar.provenance import Provenance
from csparse.terms import Term

if TYPE_CHECKING:
    from csparse.grammar.resolving import Resolver
    from csparse.input.lexer import Lexer
    from csparse.trees import Parse
    from encoders.budget import Budget


class InputSentence(NamedTuple):
    """A sentence whose words come with their analyses, and the grammar that has those as its lexicon."""

    tokens: list[str]
    grammar: CoreGrammar
    """Its notices are those of this sentence."""
    error: GrammarError | None = None
    """Why the sentence cannot be parsed, if its analyses are malformed."""


class Predictor(Protocol):
    """What lexical prediction needs to know about a notation."""

    def probe(self, grammar: CoreGrammar, words: Iterable[str]) -> tuple[CoreGrammar, list[Rule]]:
        """The grammar with blank entries for some words, and those entries. It may accept too much."""

    def propose(self, node: Parse) -> Rule | None:
        """The entry for a node that a blank entry built, or None if it is blocked. It has a `text`."""


class Dialect(Matching, Printing, Provenance, Entering):
    """A reader overrides what differs. The methods here are those that add to the grammar while it parses."""

    lexer: Lexer | None = None
    """How plain text becomes terminals, if the grammar defines its own tokens."""
    resolver: Callable[[CoreGrammar, Budget], Resolver] | None = None
    """Tells how the notation's own parser picks one parse, if it has such a parser. It can be pickled."""

    def expand(self, term: Term, features: Term | None) -> Iterable[tuple[Symbol, ...]]:
        """The sequences that a `Meta` symbol stands for, in order. They share its variables."""
        raise GrammarError(f"{self.show_value(term)} is not a symbol")

    def read_input(self, source: Source, grammar: CoreGrammar) -> Iterator[InputSentence] | None:
        """The sentences of an input in a format of the notation's own. None if it is one sentence a line."""
        return None

    def predictor(self, grammar: CoreGrammar) -> Predictor | None:
        """None if the grammar has no open classes of words."""
        return None
