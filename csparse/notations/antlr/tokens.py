"""The token types of a grammar, and the word that stands for each in its rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from csparse.errors import GrammarError
from csparse.grammar.analysis.end_of_input import erase_end
from csparse.grammar.analysis.source_rules import ReshapingDialect, typeable
from csparse.grammar.core import Notice, Rule
from csparse.grammar.vocabulary import did_you_mean
from csparse.notations.antlr.assembly import Assembly
from csparse.notations.antlr.characters import read_literal
from csparse.notations.antlr.elements import (
    DEFAULT_CHANNEL,
    EOF,
    Alternative,
    Command,
    Complement,
    Definition,
    GrammarFile,
    Literal,
    Predicate,
    Reference,
)
from csparse.notations.antlr.scanner import is_token_name

END = "<EOF>"
"""The word for the end of the input."""


class Tokens:
    """As in ANTLR's messages, a token that is one literal goes by its text, and any other by its name."""

    def __init__(self, assembly: Assembly) -> None:
        parser, lexer = assembly.parser, assembly.lexer
        self.notices: list[Notice] = []
        self.lexer_rules = [rule for rule in lexer.rules.values() if rule.is_lexical] if lexer else []
        self._names: dict[str, str] = {}
        """The token of each literal."""
        is_combined = lexer is not None and lexer.kind == "combined"
        for rule in self.lexer_rules:
            # ANTLR does not take a rule that has options for its literal, and makes another token.
            if (text := _literal_of(rule)) is not None and not (is_combined and rule.options):
                self._names.setdefault(text, rule.name)
        if lexer is not None and is_combined:
            self._define_literals(lexer)
        names = [token.name for file in (lexer, parser) if file for token in file.tokens]
        names += [rule.name for rule in self.lexer_rules if not rule.is_fragment]
        names += self._numbered(assembly)
        self.words = dict.fromkeys(names, "")
        """The word for each name of a token."""
        for rule in assembly.parser_rules.values():
            self._note_uses(rule, is_open=lexer is None and not assembly.numbered)
        self.aliases: dict[str, str] = {}
        self._choose_words()
        unseen = {rule.name for rule in self.lexer_rules if not _gives_itself(rule)}
        unseen -= {each.argument for rule in self.lexer_rules for each in _commands(rule, "type")}
        self.visible = [word for name, word in self.words.items() if name not in unseen]
        """What the wildcard matches."""
        self.words[EOF] = END

    def word(self, element: Reference | Literal) -> str:
        return self.words[element.name if isinstance(element, Reference) else self._names[element.text]]

    def all_but(self, complement: Complement) -> list[str]:
        excluded = set()
        for member in complement.members:
            assert isinstance(member, Reference | Literal)
            if isinstance(member, Reference) and not is_token_name(member.name):
                raise GrammarError(f"~ takes tokens, but {member.name} is a rule", member.location)
            excluded.add(self.word(member))
        return [word for word in self.visible if word not in excluded]

    def _define_literals(self, file: GrammarFile) -> None:
        """A literal in a parser rule that no lexer rule spells becomes a token, and outranks all others."""
        made: list[Definition] = []
        for rule in file.rules.values():
            for element in () if rule.is_lexical else rule.elements():
                if isinstance(element, Literal) and element.text not in self._names:
                    name = self._names[element.text] = f"T__{len(made)}"
                    made.append(
                        Definition(name, element.location, [Alternative((element,), element.location)])
                    )
        self.lexer_rules[:0] = made

    def _numbered(self, assembly: Assembly) -> list[str]:
        names = {number: name for name, number in assembly.numbered.items() if name[0] != "'"}
        for written, number in assembly.numbered.items():
            if written[0] == "'":
                text = read_literal(written, assembly.parser.options["tokenVocab"].location)
                self._names[text] = names.setdefault(number, f"T__{number}")
        return list(names.values())

    def _note_uses(self, rule: Definition, is_open: bool) -> None:
        """A grammar `is_open` if nothing says what its tokens are."""
        for element in rule.elements():
            if isinstance(element, Literal) and element.text not in self._names:
                if not is_open:
                    raise GrammarError(f"no lexer rule is just {element.text!r}", element.location)
                name = self._names[element.text] = f"T__{len(self._names)}"
                self.words[name] = ""
            elif isinstance(element, Reference) and is_token_name(element.name):
                if element.name == EOF or element.name in self.words:
                    continue
                if not is_open:
                    self.notices.append(Notice(self._undefined(element.name), element.location))
                self.words[element.name] = ""

    def _undefined(self, name: str) -> str:
        if any(rule.name == name for rule in self.lexer_rules):
            return f"{name} is a fragment, so the lexer never gives it"
        return f"no lexer rule gives {name}{did_you_mean(name, self.words)}"

    def _choose_words(self) -> None:
        texts = {name: typeable(text) for text, name in self._names.items()}
        taken = {END, *self.words}
        for name in self.words:
            word = texts.get(name, name)
            while word in taken and word != name:
                word = f"'{word}'"
            taken.add(word)
            self.words[name] = word
            if word != name:
                self.aliases[name] = word
        for name, text in texts.items():
            if f"'{text}'" not in taken:
                self.aliases[f"'{text}'"] = self.words[name]


def without_end(rules: Sequence[Rule], start: str, dialect: ReshapingDialect) -> list[Rule]:
    """`EOF` is in no tree, as it is neither a rule nor a word of the input."""
    erased = erase_end(rules, start, END, dialect.new_name)
    dialect.has_variants |= erased != list(rules)
    return [replace(rule, hidden=True) if rule.head.term == END else rule for rule in erased]


def _literal_of(rule: Definition) -> str | None:
    row = rule.alternatives[0].row
    if rule.is_fragment or len(rule.alternatives) > 1 or not row or not isinstance(row[0], Literal):
        return None
    return row[0].text if all(isinstance(element, Predicate) for element in row[1:]) else None


def _commands(rule: Definition, name: str) -> list[Command]:
    return [command for each in rule.alternatives for command in each.commands if command.name == name]


def _gives_itself(rule: Definition) -> bool:
    """Whether the parser may get a token of this rule's own type."""

    def diverts(command: Command) -> bool:
        if command.name == "channel":
            return command.argument not in DEFAULT_CHANNEL
        return command.name in ("skip", "more", "type")

    return not all(any(map(diverts, alternative.commands)) for alternative in rule.alternatives)
