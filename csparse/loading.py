"""Finding a grammar, and the reader for its notation."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from csparse.errors import CsparseError, GrammarError, Location, Source, UsageError
from csparse.files import clean_text, read_source
from csparse.grammar.core import Category, CoreGrammar, Notice
from csparse.grammar.vocabulary import did_you_mean, near_matches
from csparse.notations import Reader, notation_names, reader_for
from csparse.notations.options import ReadOptions
from csparse.terms import Struct, most_general
from encoders.budget import Budget

_PACKAGE = Path(__file__).parent
# A wheel has the examples inside the package, and a checkout beside it.
_BUNDLED = _PACKAGE / "grammars" if (_PACKAGE / "grammars").is_dir() else _PACKAGE.parent / "grammars"
_NOT_GRAMMARS = {".suite", ".lex", ".ana", ".md", ""}
_COMMENT_MARKS = "#%;|/*(<!->) "

DEFAULT_MAX_NESTING, DEFAULT_MAX_RULES = ReadOptions.max_nesting, ReadOptions.max_rules


def bundled_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_BUNDLED.glob("*/*")) if path.suffix not in _NOT_GRAMMARS}


def bundled_grammars() -> list[tuple[str, Path, str]]:
    """Each example's name, its file, and the comment on its first line."""
    return [
        (name, path, read_source(path).text.partition("\n")[0].lstrip(_COMMENT_MARKS).rstrip("*/)-> "))
        for name, path in bundled_paths().items()
    ]


def names_a_notation(path: str) -> bool:
    return Path(path).suffix[1:].lower() in notation_names()


def find_grammar(name: str | os.PathLike[str]) -> Path:
    """A file of that name, or else the bundled example."""
    path = Path(name)
    if name == "-" or len(path.parts) != 1 or (os.path.exists(path) and not os.path.isdir(path)):
        return path
    bundled = bundled_paths()
    if path.stem in bundled and path.suffix in ("", bundled[path.stem].suffix):
        return bundled[path.stem]
    if path.suffix or os.path.exists(path):
        return path
    hint = "".join(f" Did you mean {match}?" for match in near_matches(path.name, bundled)[:1])
    raise UsageError(
        f"there is no file or bundled grammar called {path}.{hint} `csparse grammars` lists them"
    )


