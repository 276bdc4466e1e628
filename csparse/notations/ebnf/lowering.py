"""From right sides with operators to plain rules, with one hidden helper for each state of an automaton.

A row of daughters has one path through the automaton, so the helpers add no ambiguity. For parsing they recurse
to the left, which keeps a chart small. For LL and LR tests they recurse to the right, which puts off every choice.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from csparse.errors import LimitError
from csparse.grammar.analysis.source_rules import SourceRules
from csparse.grammar.core import Category, CoreGrammar, Notice, Omission, Rule, Word
from csparse.input.lexer import Lexer
from csparse.notations.ebnf.alphabet import AlphabetDialect
from csparse.notations.ebnf.automata import Compiler, Dfa, Label
from csparse.notations.ebnf.expressions import (
    Alternative,
    Chain,
    Characters,
    Choice,
    Except,
    Expression,
    Name,
    Terminal,
    names_in,
    parts_of,
)
from csparse.notations.options import ReadOptions

Body = tuple[Label | int, ...]
"""A number stands for the helper of that state."""

_HEAD = -1
_MOST_COPIES = 16
"""Without a limit, the rules of `a{0,1000}` would have half a million symbols."""


def lower(
    alternatives: Sequence[Alternative],
    start: str,
    options: ReadOptions,
    notices: list[Notice],
    aliases: Mapping[str, str] | None = None,
    caseless: Mapping[str, str] | None = None,
    dialect_type: type[AlphabetDialect] = AlphabetDialect,
    lexer: Lexer | None = None,
) -> CoreGrammar:
    dialect = dialect_type(options.chars, (alternative.body for alternative in alternatives))
    dialect.lexer = lexer
    dialect.aliases.update(aliases or {})
    dialect.caseless.update(caseless or {})
    by_head: dict[str, list[int]] = {}
    for index, alternative in enumerate(alternatives):
        by_head.setdefault(alternative.head, []).append(index)
    bodies = {head: Choice(tuple(alternatives[n].body for n in indexes)) for head, indexes in by_head.items()}
    rows = [_row(alternative.body) for alternative in alternatives]
    automata: dict[int, Dfa] = {}
    overlapping: list[Alternative] = []
    for indexes in by_head.values():
        if any(rows[index] is None for index in indexes):
            # A row of daughters that several alternatives allow belongs to one: a plain one if possible.
            order = sorted(indexes, key=lambda index: rows[index] is None)
            compiler = Compiler(bodies, dialect.members, options)
            try:
                dfa = compiler.compile([alternatives[n].body for n in order])
            except LimitError as error:
                raise LimitError(error.cause, alternatives[order[-1]].location) from None
            overlapping += [alternatives[order[rank]] for rank in sorted(compiler.overlapping)[:1]]
            automata.update({n: dfa.only(rank) for rank, n in enumerate(order) if rows[n] is None})

    rules: list[Rule] = []
    written: list[Rule] = []
    for index, (alternative, row) in enumerate(zip(alternatives, rows, strict=True)):
        for made, shape in ((rules, _left_recursive), (written, _right_recursive)):
            shapes = shape(automata[index]) if row is None else {_HEAD: [row]}
            made += _rules(shapes, alternative, index + 1, dialect)
        if row is None and not automata[index].moves:
            notices.append(Notice("this alternative adds nothing to the others", alternative.location))
        if len(rules) > options.max_rules:
            cause = f"the operators make over {options.max_rules:,} rules; raise --max-rules"
            raise LimitError(cause, alternative.location)
    inlined = []
    for alternative in alternatives:
        for exception in _exceptions(alternative.body):
            inlined += [(alternative.head, name) for name in names_in(exception)]
            notices += [
                Notice(f"no rule defines {name}, so it excludes nothing", exception.location)
                for name in names_in(exception.excluded)
                if name not in by_head and name not in names_in(exception.part)
            ]
    dialect.written = SourceRules(
        written, boundaries=[chr(code) for code in dialect.boundaries], inlined=inlined
    )
    omissions = [
        Omission(
            f"the operators of {each.head} match some row of daughters in two ways, which gives one parse",
            each.location,
            keeps_sentences=True,
            category=each.head,
        )
        for each in overlapping
    ]
    if not options.chars and lexer is None:
        omissions += _characters_as_words(alternatives)
    return CoreGrammar(rules, Category(start), dialect, notices=notices, omissions=omissions)


def _characters_as_words(alternatives: Sequence[Alternative]) -> list[Omission]:
    for alternative in alternatives:
        for part in parts_of(alternative.body):
            if isinstance(part, Characters) or (isinstance(part, Terminal) and part.word.isspace()):
                message = "this rule describes characters, but the input is split into words; give --chars"
                return [Omission(message, alternative.location)]
    return []


def _exceptions(expression: Expression) -> Iterator[Except]:
    return (part for part in parts_of(expression) if isinstance(part, Except))


def _row(expression: Expression) -> Body | None:
    """The daughters of an expression without operators."""
    parts = [part for part in parts_of(expression) if not isinstance(part, Chain)]
    labels = tuple(part for part in parts if isinstance(part, Name | Terminal))
    return labels if len(labels) == len(parts) else None


def _left_recursive(dfa: Dfa) -> dict[int, list[Body]]:
    """A helper derives the daughters that lead to its state."""
    shapes: dict[int, list[Body]] = {_HEAD: [(state,) for state in dfa.accepts], 0: [()]}
    for state, moves in enumerate(dfa.moves):
        for label, target in moves.items():
            shapes.setdefault(target, []).append((state, label))
    return shapes


def _right_recursive(dfa: Dfa) -> dict[int, list[Body]]:
    """A helper derives the daughters that lead from its state to the end."""
    shapes: dict[int, list[Body]] = {_HEAD: [(0,)] if dfa.moves else []}
    for state, moves in enumerate(dfa.moves):
        shapes[state] = [*([()] if state in dfa.accepts else []), *moves.items()]
    return shapes


def _rules(
    shapes: Mapping[int, Sequence[Body]], alternative: Alternative, number: int, dialect: AlphabetDialect
) -> list[Rule]:
    """A helper with one rule gives way to that rule's right side."""
    categories = {_HEAD: Category(alternative.head)}
    helpers, rules = [_HEAD], []
    uses = Counter(part for bodies in shapes.values() for body in bodies for part in body)
    for helper in helpers:
        for body in shapes[helper]:
            symbols: list[Category | Word] = []
            todo, copies = list(reversed(body)), 0
            while todo:
                part = todo.pop()
                if not isinstance(part, int):
                    symbols.append(Category(part.text) if isinstance(part, Name) else Word(part.word))
                elif len(shapes[part]) == 1 and (uses[part] == 1 or copies < _MOST_COPIES):
                    copies += uses[part] > 1
                    todo.extend(reversed(shapes[part][0]))
                else:
                    if part not in categories:
                        categories[part] = Category(dialect.new_name(alternative.head))
                        helpers.append(part)
                    symbols.append(categories[part])
            rule = Rule(categories[helper], tuple(symbols), alternative.location, number=number)
            rule.hidden, rule.text = helper != _HEAD, alternative.text
            rules.append(rule)
    return rules
