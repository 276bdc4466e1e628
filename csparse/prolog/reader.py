"""Reading terms by operator precedence. An explicit stack lets them nest as deeply as the limit allows."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from csparse.errors import CsparseError, GrammarError, LimitError, Location, Source
from csparse.prolog.literals import BadLiteral, Text, number_value, unquote
from csparse.prolog.operators import Operators
from csparse.prolog.tokens import Kind, Kinds, Tokens
from csparse.terms import NIL, Struct, Term, Var, make_list

MAX_NESTING = 10_000
_NAME, _VARIABLE, _NUMBER, _QUOTED, _STRING, _CODES, _OPENING, _CLOSING, _BAD = Kind
_PAIRS = {"(": ")", "[": "]", "{": "}"}
_ARGUMENTS, _OPERAND, _ITEMS, _TAIL, _GROUP = range(5)


@dataclass(slots=True, eq=False)
class ReadTerm:
    """A clause, with the names of its variables and its place in the source."""

    term: Term
    variables: dict[str, Var]
    _tokens: Tokens
    _first: int
    _last: int
    _starts: dict[int, int]

    @property
    def offset(self) -> int:
        return self._tokens.offsets[self._first]

    @property
    def location(self) -> Location:
        return Location(self._tokens.source, self._tokens.offsets[self._first])

    @property
    def text(self) -> str:
        """The clause as written, on one line, without comments or the full stop."""
        return self._tokens.written(self._first, self._last)

    def singletons(self) -> list[Var]:
        """The variables that stand only once, but for those whose names begin with `_`."""
        uses = Counter(self._tokens.texts[self._first : self._last])
        return [variable for name, variable in self.variables.items() if uses[name] == 1 and name[0] != "_"]

    def locate(self, part: Term) -> Location:
        """Where a part of the term starts. An atom or variable is located where it first stands."""
        index = self._starts.get(id(part), self._first)
        if not isinstance(part, Struct):
            name = part.name if isinstance(part, Var) else str(part)
            spellings = (name, f"'{name}'", f'"{name}"')
            places = range(self._first, self._last)
            index = next((i for i in places if self._tokens.texts[i] in spellings), self._first)
        return self._tokens.source.at(self._tokens.offsets[index])


def read_terms(
    source: Source | Tokens, operators: Operators | None = None, max_nesting: int = MAX_NESTING
) -> Iterator[ReadTerm]:
    """Each clause in turn. `:- op(...)` changes `operators` and is passed on like any other clause."""
    reader = _Reader(source if isinstance(source, Tokens) else Tokens(source), operators, max_nesting)
    while reader.tokens.texts[reader.index]:
        clause = reader.read(needs_stop=True)
        term = clause.term
        if term == "end_of_file":
            return
        if type(term) is Struct and term.name == ":-" and len(term.args) == 1:
            for goal in operands(term.args[0], ","):
                if type(goal) is Struct and goal.name == "op" and len(goal.args) == 3:
                    reader.operators.declare(goal, clause.locate(goal))
        yield clause


def read_term(source: Source, operators: Operators | None = None, max_nesting: int = MAX_NESTING) -> ReadTerm:
    """The one term that a text holds. Its full stop is optional."""
    reader = _Reader(Tokens(source), operators, max_nesting)
    clause = reader.read(needs_stop=False)
    if reader.tokens.texts[reader.index]:
        raise reader.error("expected only one term", reader.index)
    return clause


def operands(term: Term, *names: str) -> list[Term]:
    """The parts of a term that is joined by these infix operators, from left to right."""
    found, todo = [], [term]
    while todo:
        term = todo.pop()
        while type(term) is Var and term.ref is not None:
            term = term.ref
        if type(term) is Struct and term.name in names and len(term.args) == 2:
            todo += term.args[::-1]
        else:
            found.append(term)
    return found


class _Reader:
    def __init__(self, tokens: Tokens, operators: Operators | None, max_nesting: int) -> None:
        self.tokens = tokens
        self.operators = operators or Operators()
        self.max_nesting = max_nesting
        self.kinds = Kinds()
        self.index = 0
        self.first = 0

    def read(self, needs_stop: bool) -> ReadTerm:
        """One loop, since calls would double the time that a large lexicon takes.

        A frame of the stack is a term that still lacks a part: its kind, name, parts so far and first token,
        and then the `limit` on priority and the `separators` that hold around it.
        """
        texts, layouts, kinds = self.tokens.texts, self.tokens.layouts, self.kinds
        prefix, infix, postfix = self.operators.prefix, self.operators.infix, self.operators.postfix
        i = self.first = self.index
        variables: dict[str, Var] = {}
        starts: dict[int, int] = {}
        stack: list[tuple[int, str, list[Term], int, int, tuple[str, ...]]] = []
        limit = 1200
        separators: tuple[str, ...] = ()
        term: Any
        while True:
            # An operand.
            if len(stack) > self.max_nesting:
                cause = f"terms are nested more than {self.max_nesting:,} deep; raise --max-nesting"
                raise LimitError(cause, self.tokens.source.at(self.tokens.offsets[i]))
            start, token = i, texts[i]
            kind = kinds[token]
            i += 1
            if kind is _OPENING and (token == "(" or texts[i] != _PAIRS[token]):
                stack.append((_ITEMS if token == "[" else _GROUP, token, [], start, limit, separators))
                limit, separators = 1200, (",", "|") if token == "[" else ()
                continue
            if kind is _VARIABLE:
                term = variables.get(token)
                if term is None:
                    term = Var(token)
                    if token != "_":
                        variables[token] = term
            elif kind is _NAME or kind is _QUOTED or kind is _OPENING:
                if kind is _OPENING:
                    term = token + texts[i]
                    i += 1
                elif token == "." and self.tokens.is_end(start):
                    raise self.unexpected(start, "a term")
                else:
                    term = sys.intern(token if kind is _NAME else self.literal(start))
                if texts[i] == "(" and not layouts[i]:
                    i += 1
                    if texts[i] != ")":
                        stack.append((_ARGUMENTS, term, [], start, limit, separators))
                        limit, separators = 1200, (",",)
                        continue
                    i += 1
                    term = Struct(term, ())
                elif token in prefix:
                    if token == "-" and kinds[texts[i]] is _NUMBER and not layouts[i]:
                        term = -self.literal(i)
                        i += 1
                    elif self.has_operand(i, prefix[token].right):
                        stack.append((_OPERAND, token, [], start, limit, separators))
                        limit = min(limit, prefix[token].right)
                        continue
            else:
                term = self.literal(start)
            priority = 0

            # Operators after it, and the frames that it completes.
            while True:
                token = texts[i]
                if token != ")" and token not in separators:
                    name = self.literal(i) if token[:1] == "'" and token != "','" else token
                    operator = infix.get(name)
                    if name in postfix and not (operator and self.has_operand(i + 1, operator.right)):
                        operator = postfix[name]
                        if operator.priority <= limit and priority <= operator.left:
                            term, priority = Struct(name, (term,)), operator.priority
                            starts[id(term)] = start
                            i += 1
                            continue
                    elif operator and operator.priority <= limit and priority <= operator.left:
                        stack.append((_OPERAND, name, [term], start, limit, separators))
                        limit = operator.right
                        i += 1
                        break
                if not stack:
                    if not self.tokens.is_end(i) and (needs_stop or token):
                        raise self.unexpected(i, "an operator or a full stop")
                    self.index = i + 1
                    return ReadTerm(term, variables, self.tokens, self.first, i, starts)
                frame, name, parts, start, outer_limit, outer_separators = stack[-1]
                parts.append(term)
                if frame == _OPERAND:
                    priority = min((infix if len(parts) == 2 else prefix)[name].priority, outer_limit)
                    term = Struct(name, tuple(parts))
                else:
                    i += 1
                    priority = 0
                    if token == "," and frame != _TAIL:
                        break
                    if frame == _ARGUMENTS and token == ")":
                        term = Struct(name, tuple(parts))
                    elif frame == _ITEMS and token == "|":
                        stack[-1] = (_TAIL, *stack[-1][1:])
                        break
                    elif token != _PAIRS.get(name) or frame == _ARGUMENTS:
                        closing = ")" if frame == _ARGUMENTS else _PAIRS[name]
                        more = "a comma" if frame in (_ARGUMENTS, _ITEMS) else "an operator"
                        raise self.unexpected(i - 1, f"{more} or {closing}")
                    elif name == "[":
                        tail = parts.pop() if frame == _TAIL else NIL
                        term = make_list(parts, tail)
                    elif name == "{":
                        term = Struct("{}", (term,))
                stack.pop()
                limit, separators = outer_limit, outer_separators
                starts[id(term)] = start

    def has_operand(self, index: int, limit: int) -> bool:
        """Whether a term starts here, so that the operator before it is not a plain atom."""
        if not self.starts_term(index):
            return False
        texts, operators = self.tokens.texts, self.operators
        token = texts[index]
        if token not in operators.infix or (texts[index + 1] == "(" and not self.tokens.layouts[index + 1]):
            return True
        if texts[index - 1] in operators.keywords:
            return False
        if token in operators.prefix:
            return operators.prefix[token].priority <= limit
        following = texts[index + 1]
        if following in operators.infix and following not in operators.prefix and texts[index + 2] != "(":
            return self.starts_term(index + 2) or not self.starts_term(index + 1)
        return not self.starts_term(index + 1)

    def starts_term(self, index: int) -> bool:
        return self.kinds[self.tokens.texts[index]] is not _CLOSING and not self.tokens.is_end(index)

    def literal(self, index: int) -> Any:
        token = self.tokens.texts[index]
        kind = self.kinds[token]
        if kind is _CLOSING or kind is _BAD:
            raise self.unexpected(index, "a term")
        try:
            if kind is _NUMBER:
                return number_value(token)
            text = unquote(token)
        except BadLiteral as bad:
            raise GrammarError(
                str(bad), self.tokens.source.at(self.tokens.offsets[index] + bad.offset)
            ) from None
        return text if kind is _QUOTED else Text(text) if kind is _STRING else make_list(map(ord, text))

    def unexpected(self, index: int, expected: str) -> CsparseError:
        texts = self.tokens.texts
        token = texts[index]
        for earlier in range(self.first, index + 1):
            text = texts[earlier]
            # A stray quote pairs with one much later, and the error shows only there.
            if ("\n" in text and self.kinds[text] is not _NUMBER) or text in ("'", '"', "`", "‘", "“", "„"):
                return self.error("this quote is not closed", earlier)
        if token == "/*":
            return self.error("this comment is not closed", index)
        if not token:
            return self.error(f"expected {expected}, but the text ends", max(index - 1, 0))
        if self.kinds[token] is _BAD:
            return self.error(f"unexpected character U+{ord(token):04X}", index)
        if expected != "a term":
            if token in self.operators.infix and token not in ",|":
                return self.error(f"operator priority clash at {token}; add brackets", index)
            if token == "(" and self.kinds[texts[index - 1]] is _VARIABLE:
                return self.error(f"{texts[index - 1]} is a variable, so it cannot have arguments", index - 1)
            if token == "{" and not self.tokens.layouts[index]:
                return self.error("expected an operator before {; dicts are not supported", index)
        found = "a full stop" if self.tokens.is_end(index) else token[:40]
        return self.error(f"expected {expected}, found {found}", index)

    def error(self, cause: str, index: int) -> CsparseError:
        return GrammarError(cause, self.tokens.source.at(self.tokens.offsets[index]))
