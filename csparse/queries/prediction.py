"""Lexical prediction: entries that would let a sentence parse, built from what the context demands."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from csparse.engine.session import Session
from csparse.grammar.core import CoreGrammar, Rule
from csparse.grammar.dialect import Predictor
from csparse.grammar.vocabulary import is_known
from csparse.settings import Settings
from csparse.terms import NIL, variant_key
from csparse.trees import Parse
from encoders.budget import Budget


@dataclass(frozen=True)
class Prediction:
    grammar: CoreGrammar
    """The grammar with the proposed entries added."""
    entries: list[str] = field(default_factory=list)
    """The proposals, as they would be written in the grammar."""
    bounds: list[str] = field(default_factory=list)
    """Each bound that may have hidden a proposal."""
    notes: list[str] = field(default_factory=list)


def predict(grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget) -> Prediction:
    """Unknown words are tried first. If that gives no parse, each known word in turn may be a homonym."""
    predictor = grammar.dialect.predictor(grammar)
    if predictor is None:
        return Prediction(
            grammar, notes=["no word can be predicted: that needs a QPATR grammar with an open macro"]
        )
    search = _Search(grammar, predictor, tokens, settings, budget)
    words = list(dict.fromkeys(tokens))
    unknown = [word for word in words if not is_known(grammar, word)]
    if not unknown and next(search.parses(grammar), None) is not None:
        return Prediction(grammar)
    entries = search.entries_for(unknown) if unknown else []
    if not entries:
        proposals = (search.entries_for([*unknown, word]) for word in words if word not in unknown)
        entries = list({entry.text: entry for found in proposals for entry in found}.values())
    if not entries:
        notes = [] if search.bounds else ["no new entry of an open class lets this sentence parse"]
        return Prediction(grammar, [], list(search.bounds), notes)
    return Prediction(
        grammar.with_rules(entries), [entry.text or "" for entry in entries], list(search.bounds)
    )


class _Search:
    def __init__(
        self,
        grammar: CoreGrammar,
        predictor: Predictor,
        tokens: Sequence[str],
        settings: Settings,
        budget: Budget,
    ) -> None:
        self.grammar = grammar
        self.predictor = predictor
        self.tokens = tokens
        self.settings = settings
        self.budget = budget
        self.bounds: dict[str, None] = {}

    def parses(self, grammar: CoreGrammar) -> Iterator[Parse]:
        session = Session.open(grammar, self.tokens, self.settings, self.budget)
        self.bounds.update(dict.fromkeys(session.bounds))
        return session.parses()

    def entries_for(self, words: list[str]) -> list[Rule]:
        """Read proposals off the parses with blank entries, and keep those that a real parse then uses."""
        probe, blanks = self.predictor.probe(self.grammar, words)
        is_blank = set(blanks).__contains__
        proposals: dict[Hashable, Rule | None] = {}
        candidates: dict[str, Rule] = {}
        for parse in self.parses(probe):
            needed = []
            for node in parse.nodes():
                if is_blank(node.core_rule):
                    key = (node.core_rule, variant_key([node.feature_term or NIL]))
                    if key not in proposals:
                        proposals[key] = self.predictor.propose(node)
                    needed.append(proposals[key])
            if None not in needed:
                candidates.update({entry.text or "": entry for entry in needed if entry})
        entries = [candidates[text] for text in sorted(candidates)]
        unused: set[object] = set(entries)
        for parse in self.parses(self.grammar.with_rules(entries)) if entries else ():
            unused.difference_update(node.core_rule for node in parse.nodes())
            if not unused:
                break
        return [entry for entry in entries if entry not in unused]
