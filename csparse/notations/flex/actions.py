"""What an action does to the row of tokens, as far as its C shows without being run."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from csparse.errors import Location, Source
from csparse.grammar.analysis.source_rules import typeable
from csparse.grammar.core import Notice
from csparse.grammar.matching import Matching
from csparse.memo import Memo
from csparse.notations.flex.macros import Macros, c_tokens, closing
from csparse.notations.flex.patterns import escaped
from csparse.notations.flex.syntax import INITIAL
from csparse.terms import Term

# These are matched against C tokens with one space between each two.
_BEGIN = re.compile(r"BEGIN (?:\( )?(\w+)(?: \))?")
_PUSH = re.compile(r"yy_push_state \( (\w+) (?:, \w+ )?\)")
_POP = re.compile(r"yy_pop_state \( (?:\w+ )?\)")
_LESS = re.compile(r"yyless \( (?:([0-9]{1,9})|yyleng - ([0-9]{1,9})) \)")
_CAST = re.compile(
    r"^(?:\( (?:(?:unsigned|signed|int|char|enum|\w+ : :|\w*token\w*) )+\) |static_cast <.*?> |[\w .>-]+ = (?!=))"
)
_TOKEN = re.compile(r"(?:\w+ : : )*(?:make_(\w+) \(.*\)|(\w+))")
_CALL = re.compile(r"\b([A-Za-z_]\w*) \(")
_COMPLAINT = re.compile(r"\b(?:\w*error|exit|abort|\w*fatal\w*) \(|\b(?:stderr|cerr|throw)\b", re.IGNORECASE)
_FIRST_CHARACTER = ("yytext [ 0 ]", "* yytext", "YYText ( ) [ 0 ]")
_BRANCHES = {"if", "else", "switch", "while", "for", "do"}
_STEERING = {"BEGIN", "REJECT", "goto", "input", "unput", "yyinput", "yyless", "yymore", "yyterminate"}
_STEERING |= {
    "yy_pop_state",
    "yy_push_state",
    "yy_switch_to_buffer",
    "yypop_buffer_state",
    "yypush_buffer_state",
}
_HARMLESS = {"if", "while", "for", "switch", "sizeof", "strlen", "strdup", "atoi", "atof", "step", "lines"}
_HARMLESS |= {"break", "continue", "YY_BREAK"}


@dataclass
class Action:
    """By default it skips the text."""

    words: tuple[Term, ...] = ()
    """The token that it returns; or several, if C would choose."""
    returns_character: bool = False
    moves: list[tuple[str, str]] = field(default_factory=list)
    """`begin`, `push` or `pop`, each with its start condition."""
    kept: slice | None = None
    """The part of the match that `yyless` leaves."""
    joins_next: bool = False
    """`yymore`."""
    ends: bool = False
    rejects: bool = False
    obstacle: str | None = None
    """Why there is no telling what it does."""

    @property
    def returns_token(self) -> bool:
        return bool(self.words) or self.returns_character


class _Unknown(Exception):
    """The message says what would have to be run."""


def character_word(character: str, dialect: Matching) -> tuple[Term, ...]:
    return dialect.readings(f"'{typeable(character)}'")


class ActionReader:
    def __init__(
        self,
        source: Source,
        conditions: Collection[str],
        tokens: Collection[str],
        end: str | None,
        dialect: Matching,
    ) -> None:
        self.source, self.conditions, self.tokens, self.dialect = source, conditions, tokens, dialect
        self.ends = {"0", "EOF", "YYEOF", "YY_NULL", end}
        self.macros = Macros(source.text, {*conditions, *tokens, *_STEERING, "ECHO"})
        self.functions = Memo(self._function)
        self.notices: list[Notice] = []

    def read(self, code: str, location: Location) -> Action:
        action = Action()
        try:
            doubt = self._follow(self.macros.expanded(c_tokens(code)), action)
        except _Unknown as unknown:
            action = Action(obstacle=str(unknown))
            doubt = f"{unknown}, and no C is run; text that the rule matches cannot be read"
        if doubt:
            self.notices.append(Notice(f"this action {doubt}", location))
        return action

    def _follow(self, tokens: list[str], action: Action) -> str | None:
        """Fill in the action, and give what is doubtful about it."""
        code = " ".join(tokens)
        for name in _CALL.findall(code):
            _refuse_steering(self.functions[name])
        statements = list(_statements(tokens))
        for index, statement in enumerate(statements):
            if statement[0] == "return" or (statement[0] in _BRANCHES and "return" in statement):
                return self._returning(statements[index:], action)
            if statement[0] == "yyterminate":
                action.ends = True
                break
            self._steer(statement, action)
        if _COMPLAINT.search(code):
            action.rejects = True
            return "returns no token, and is taken to report an error"
        calls = [name for name in _CALL.findall(code) if name not in _STEERING | _HARMLESS]
        calls += [each[0] for each in statements if len(each) == 1 and each[0] not in _HARMLESS]
        if calls and not action.ends:
            return f"returns no token, and is taken to skip its text; {calls[0]} is not run"
        return None

    def _steer(self, statement: list[str], action: Action) -> None:
        text = " ".join(statement)
        if move := _BEGIN.fullmatch(text) or _PUSH.fullmatch(text):
            condition = INITIAL if move[1] == "0" else move[1]
            if condition not in self.conditions:
                raise _Unknown(f"begins {condition}, which is not a declared start condition")
            action.moves.append(("begin" if move.re is _BEGIN else "push", condition))
        elif _POP.fullmatch(text):
            action.moves.append(("pop", INITIAL))
        elif less := _LESS.fullmatch(text):
            action.kept = slice(int(less[1])) if less[1] else slice(-int(less[2]) or None)
        elif text == "yymore ( )":
            action.joins_next = True
        else:
            _refuse_steering(statement)

    def _returning(self, statements: Sequence[list[str]], action: Action) -> str | None:
        """The statements from the first that may return."""
        last = next((n for n, each in enumerate(statements) if _always_returns(each)), None)
        if last is None:
            raise _Unknown("returns a token only under a condition")
        tokens = [token for statement in statements[: last + 1] for token in (*statement, ";")]
        _refuse_steering(tokens)
        values = list(dict.fromkeys(self._values(tokens, ())))
        names = [name for value in values if (name := self._name(value)) is not None]
        if len(values) == 1 and (values[0] in _FIRST_CHARACTER or not self.ends.isdisjoint(names)):
            action.returns_character, action.ends = not names, bool(names)
            return None
        for value in values:
            action.words += self._word(value)
        if len(values) > 1:
            return f"chooses among {', '.join(map(str, action.words))}; each is tried"
        if names and names[0] not in self.tokens:
            return f"returns {names[0]}, which is not a token of the grammar"
        return None

    def _values(self, tokens: list[str], inside: tuple[str, ...]) -> Iterator[str]:
        """What is returned. A call to a function of this file stands for all that it returns."""
        for index, token in enumerate(tokens):
            if token == "return":
                for value in _outcomes(tokens[index + 1 : [*tokens, ";"].index(";", index)]):
                    call = _CALL.match(value)
                    body = self.functions[call[1]] if call and call[1] not in inside else []
                    if call and "return" in body:
                        _refuse_steering(body)
                        yield from self._values(body, (*inside, call[1]))
                    else:
                        yield value

    def _function(self, name: str) -> list[str]:
        """The body, if this file defines it."""
        found = re.search(
            rf"^(?:\w[\w \t*]*)?\b{name}\s*\([^()]*\)\s*(?=\{{)", self.source.text, re.MULTILINE
        )
        if found is None or name in _BRANCHES:
            return []
        tokens = c_tokens(self.source.text[found.end() :])
        return tokens[: closing(tokens, 0)]

    def _name(self, value: str) -> str | None:
        found = _TOKEN.fullmatch(value)
        if found is None:
            return None
        name = found[1] or found[2]
        # Bison may put a prefix before the names of tokens.
        bare = name.partition("_")[2]
        return bare if name not in self.tokens and (bare in self.tokens or bare in self.ends) else name

    def _word(self, value: str) -> tuple[Term, ...]:
        if len(value) > 2 and value[0] == value[-1] == "'":
            return character_word(escaped(value, 1)[0].decode(errors="replace"), self.dialect)
        name = self._name(value)
        if name is None or (name not in self.tokens and not name.isupper() and name != "YYerror"):
            raise _Unknown(f"returns {value.replace(' ', '') or 'no value'}")
        # No rule can take the scanner's own error, whatever the rules for recovery say.
        return (name,) if name == "YYerror" else self.dialect.readings(name)


def _refuse_steering(tokens: list[str]) -> None:
    for token in tokens:
        if token in _STEERING:
            raise _Unknown(f"depends on {token}")


def _end_of_statement(tokens: list[str], start: int) -> int:
    if start >= len(tokens) or tokens[start] == "{":
        return closing(tokens, start)
    if tokens[start] in ("if", "while", "for", "switch"):
        end = _end_of_statement(tokens, closing(tokens, start + 1))
        return _end_of_statement(tokens, end + 1) if tokens[end : end + 1] == ["else"] else end
    while start < len(tokens) and tokens[start] != ";":
        start = closing(tokens, start)
    return start + 1


def _statements(tokens: list[str]) -> Iterator[list[str]]:
    """Those of plain blocks too, without their last semicolon."""
    start = 0
    while start < len(tokens):
        end = _end_of_statement(tokens, start)
        statement = tokens[start:end]
        if statement[0] == "do" and statement[-5:] == ["while", "(", "0", ")", ";"]:
            yield from _statements(statement[1:-5])
        elif statement[0] == "{":
            yield from _statements(statement[1:-1])
        elif statement != [";"]:
            yield statement[:-1] if statement[-1] == ";" else statement
        start = end


def _always_returns(statement: list[str]) -> bool:
    if statement[0] != "if":
        return statement[0] == "return"
    start = closing(statement, 1)
    end = _end_of_statement(statement, start)
    branches = statement[start:end], statement[end + 1 :]
    return all(any(map(_always_returns, _statements(branch))) for branch in branches)


def _outcomes(tokens: list[str]) -> Iterator[str]:
    """The values that an expression chooses among, without brackets, casts and assignments."""
    if len(tokens) > 2 and tokens[0] == "(" and closing(tokens, 0) == len(tokens):
        yield from _outcomes(tokens[1:-1])
        return
    text = " ".join(tokens)
    if choice := re.fullmatch(r".*? \? (.+?)(?<! :) : (?!: )(.+)", text):
        yield from _outcomes(c_tokens(choice[1]))
        yield from _outcomes(c_tokens(choice[2]))
    elif cast := _CAST.match(text):
        yield from _outcomes(c_tokens(text[cast.end() :]))
    else:
        yield text
