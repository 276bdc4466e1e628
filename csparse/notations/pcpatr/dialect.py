"""How PC-PATR's values are typed and shown, and its analysed input."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar, Notice, Rule, Word
from csparse.grammar.descriptions.formulas import EITHER, conjunction
from csparse.grammar.descriptions.paths import follow
from csparse.grammar.descriptions.primitives import description_program
from csparse.grammar.descriptions.reasoning import propagate
from csparse.grammar.dialect import Dialect, InputSentence
from csparse.grammar.entries import Described
from csparse.notations.options import ReadOptions
from csparse.notations.pcpatr.chains import APPLY, BEGINS, members_of, mother_of
from csparse.notations.pcpatr.entries import Entries, Entry
from csparse.notations.pcpatr.model import Equation, Item, Statements, describe, equations
from csparse.notations.pcpatr.records import AnalysedWord, RecordReader, is_analysis_file
from csparse.notations.pcpatr.rules import PhraseRules
from csparse.notations.pcpatr.scanner import Scanner
from csparse.notations.pcpatr.structures import StructureReader
from csparse.prolog.program import Program
from csparse.terms import Features, Struct, Term, Var, copy, deref, open_parts


class PcpatrDialect(Dialect):
    def __init__(self, written: Statements, comment: str, options: ReadOptions) -> None:
        self.written = written
        self.comment = comment
        self.characters = options.chars
        self.max_nesting = options.max_nesting
        self._phrase_rules = PhraseRules(written, options)
        self._entries = Entries(written, self._phrase_rules.disjunction)
        order = written.attribute_order or [written.attributes["category"]]
        self.first_attributes = tuple(written.attribute_order)
        self._ranks = {name: rank for rank, name in enumerate(order)}

    def program(self) -> Program:
        program = description_program()
        program.primitives.update(self._phrase_rules.primitives)
        return program

    def served_by(self, helper: str) -> str | None:
        return mother_of(helper)

    def record_reader(self) -> RecordReader:
        return RecordReader(self.written, self.comment, self.max_nesting)

    def rules_with(self, entries: Iterable[Entry], notices: list[Notice]) -> list[Rule]:
        """The grammar's rules, and those of a lexicon."""
        numbered = enumerate(entries, len(self.written.rules) + 1)
        lexical = [rule for number, entry in numbered for rule in self._entries.lower(entry, number, notices)]
        return [*self._phrase_rules.lower(rule.head.name for rule in lexical), *lexical]

    def asked_for(self, grammar: CoreGrammar) -> Iterator[tuple[str, Category]]:
        """A template may be named as a tag is, and give the category."""
        yield from super().asked_for(grammar)
        category = (self.written.attributes["category"],)
        for name, items in self.written.templates.items():
            if any(equation.path == category for equation in equations(items)):
                yield name, Category(name)

    def entries_for(self, described: Described) -> list[Rule]:
        """A flag that names a template applies it."""
        location, templates = self.written.rules[0].location, self.written.templates
        features = {name: str(value) for name, value in described.features.items()}
        given = {name: features.pop(name) for name in list(features) if name.lower() == "lemma"}
        items: list[Item] = [Equation((name,), value, location) for name, value in features.items()]
        items += [item for flag in described.flags for item in templates.get(flag, ())]
        named = [flag for flag in described.flags if flag in templates]
        text = " ".join([*named, *(f"<{name}> = {value}" for name, value in features.items())])
        given[self.written.attributes["lexical"]] = described.word
        entry = Entry((described.word,), described.category.name, given, items, [], text, location)
        return [
            replace(rule, body=(Word(described.terminal), *rule.body[1:]), location=None)
            for rule in self._entries.lower(entry, 0, [])
        ]

    def read_input(self, source: Source, grammar: CoreGrammar) -> Iterator[InputSentence] | None:
        return self._sentences(source, grammar) if is_analysis_file(source) else None

    def _sentences(self, source: Source, grammar: CoreGrammar) -> Iterator[InputSentence]:
        reader = self.record_reader()
        words: list[AnalysedWord] = []
        for word in reader.analyses(source):
            words.append(word)
            if word.ends_sentence:
                yield self._sentence(words, grammar, reader.notices)
                words, reader.notices = [], []
        if words:
            yield self._sentence(words, grammar, reader.notices)

    def _sentence(
        self, words: list[AnalysedWord], grammar: CoreGrammar, notices: list[Notice]
    ) -> InputSentence:
        """A form that comes again with other analyses is a new token, `form#2`."""
        seen: dict[str, list[object]] = {}
        tokens, entries = [], []
        for word in words:
            analyses = [(entry.category, entry.given) for entry in word.entries]
            earlier = seen.setdefault(word.form, [])
            is_new = analyses not in earlier
            if is_new:
                earlier.append(analyses)
            index = earlier.index(analyses)
            tokens.append(f"{word.form}#{index + 1}" if index else word.form)
            if is_new:
                entries += [entry._replace(words=(tokens[-1],)) for entry in word.entries]
        error = next(filter(None, (word.error for word in words)), None)
        try:
            rules = self.rules_with(entries, notices)
        except GrammarError as fault:
            rules, error = grammar.rules, error or fault
        return InputSentence(tokens, replace(grammar, rules=rules, notices=notices), error)

    def read_category(self, source: Source) -> Category:
        scanner = Scanner(source, source.text, self.max_nesting)
        name = scanner.name("a category")
        if not scanner.at_end and not scanner.sees("["):
            raise scanner.unexpected("features in [ ]")
        return Category(name, None if scanner.at_end else self._read_value(scanner))

    def read_value(self, source: Source) -> Term:
        return self._read_value(Scanner(source, source.text, self.max_nesting))

    def _read_value(self, scanner: Scanner) -> Term:
        location, holder = scanner.here, Features()
        items = StructureReader(scanner, self.written).value(("value",), location)
        if not scanner.at_end:
            raise scanner.unexpected("nothing more")
        left = propagate(conjunction(describe(item, holder, EITHER) for item in items), [])
        if left is None:
            raise GrammarError("these features contradict each other", location)
        if left:
            raise GrammarError("a feature here has one plain value", location)
        return copy(follow(holder, ["value"]) or Var(), {})

    def show_value(self, term: Term) -> str:
        term = deref(term)
        if isinstance(term, Struct) and term.name in (APPLY, BEGINS):
            daughters = " ".join(self.show_category(*member) for member in members_of(term))
            return f"equations({daughters or '...'})"
        return self._show(term, ()) if isinstance(term, Features) else super().show_value(term)

    def show_category(self, term: Term, features: Term | None) -> str:
        """The category feature is left out, since it repeats the name."""
        shown = None if features is None else deref(features)
        text = (
            self._show(shown, (self.written.attributes["category"],)) if isinstance(shown, Features) else "[]"
        )
        return self.show_value(term) + ("" if text == "[]" else text)

    def _show(self, root: Features, omitted: tuple[str, ...]) -> str:
        """A shared value is `$1[...]` where it first stands, and `$1` afterwards."""
        sets = [part for part in open_parts([root]) if isinstance(part, Features)]
        uses = Counter([root, *(deref(value) for part in sets for value in part.items.values())])
        tags: dict[Term, str] = {}
        last = len(self._ranks)

        def show(value: Term) -> str:
            value = deref(value)
            if not isinstance(value, Var | Features):
                return self.show_value(value)
            if value in tags:
                return tags[value]
            tag = tags.setdefault(value, f"${len(tags) + 1}") if uses[value] > 1 else ""
            items = value.items if isinstance(value, Features) else {}
            visible = (name for name in items if not name.startswith("$"))
            names = sorted(visible, key=lambda name: (self._ranks.get(name, last), name))
            pairs = [
                f"{name}:{show(items[name])}" for name in names if value is not root or name not in omitted
            ]
            return f"{tag}[{' '.join(pairs)}]"

        return show(root)