@dataclass
class Recipe:
    """All that a grammar is made from, so that another process can make it again without the files."""

    source: Source
    notation: str | None = None
    start: str | None = None
    lexicons: tuple[Source, ...] = ()
    chars: bool = False
    codes: bool = False
    max_nesting: int = ReadOptions.max_nesting
    max_rules: int = ReadOptions.max_rules
    included: dict[str, Source] = field(default_factory=dict)
    tolerant: bool = False

    def has_text_of(self, other: Recipe) -> bool:
        """Whether the two differ at most in what their files are called."""

        def contents(recipe: Recipe) -> object:
            sources = (recipe.source, *recipe.lexicons, *recipe.included.values())
            files = [(Path(source.name).suffix.lower(), source.text) for source in sources]
            return files, len(recipe.lexicons), recipe.notation, recipe.start, recipe.chars, recipe.codes

        return contents(self) == contents(other)

    def build(self, budget: Budget, read_file: Callable[[str], Source] = read_source) -> CoreGrammar:
        def include(name: str, location: Location) -> Source:
            path = os.path.normpath(os.path.join(os.path.dirname(location.source.name), name))
            if path not in self.included:
                if not os.path.isfile(path):
                    raise GrammarError(f"cannot read {path}: there is no such file", location)
                try:
                    self.included[path] = read_file(path)
                except CsparseError as error:
                    raise type(error)(error.cause, error.location or location) from None
            return self.included[path]

        options = ReadOptions(
            "",
            include,
            budget,
            lexicons=self.lexicons,
            start=self.start,
            chars=self.chars or self.codes,
            codes=self.codes,
            tolerant=self.tolerant,
            max_nesting=self.max_nesting,
            max_rules=self.max_rules,
        )
        grammar = self._read(options)
        budget.check()
        grammar.dialect.characters |= options.chars
        return grammar if self.start is None else with_start(grammar, self.start)

    def _read(self, options: ReadOptions) -> CoreGrammar:
        wanted = (self.notation or Path(self.source.name).suffix).lower().lstrip(".")
        found = None if wanted in ("", "txt") else reader_for(wanted)
        if found is None and self.notation not in (None, "txt", "auto"):
            raise UsageError(f"there is no notation {self.notation}; there are {', '.join(notation_names())}")
        if found is None:
            return self._read_detected(options)
        try:
            return self._read_as(*found, options)
        except GrammarError as error:
            from csparse.detection import foreign_format

            # Lemon and Happy share yacc's extension, and GOLD shares PC-PATR's.
            if name := foreign_format(self.source.text):
                cause = f"{error.cause}; this looks like {name}, which csparse does not read"
                raise GrammarError(cause, error.location) from None
            if "--notation" not in error.cause and (other := self._other_notation(found[0], options)):
                cause = f"{error.cause}; the file can be read if you give --notation {other}"
                raise GrammarError(cause, error.location) from None
            raise

    def _other_notation(self, failed: Reader, options: ReadOptions) -> str | None:
        """The one that the text looks like, if it does read as that."""
        from csparse.detection import detect_notation

        guess = detect_notation(self.source.text)
        found = None if guess is None else reader_for(guess)
        if found is None or found[0] == failed:
            return None
        try:
            self._read_as(*found, options)
        except CsparseError:
            return None
        return guess

    def _read_as(self, reader: Reader, notation: str, options: ReadOptions) -> CoreGrammar:
        grammar = reader.read(self.source, replace(options, notation=notation))
        if reader.takes_lexicons:
            return grammar
        for lexicon in self.lexicons:
            cause = f"{lexicon.name} is not used: a .{notation} grammar has its words in its own file"
            grammar.notices.insert(0, Notice(cause))
        return grammar

    def _read_detected(self, options: ReadOptions) -> CoreGrammar:
        from csparse.detection import detect_notation

        if not self.source.text.strip():
            raise GrammarError("the file is empty", self.source.at(0))
        self._refuse_foreign(Path(self.source.name).suffix.lower().lstrip("."))
        guess = detect_notation(self.source.text)
        found = None if guess is None else reader_for(guess)
        if found is None:
            cause = f"no notation fits this file; name one with --notation: {', '.join(notation_names())}"
            raise GrammarError(cause, self.source.at(0))
        self.notation = guess
        try:
            return self._read_as(*found, options)
        except GrammarError as error:
            hint = f"read as {guess} (name another notation with --notation)"
            raise GrammarError(f"{hint}: {error.cause}", error.location) from None

    def _refuse_foreign(self, extension: str) -> None:
        from csparse.detection import foreign_format

        if name := foreign_format(self.source.text, extension):
            cause = f"this looks like {name}, which csparse does not read; if it is not, give --notation"
            raise GrammarError(cause, self.source.at(0))


def with_start(grammar: CoreGrammar, text: str) -> CoreGrammar:
    """The grammar with another start. A bare name stands for the category of that name with any arguments."""
    source = Source("--start", clean_text(text))
    category = grammar.dialect.read_category(source)
    heads = [rule.head for rule in grammar.rules if not rule.hidden]
    heads += [
        symbol for rule in grammar.gapping_rules for symbol in rule.left if isinstance(symbol, Category)
    ]
    if isinstance(category.term, str) and all(head.key != category.key for head in heads):
        namesake = next((head.term for head in heads if head.name == category.name), None)
        if isinstance(namesake, Struct):
            category = Category(most_general(namesake), category.features)
    start = grammar.dialect.as_start(category, grammar)
    if start.key not in grammar.rules_by_key and all(head.key != start.key for head in heads):
        hint = did_you_mean(category.key, {head.key for head in heads})
        raise UsageError(f"no rule defines {category.key}{hint}", source.at(0))
    return replace(grammar, start=start)
