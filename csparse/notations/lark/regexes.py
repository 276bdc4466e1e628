"""Regular expressions: compiling them, how a match can begin, and examples of matches.

Their meaning is that of the `regex` package, which can be given a time limit. `re` is twice as fast, and takes its
place where the two agree.
"""

from __future__ import annotations

import importlib
import re
import string
import warnings
from collections.abc import Callable
from functools import cached_property
from random import Random
from typing import Any, TypeAlias

from encoders.budget import Budget

Matcher: TypeAlias = Callable[[str, int], re.Match[str] | None]

# The standard library has no public syntax tree for patterns. Lark uses this one too.
_PARSER = importlib.import_module("re._parser")
_REPEATS = ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT")
_ONE_CHARACTER = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_CATEGORIES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}
_PLAIN_CHARACTERS = string.ascii_letters + string.digits
_OTHER_CHARACTERS = string.punctuation + " \n\t"


def is_plain(text: str) -> bool:
    """Whether `re` and `regex` put each character of a text in the same classes."""
    return text.isascii() and not any(separator in text for separator in "\x1c\x1d\x1e\x1f")


class Regex:
    """Raises `ValueError` for a malformed pattern."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        self._tree: Any = None
        self._quick: re.Pattern[str] | None = None
        try:
            with warnings.catch_warnings():
                # `re` warns of what it reads in another way than `regex`, such as [[:alpha:]].
                warnings.simplefilter("error")
                self._tree, self._quick = _PARSER.parse(pattern), re.compile(pattern)
        except (re.error, Warning, OverflowError):
            self.full  # noqa: B018 (compiles it)

    def __reduce__(self) -> tuple[type[Regex], tuple[str]]:
        return Regex, (self.pattern,)

    @cached_property
    def full(self) -> Any:
        regex = importlib.import_module("regex")
        try:
            return regex.compile(self.pattern)
        except (regex.error, OverflowError) as error:
            raise ValueError(getattr(error, "msg", str(error))) from None

    @property
    def may_be_empty(self) -> bool:
        if self._tree is None:
            return self.full.match("") is not None
        return bool(self._tree.getwidth()[0] == 0)

    def matcher(self, is_plain_text: bool, budget: Budget) -> Matcher:
        if budget.remaining() is None:
            return self._quick.match if self._quick and is_plain_text else self.full.match
        match = self.full.match

        def in_time(text: str, offset: int) -> re.Match[str] | None:
            try:
                return match(text, offset, timeout=budget.remaining())  # type: ignore[no-any-return]
            except TimeoutError:
                raise budget.timed_out() from None

        return in_time

    def may_begin(self, character: str) -> bool:
        """False only if it is certain that no match begins with it."""
        if self._tree is None or not is_plain(character):
            return True
        return _begins(self._tree, character, bool(self._tree.state.flags & re.IGNORECASE)) is not False

    def example(self, random: Random) -> str | None:
        """Likely to match, as only lookaround and back-references are ignored."""
        return None if self._tree is None else _example(self._tree, random)


def _begins(tree: Any, character: str, ignores_case: bool) -> bool | None:
    """None if the character may be left to what follows."""
    for operator, argument in tree:
        answer: bool | None
        if operator.name in _ONE_CHARACTER:
            return (ignores_case and character.isalpha()) or _holds(operator.name, argument, character)
        if operator.name == "SUBPATTERN":
            answer = _begins(argument[3], character, ignores_case or bool(argument[1] & re.IGNORECASE))
        elif operator.name == "BRANCH":
            answers = {_begins(branch, character, ignores_case) for branch in argument[1]}
            answer = next(each for each in (True, None, False) if each in answers)
        elif operator.name in _REPEATS:
            answer = _begins(argument[2], character, ignores_case)
            if answer is False and argument[0] == 0:
                answer = None
        else:
            answer = None if operator.name in ("AT", "ASSERT", "ASSERT_NOT") else True
        if answer is not None:
            return answer
    return None


def _holds(operator: str, argument: Any, character: str) -> bool:
    if operator in ("LITERAL", "NOT_LITERAL"):
        return bool(ord(character) == argument) == (operator == "LITERAL")
    if operator == "RANGE":
        return bool(argument[0] <= ord(character) <= argument[1])
    if operator == "CATEGORY":
        is_member = re.match(_CATEGORIES[argument.name.rpartition("_")[2]], character) is not None
        return is_member != ("NOT" in str(argument))
    if operator == "IN":
        is_negated: bool = argument[0][0].name == "NEGATE"
        members = argument[is_negated:]
        return any(_holds(each.name, value, character) for each, value in members) != is_negated
    return True


def _example(tree: Any, random: Random) -> str:
    parts = []
    for operator, argument in tree:
        if operator.name in _ONE_CHARACTER:
            parts.append(_member(operator.name, argument, random))
        elif operator.name == "SUBPATTERN":
            parts.append(_example(argument[3], random))
        elif operator.name == "ATOMIC_GROUP":
            parts.append(_example(argument, random))
        elif operator.name == "BRANCH":
            parts.append(_example(random.choice(argument[1]), random))
        elif operator.name in _REPEATS:
            least, most, repeated = argument
            parts += [_example(repeated, random) for _ in range(random.randint(least, min(most, least + 2)))]
    return "".join(parts)


def _member(operator: str, argument: Any, random: Random) -> str:
    """Letters and digits are preferred, so that examples are easy to read."""
    if operator == "LITERAL":
        return chr(argument)
    named = ""
    if operator == "IN":
        codes = [value for each, value in argument if each.name == "LITERAL"]
        codes += [value[0] for each, value in argument if each.name == "RANGE"]
        named = "".join(map(chr, codes))
    for characters in (_PLAIN_CHARACTERS, _OTHER_CHARACTERS, named):
        if members := [each for each in characters if _holds(operator, argument, each)]:
            return random.choice(members)
    return "\xe9"
