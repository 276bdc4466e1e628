"""The spelling changes of lexical rules: prefixes, suffixes and irregular forms."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from csparse.grammar.core import Rule
from encoders.budget import Budget

_PIECE = re.compile(r"\\.|[!?].|.", re.DOTALL)


def folded(word: str) -> str:
    """Look-up ignores case. A letter is lowered in the same way wherever it stands in the word."""
    return word.replace("Σ", "σ").lower()


class _Letter(NamedTuple):
    options: str
    variable: str | None = None
    """The letter set that it is, which stands for the same letter throughout one pattern."""


class Change:
    """One pattern of a rule, such as `(!cy !cies)`."""

    def __init__(
        self, rule: Rule, is_suffix: bool, pair: tuple[str, str], letters: Mapping[str, str]
    ) -> None:
        self.rule, self.is_suffix = rule, is_suffix
        self.undefined: list[str] = []
        """What looks like a letter set but is none, and so stands for itself."""
        self.inner, self.outer = (self._read(side, letters) for side in pair)

    def _read(self, side: str, letters: Mapping[str, str]) -> list[_Letter]:
        found = []
        for piece in _PIECE.findall("" if side == "*" else side):
            if piece in letters:
                found.append(_Letter(folded(letters[piece]), piece if piece[0] == "!" else None))
            else:
                if piece[0] == "!" and piece[1:]:
                    self.undefined.append(piece)
                found += map(_Letter, folded(piece.removeprefix("\\")))
        return found

    def rewrite(self, form: str, old: Sequence[_Letter], new: Sequence[_Letter]) -> Iterator[str]:
        if len(form) < len(old):
            return
        cut = len(form) - len(old) if self.is_suffix else len(old)
        affix, rest = (form[cut:], form[:cut]) if self.is_suffix else (form[:cut], form[cut:])
        bound: dict[str | None, str] = {}
        for letter, (options, variable) in zip(affix, old, strict=True):
            if letter not in options or (variable and bound.setdefault(variable, letter) != letter):
                return
        for letters in product(*[bound.get(variable, options) for options, variable in new]):
            chosen: dict[str, str] = {}
            pairs = zip(letters, new, strict=True)
            if all(chosen.setdefault(own, letter) == letter for letter, (_, own) in pairs if own):
                yield rest + "".join(letters) if self.is_suffix else "".join(letters) + rest


class Stage:
    """How far a stem has come towards the spelling of a token."""

    def __init__(self, is_done: bool, steps: Callable[[], Mapping[Rule, Stage]]) -> None:
        self.is_done = is_done
        self._steps = steps

    @cached_property
    def steps(self) -> Mapping[Rule, Stage]:
        """The rules that change the spelling and may come next."""
        return self._steps()


DONE = Stage(True, dict)


class Morphology:
    def __init__(self, most_changes: int, irregular_only: bool = False) -> None:
        """With `irregular_only`, a stem's irregular form for a rule blocks its regular ones."""
        self.most_changes = most_changes
        self._irregular_only = irregular_only
        self.rules: dict[Rule, list[Change]] = {}
        """Those that change the spelling."""
        self._forms: dict[tuple[str, Rule], list[str]] = {}
        self._stems: dict[str, list[tuple[Rule, str]]] = {}

    def add_irregular(self, form: str, rule: Rule, stem: str) -> None:
        self.rules.setdefault(rule, [])
        self._forms.setdefault((folded(stem), rule), []).append(folded(form))
        self._stems.setdefault(folded(form), []).append((rule, folded(stem)))

    def inflected(self, stem: str, rule: Rule) -> list[str]:
        """Every form that `stems` would trace back to this one by the rule."""
        forms = list(self._forms.get((stem, rule), ()))
        if not (forms and self._irregular_only):
            forms += [
                form for each in self.rules[rule] for form in each.rewrite(stem, each.inner, each.outer)
            ]
        return list(dict.fromkeys(forms))

    def stems(self, token: str, is_stem: Callable[[str], bool], budget: Budget) -> dict[str, Stage]:
        """The stems that the token may be a form of, by its spelling alone."""
        onward: dict[str, list[tuple[Rule, str]]] = {token: []}
        distance = {token: 0}
        forms = [token]
        for form in forms:
            budget.check(len(forms))
            for rule, inner in self._undone(form) if distance[form] < self.most_changes else ():
                if inner not in onward:
                    onward[inner], distance[inner] = [], distance[form] + 1
                    forms.append(inner)
                onward[inner].append((rule, form))
        stages: dict[tuple[frozenset[str], int], Stage] = {}

        # A stage is a set of forms, so that one row of rules is one analysis, whichever patterns it uses.
        def stage(own: frozenset[str], left: int) -> Stage:
            if own == {token} and not onward[token]:
                return DONE
            return stages.setdefault((own, left), Stage(token in own, lambda: steps(own, left)))

        def steps(own: Iterable[str], left: int) -> dict[Rule, Stage]:
            reached: dict[Rule, set[str]] = {}
            for rule, outer in (step for form in sorted(own) for step in onward[form]):
                if distance[outer] < left:
                    reached.setdefault(rule, set()).add(outer)
            return {rule: stage(frozenset(outers), left - 1) for rule, outers in reached.items()}

        return {form: stage(frozenset([form]), self.most_changes) for form in forms if is_stem(form)}

    def _undone(self, form: str) -> Iterator[tuple[Rule, str]]:
        yield from self._stems.get(form, ())
        for key in ((True, form[-1:]), (False, form[:1]), None):
            for change in self._by_edge.get(key, ()):
                for inner in change.rewrite(form, change.outer, change.inner):
                    if not (self._irregular_only and (inner, change.rule) in self._forms):
                        yield change.rule, inner

    @cached_property
    def _by_edge(self) -> dict[tuple[bool, str] | None, list[Change]]:
        """The changes by the letter that they leave at the edge of a word."""
        index: dict[tuple[bool, str] | None, list[Change]] = {}
        for change in (each for own in self.rules.values() for each in own):
            if not change.outer:
                index.setdefault(None, []).append(change)
                continue
            for letter in change.outer[-1 if change.is_suffix else 0].options:
                index.setdefault((change.is_suffix, letter), []).append(change)
        return index
