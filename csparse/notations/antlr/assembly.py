"""From the files of a grammar to one parser and one lexer: `import`, `tokenVocab`, and a lexer that the user names."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from csparse.errors import GrammarError, Source
from csparse.notations.antlr.elements import Definition, GrammarFile, Reference
from csparse.notations.antlr.syntax import parse_file
from csparse.notations.options import ReadOptions

_TOKENS_LINE = re.compile(r"^(.+?) *= *([0-9]+) *$", re.MULTILINE)


class Assembly(NamedTuple):
    parser: GrammarFile
    lexer: GrammarFile | None
    """The same as `parser` in a combined grammar."""
    numbered: dict[str, str]
    """From a .tokens file, in place of a lexer: the number of each name, and of each literal as it is written."""

    @property
    def parser_rules(self) -> dict[str, Definition]:
        return {name: rule for name, rule in self.parser.rules.items() if not rule.is_lexical}


def assemble(source: Source, options: ReadOptions) -> Assembly:
    files = _Files(options)
    assembly = _assembled(source, files)
    for unused in files.unused:
        name = parse_file(unused, options).name
        raise GrammarError(
            f"{name.name} was given with --lexicon, but the grammar does not ask for it", name.location
        )
    return assembly


def _assembled(source: Source, files: _Files) -> Assembly:
    parser = files.whole(source)
    if all(rule.is_lexical for rule in parser.rules.values()):
        hint = "; give the parser grammar that names it in tokenVocab" if parser.kind == "lexer" else ""
        raise GrammarError(f"{parser.name.name} has no parser rules{hint}", parser.name.location)
    if any(rule.is_lexical for rule in parser.rules.values()):
        return Assembly(parser, parser, {})
    vocabulary = parser.options.get("tokenVocab")
    if vocabulary is None and files.unused:
        return Assembly(parser, files.whole(files.unused.pop(0)), {})
    if vocabulary is None:
        return Assembly(parser, parser if parser.kind == "combined" else None, {})
    found = files.vocabulary(vocabulary)
    if found.name.endswith(".tokens"):
        return Assembly(parser, None, dict(_TOKENS_LINE.findall(found.text)))
    lexer = files.whole(found)
    if lexer.kind == "parser":
        raise GrammarError(f"{vocabulary.name} is a parser grammar, so it has no tokens", vocabulary.location)
    return Assembly(parser, lexer, {})


class _Files:
    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.unused = list(options.lexicons)
        """The files that the user named and that nothing has asked for yet."""

    def find(self, name: Reference, *candidates: str) -> Source | None:
        for candidate in candidates:
            for source in self.options.lexicons:
                if os.path.basename(source.name) == candidate:
                    self.unused = [other for other in self.unused if other is not source]
                    return source
        for candidate in candidates:
            try:
                return self.options.include(candidate, name.location)
            except GrammarError as error:
                # A fault inside a file has a place of its own.
                if error.location != name.location:
                    raise
        return None

    def vocabulary(self, name: Reference) -> Source:
        # The lexer that ANTLR makes of a combined grammar X is called XLexer.
        names = [f"{name.name}.g4", f"{name.name.removesuffix('Lexer')}.g4"]
        own = os.path.basename(name.location.source.name)
        found = self.find(name, *[each for each in names if each != own], f"{name.name}.tokens")
        if found is None and self.unused:
            return self.unused.pop(0)
        if found is None:
            cause = f"the lexer {name.name}.g4 is not beside this file; name it with --lexicon"
            raise GrammarError(cause, name.location)
        return found

    def whole(self, source: Source) -> GrammarFile:
        """A file with all that it imports, depth first. The first definition of a rule wins."""
        root = parse_file(source, self.options)
        seen, todo = {root.name.name}, root.imports[::-1]
        while todo:
            name = todo.pop()
            if name.name in seen:
                continue
            seen.add(name.name)
            found = self.find(name, f"{name.name}.g4", f"{name.name}.g")
            if found is None:
                cause = f"the imported {name.name}.g4 is not beside this file; name it with --lexicon"
                raise GrammarError(cause, name.location)
            imported = parse_file(found, self.options)
            if root.kind not in (imported.kind, "combined"):
                cause = f"a {root.kind} grammar cannot import the {imported.kind} grammar {name.name}"
                raise GrammarError(cause, name.location)
            root.tokens += imported.tokens
            root.channels += imported.channels
            root.modes += imported.modes
            root.rules |= {key: rule for key, rule in imported.rules.items() if key not in root.rules}
            todo += imported.imports[::-1]
        return root
