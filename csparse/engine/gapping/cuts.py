"""Cuts under gapping rules, which keep the parses whose choices come first.

Parses are compared step by step, in their leftmost order. Where two have made the same choices so far and
then differ, a cut may prefer one; `choices` lists them. Each comparison is one question to the solver: "is there
a parse that starts like this and then makes that choice?" Each answer rules out all the worse choices.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cache
from typing import NamedTuple

from csparse.engine.decoding.graphs import Replayed
from csparse.engine.decoding.graphs.derivation import Form, Linked, Node
from csparse.engine.gapping.choices import Choices, Option, greedy_links
from csparse.engine.gapping.prefixes import Prefix, Steps, inserted_words
from csparse.engine.gapping.search import Derivations
from csparse.ground.gapping.shapes import Shape
from encoders.model import TRUE


class _State(NamedTuple):
    """A sequence of choices. The literal says that a solution makes them all."""

    number: int
    literal: int
    steps: Steps | None = None
    """If the last of them is a whole step: that step."""


class Preferences:
    def __init__(self, search: Derivations, shapes: Sequence[Shape]) -> None:
        self.search = search
        self.prefix = Prefix(search.layout, shapes)
        guards, in_place = search.decoder.guards, search.layout.tiled
        self._cuts_rules = cache(lambda shape: shape.commitments.rule and not guards.decides(shape, in_place))
        self._states: dict[Hashable, _State] = {}

    def best(self, found: Replayed[Linked]) -> Replayed[Linked]:
        """A derivation that no other beats, searched from this one."""
        # Each contest improves one choice only, so a good start saves a call of the solver for each step.
        if guess := greedy_links(found):
            found = self.search.find(guess, with_parses=False) or found
        while (better := self._rival(found)) is not None:
            self.search.decoder.report("cut", found.derivation, "another makes an earlier choice")
            found = better
        if found.parses:
            return found
        return self.search.decoder.replay(found.derivation, self.search.layout.links.budget) or found

    def _rival(self, found: Replayed[Linked]) -> Replayed[Linked] | None:
        root = found.derivation.nodes[0]
        self.prefix.matched = {root: {found.derivation.steps[root]: TRUE}}
        choices = Choices(self.prefix, root, self._cuts_rules)
        state = self._sentence(found)
        walk: list[tuple[Node | None, Form]] = [(helper, ()) for helper in root.helpers()]
        for move in found.moves:
            walk += [(move.node, move.before), *((helper, ()) for helper in move.node.helpers())]
        walk += [(None, move.after) for move in found.moves[-1:]]
        for node, form in walk:
            for subject, taken, list_options in choices.before(node, form):
                key = state.number, subject, taken.family
                if key not in self._states:
                    options = list_options()
                    place = [option.name for option in options].index(taken)
                    if (better := self._contest(state.literal, options, place)) is not None:
                        return better
                    alike = [option.literal for option in options if option.name.family == taken.family]
                    self._extend(state, key, self.prefix.any_of(alike))
                state = self._states[key]
            if node is not None:
                state = self._take(state, node, choices)
        return None

    def _sentence(self, found: Replayed[Linked]) -> _State:
        """Where the words are unknown, only parses of the same ones compete."""
        tokens = [token for node in found.derivation.nodes for token in node.writes]
        words = frozenset((token.position, token.word) for token in tokens if token.position is not None)
        if words not in self._states:
            links = self.search.layout.links
            unknown = any(len(slot) > 1 for slot in links.problem.slots)
            placements = [each for own in links.occurrences for each in own.placements] if unknown else []
            others = [each.literal for each in placements if (each.position, each.word) not in words]
            self._extend(_State(0, TRUE), words, -self.prefix.any_of(others))
        return self._states[words]

    def _take(self, state: _State, node: Node, choices: Choices) -> _State:
        inserted = [token.position for token in inserted_words(node)]
        key = state.number, node.shape, *map(choices.name, node.reads), *inserted
        if key not in self._states:
            steps = self.prefix.recognise(node)
            self._extend(state, key, self.prefix.any_of(steps.values()), steps)
        state = self._states[key]
        self.prefix.matched[node] = state.steps or {}
        choices.record(node, state.number)
        return state

    def _extend(self, state: _State, key: Hashable, literal: int, steps: Steps | None = None) -> None:
        self._states[key] = _State(len(self._states) + 1, self.prefix.all_of([state.literal, literal]), steps)

    def _contest(self, given: int, options: list[Option], taken: int) -> Replayed[Linked] | None:
        """A derivation with a better option than the one taken. Whatever the winner cuts off is excluded."""
        model = self.search.model
        for index, (name, literal, cuts) in enumerate(options[: taken + 1]):
            if not cuts or literal == -TRUE:
                continue
            better = None if index == taken else self.search.find([given, literal], with_parses=False)
            if better is None and index < taken:
                model.require(-given, -literal)
                continue
            for worse in options[index + 1 :]:
                if worse.literal != -TRUE and worse.name.family != name.family:
                    model.require(-given, -worse.literal)
            return None if name.family == options[taken].name.family else better
        return None
