"""From the terminals of a Lark grammar to its lexer."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from lark import Token, Tree
from lark.exceptions import LarkError
from lark.lexer import Pattern
from lark.load_grammar import Grammar, PrepareLiterals, TerminalTreeToPattern, nr_deepcopy_tree

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.dialect import Dialect
from csparse.notations.lark.lexer import LarkLexer, Terminal
from csparse.notations.lark.loading import find_name
from csparse.notations.lark.regexes import Regex


class Use(NamedTuple):
    """A terminal in a rule."""

    definition: str | Tree[Token]
    """Its name, or else the literal or range."""
    word: str | None
    """What the lowered rules call it. None if that depends on the text."""
    location: Location


def lexer_for(grammar: Grammar, uses: Mapping[Any, Use], dialect: Dialect, source: Source) -> LarkLexer:
    defined = {str(name): definition for name, definition in grammar.term_defs}

    @cache
    def named(name: str) -> Terminal:
        tree, priority = defined[name]
        shown = "%ignore" if name.startswith("__IGNORE_") else name
        return _terminal(shown, tree, priority, _definition_of(shown, source))

    terminals, declared = [], []
    for definition, word, location in uses.values():
        if not isinstance(definition, str):
            written = "..".join(map(str, definition.children))
            terminals.append(_terminal(written, definition, 0, location)._replace(word=word))
        elif defined[definition][0] is None:
            declared.append(definition)
        else:
            terminals.append(named(definition)._replace(word=word))
    # A literal in a rule is the terminal that is defined as it, if there is one, and has its priority.
    best: dict[tuple[str, str | None], Terminal] = {}
    for terminal in sorted(terminals, key=lambda each: -each.priority):
        best.setdefault((terminal.regex.pattern, terminal.word), terminal)
    terminals = [*best.values(), *(named(str(name))._replace(is_ignored=True) for name in grammar.ignore)]
    names = {each.word for each in terminals if each.word is not None and each.string is None}
    names.update(declared, (use.definition for use in uses.values() if isinstance(use.definition, str)))
    names -= {each.string for each in terminals}
    if declared:
        from csparse.notations.lark.indentation import IndentingLexer, layout_of

        if layout := layout_of(declared, terminals):
            return IndentingLexer(terminals, names, dialect, layout)
    return LarkLexer(terminals, names, dialect)


def _definition_of(name: str, source: Source) -> Location:
    found = re.search(rf"^[ \t]*({re.escape(name)})(?:\.-?\d+)?[ \t]*[:→]", source.text, re.MULTILINE)
    return source.at(found.start(1)) if found else find_name(source, name)


def _terminal(name: str, tree: Tree[Token], priority: int, location: Location) -> Terminal:
    try:
        copied = nr_deepcopy_tree(Tree("value", [tree]))  # type: ignore[no-untyped-call]
        pattern: Pattern = (PrepareLiterals() * TerminalTreeToPattern()).transform(copied)
        regex = Regex(pattern.to_regexp())
        # The order in which Lark's own lexer tries terminals.
        rank = (-priority, -pattern.max_width, -len(pattern.value), name)
    except (LarkError, ValueError, AssertionError, ImportError) as error:
        cause = str(getattr(error, "orig_exc", error)).partition("\n")[0]
        raise GrammarError(f"{name} is not a valid pattern: {cause}", location) from None
    if regex.may_be_empty:
        raise GrammarError(f"{name} matches the empty text, which no token may", location)
    return Terminal(name, regex, pattern.value if pattern.type == "str" else None, priority, rank)
