"""A grammar on two levels, as specifications write it: phrases of tokens, and tokens of characters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from csparse.grammar.analysis.graphs import reach
from csparse.grammar.core import CoreGrammar, Notice, Omission
from csparse.notations.cursor import Token
from csparse.notations.ebnf.alphabet import AlphabetDialect
from csparse.notations.ebnf.expressions import (
    LAST_CODE,
    Alternative,
    Chain,
    Characters,
    Choice,
    Expression,
    Name,
    Terminal,
    literal,
    names_in,
    parts_of,
    substitute,
)
from csparse.notations.ebnf.lexing import SKIPPED, RuleLexer, TokenRules
from csparse.notations.ebnf.lowering import lower
from csparse.notations.ebnf.sections import PASS, SectionParser
from csparse.notations.options import ReadOptions

_WHITE_SPACE = Characters(((9, 13), (32, 32)))


def token_rules(parser: SectionParser, alternatives: Sequence[Alternative]) -> set[int]:
    """The indexes of the alternatives that describe tokens."""
    marked = {n for n, each in enumerate(alternatives) if each.location.offset >= parser.tokens_from}
    lexical = marked or _capitalised(alternatives)
    return lexical | {n for n, each in enumerate(alternatives) if each.head == PASS}


def _capitalised(alternatives: Sequence[Alternative]) -> set[int]:
    """Rules named in capitals are tokens if they alone describe characters, and use nothing but each other."""
    uses: dict[str, list[str]] = {}
    for each in alternatives:
        uses.setdefault(each.head, []).extend(names_in(each.body))
    below = {name: reach(uses[name], lambda used: uses.get(used, ())) for name in uses if name.isupper()}
    closed = {name for name in below if all(used.isupper() and used in uses for used in below[name])}
    recursive = {name for name in closed if name in below[name]}
    tokens = {name for name in closed if recursive.isdisjoint(below[name])}
    classes = {each.head for each in alternatives if Characters in map(type, parts_of(each.body))} - {PASS}
    if not classes or not classes <= tokens or alternatives[0].head.isupper():
        return set()
    return {n for n, each in enumerate(alternatives) if each.head in tokens}


class Levels:
    """A token is a category with one word, which the lexer finds. `NAME^` is a token that may have a phrase's name."""

    def __init__(
        self,
        parser: SectionParser,
        alternatives: Sequence[Alternative],
        lexical: set[int],
        options: ReadOptions,
    ) -> None:
        self.parser, self.options = parser, options
        self.phrases = [each for n, each in enumerate(alternatives) if n not in lexical]
        self.heads = {each.head for each in self.phrases}
        self.tokens = {alternatives[n].head: alternatives[n] for n in sorted(lexical, reverse=True)}
        # The same rules once more, with their strings as characters.
        spelled = SectionParser(parser.source, replace(options, chars=True)).alternatives()
        parts: dict[str, list[Expression]] = {}
        for n, each in enumerate(spelled):
            if n in lexical or each.head not in self.tokens:
                parts.setdefault(each.head, []).append(
                    substitute(each.body, lambda name: Name(name.rstrip("^")))
                )
        self.bodies: dict[str, Expression] = {head: Choice(tuple(found)) for head, found in parts.items()}
        self.literals = {
            part.word for each in self.phrases for part in parts_of(each.body) if isinstance(part, Terminal)
        }

    def word(self, name: str) -> str:
        return f"<{name}>" if name in self.literals else name

    def category(self, name: str) -> Name:
        bare = name.rstrip("^")
        return Name(f"{bare}^Token" if name != bare and bare in self.heads and bare in self.tokens else bare)

    def grammar(self) -> CoreGrammar:
        phrases = [each._replace(body=substitute(each.body, self.category)) for each in self.phrases]
        skipped = self.parser.skipped
        kept = [each for each in phrases if each.head not in skipped]
        categories = dict.fromkeys(
            name for each in kept for name in names_in(each.body) if name not in self.heads
        )
        used = {name: bare for name in categories if (bare := name.partition("^")[0]) in self.tokens}
        alphabet = AlphabetDialect(False, [each.body for each in kept])
        lexer = self.lexer(list(used.values()), kept, alphabet)
        notices = self.parser.notices
        for category, name in used.items():
            first = self.tokens[name]._replace(head=category)
            may_be_empty, has_text = lexer.matches(name)
            if may_be_empty:
                kept.append(first._replace(body=Chain(())))
            if has_text or not may_be_empty:
                kept.append(first._replace(body=Terminal(self.word(name))))
        grammar = lower(kept, kept[0].head, self.options, notices, lexer=lexer)
        grammar.omissions += self.ties(lexer)
        notices += self.undefined(lexer)
        return grammar

    def lexer(
        self, used: Sequence[str], phrases: Sequence[Alternative], alphabet: AlphabetDialect
    ) -> RuleLexer:
        bodies, words = dict(self.bodies), {name: self.word(name) for name in used}
        opaque = self.parser.taken_as_words.keys()
        strings = {word: literal(word, characters=True) for word in sorted(alphabet.words - opaque)}
        ends = dict(zip(alphabet.boundaries, [*alphabet.boundaries[1:], LAST_CODE + 1], strict=False))
        for part in (
            part for each in phrases for part in parts_of(each.body) if isinstance(part, Characters)
        ):
            strings.update({w: Characters(((ord(w), ends[ord(w)] - 1),)) for w in alphabet.members(part)})
        for word, body in strings.items():
            bodies[repr(word)], words[repr(word)] = body, word
        bodies["<skipped>"] = Choice(tuple(map(Name, self.parser.skipped)) or (_WHITE_SPACE,))
        words["<skipped>"] = SKIPPED
        yields_to: dict[str, set[str]] = {SKIPPED: set(words.values()) - {SKIPPED}}
        if not self.parser.is_rex:
            yields_to.update({self.word(name): set(strings) for name in used})
        for loser, winner in self.parser.preferences:
            yields_to.setdefault(self.word_of(loser), set()).add(self.word_of(winner))
        locations = {each.head: each.location for each in [*self.phrases, *self.tokens.values()]}
        rules = TokenRules(bodies, locations, words, yields_to, self.parser.shortest)
        return RuleLexer(rules, {*map(self.word, used), *opaque}, self.options)

    def word_of(self, token: Token) -> str:
        return self.word(token.text.partition("^")[0]) if token.kind == "name" else self.parser.text_of(token)

    def ties(self, lexer: RuleLexer) -> list[Omission]:
        tied = [(words, texts[0]) for words, texts in lexer.samples.items() if len(words) > 1]
        return [
            Omission(
                f"{' and '.join(words)} match the same text, such as {text!r}; each is taken for another word"
            )
            for words, text in tied[:1]
        ]

    def undefined(self, lexer: RuleLexer) -> list[Notice]:
        return [
            Notice(f"no rule defines {name}, so it matches no text", lexer.rules.locations.get(user))
            for user in lexer.automata
            for name in names_in(lexer.rules.bodies[user])
            if name not in lexer.automata
        ]
