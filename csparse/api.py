"""The Python interface: `load` a grammar, then ask it what the commands ask."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack

from csparse.errors import GrammarError, Source, UsageError
from csparse.files import MAX_FILE_SIZE, clean_text, read_source
from csparse.grammar.analysis.undefined import undefined
from csparse.grammar.core import CoreGrammar
from csparse.input.formats import Record, format_for
from csparse.input.reading import Sentence, read_sentence
from csparse.interpreter import building
from csparse.loading import Recipe, find_grammar
from csparse.queries.parsing import Result, unread
from csparse.queries.requests import Request, answer
from csparse.queries.results import public_errors
from csparse.settings import Settings
from encoders.budget import Budget, Stopped

if TYPE_CHECKING:
    from csparse.queries.covering import Cover
    from csparse.queries.explain.chart import Chart
    from csparse.queries.explain.results import Explanation
    from csparse.queries.generation import Sentences
    from csparse.queries.reports import AmbiguityReport, CheckReport, Comparison, Witness
    from csparse.queries.suites import SuiteReport

FilePath: TypeAlias = str | os.PathLike[str]
_Analysed: TypeAlias = tuple["Grammar", list[str] | GrammarError]


class LoadOptions(TypedDict, total=False):
    start: str | None
    lexicons: FilePath | Iterable[FilePath]
    chars: bool
    codes: bool
    encoding: str | None
    timeout: float | Budget | None
    max_file_size: int
    tolerant: bool
    max_nesting: int
    max_rules: int


class SearchOptions(TypedDict, total=False):
    timeout: float | Budget | None
    solver: str
    presolve: str
    max_steps: int | None
    max_depth: int
    max_goal_steps: int
    max_words: int
    max_model: int


def load(grammar: FilePath, *, notation: str | None = None, **options: Unpack[LoadOptions]) -> Grammar:
    """Read a grammar file, or the bundled example of that name.

    - `grammar`: a path, or a name that `csparse grammars` lists.
    - `notation`: a file extension such as `"fcfg"`, if the file's own would mislead.
    - `options`: `start` (a category), `lexicons` (paths), `chars` or `codes` (to split input into characters),
      `encoding`, `timeout` and the `max_…` limits.

    >>> csparse.load("telescope", start="NP").count("the man").count
    1
    """
    path = find_grammar(grammar)
    return _load(_reader(options)(str(path)), path, notation, options)


def loads(text: str, notation: str | None = None, **options: Unpack[LoadOptions]) -> Grammar:
    """Read a grammar from a string. `notation` is a file extension such as `"cfg"`; by default it is detected.

    - `text`: the grammar.
    - `options`: as for `load`.

    >>> csparse.loads("S -> 'a' S | 'a'", "cfg").count("a a").count
    1
    """
    return _load(Source("<grammar>", clean_text(text)), None, notation, options)


def _reader(options: LoadOptions) -> Callable[[FilePath], Source]:
    return lambda path: read_source(
        path, options.get("encoding"), options.get("max_file_size", MAX_FILE_SIZE)
    )


def _load(source: Source, path: Path | None, notation: str | None, options: LoadOptions) -> Grammar:
    read = _reader(options)
    lexicons = options.get("lexicons", ())
    paths = [lexicons] if isinstance(lexicons, str | os.PathLike) else lexicons
    rest: dict[str, Any] = {**options, "lexicons": tuple(map(read, paths))}
    budget = _budget(rest.pop("timeout", None))
    recipe = Recipe(
        source, notation, **{k: v for k, v in rest.items() if k not in ("encoding", "max_file_size")}
    )
    with public_errors(), building():
        return Grammar(recipe.build(budget, read), recipe, path)


def _rebuild(recipe: Recipe, path: Path | None, sentence: tuple[Source, int] | None) -> Grammar:
    with building():
        grammar = Grammar(recipe.build(Budget()), recipe, path)
    if sentence is None:
        return grammar
    return next(islice(grammar.read_input(sentence[0]) or (), sentence[1], None))[0]


def _or_raise(analysed: _Analysed) -> tuple[Grammar, list[str]]:
    grammar, tokens = analysed
    if isinstance(tokens, GrammarError):
        raise tokens
    return grammar, tokens


def _each(texts: str | Iterable[str] | None) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts or ())


def _budget(timeout: float | Budget | None) -> Budget:
    if isinstance(timeout, Budget):
        return timeout
    if timeout is not None and not timeout >= 0:
        raise UsageError(f"the time limit must be a number of seconds, but is {timeout}")
    return Budget(timeout)


def _search(options: SearchOptions) -> tuple[Settings, Budget]:
    rest: dict[str, Any] = dict(options)
    budget = _budget(rest.pop("timeout", None))
    settings = Settings(**rest)
    budget.max_size = settings.max_model
    return settings, budget


class Grammar:
    """A loaded grammar. Make one with `load` or `loads`."""

    def __init__(
        self, core: CoreGrammar, recipe: Recipe, path: Path | None, sentence: tuple[Source, int] | None = None
    ) -> None:
        self.origin = sentence
        """The input and the place in it of the sentence that gave this grammar its lexicon, if one did."""
        self.core = core
        self.recipe = recipe
        self.path = path
        """Its file, unless it came from a string."""

    @property
    def warnings(self) -> list[str]:
        """What the reader found doubtful."""
        return [str(notice) for notice in self.core.notices if notice.kind != "remark"]

    @property
    def undefined(self) -> list[str]:
        """The categories that the start leads to and that no rule defines."""
        return list(undefined(self.core))

    @property
    def files(self) -> list[Path]:
        """Every file that it was read from."""
        more = [*self.recipe.lexicons, *self.recipe.included.values()]
        return [*filter(None, [self.path]), *(Path(source.name) for source in more)]

    def split(self, sentence: str | Sequence[str]) -> list[str]:
        """A sentence's tokens. A sequence of tokens is taken as it is.

        >>> csparse.load("telescope").split("we saw")
        ['we', 'saw']
        """
        if isinstance(sentence, str):
            return self.core.dialect.split(clean_text(sentence))
        return list(map(self.core.dialect.token, sentence))

    def parse(
        self,
        sentence: Sentence,
        *,
        limit: int | None = None,
        where: str | Iterable[str] = (),
        best: int | None = None,
        minimize: str | Iterable[str] | None = None,
        maximize: str | Iterable[str] | None = None,
        rank: Iterable[tuple[Literal["minimize", "maximize"], str]] = (),
        relax: int = 0,
        predict: bool = False,
        resolve: bool = False,
        fragments: bool = False,
        exact: bool = True,
        input_format: str | None = None,
        trace: Callable[[str], None] | None = None,
        **options: Unpack[SearchOptions],
    ) -> Result:
        """The parses of a sentence. They are solved for as the result is iterated.

        - `sentence`: a string, a sequence of tokens, a `Path` to a whole file, or a `Lattice`.
        - `limit`: the most parses to give.
        - `where`: conditions that a parse must meet, such as `"NP over 2-7"`.
        - `best`: give this many, the most probable first unless another order is asked for.
        - `minimize`, `maximize`: what to order the parses by. `rank` takes pairs of a direction and such a text.
        - `relax`: how many requirements a parse may break.
        - `predict`: propose entries for unknown words.
        - `resolve`: give only the parse that the grammar's own parser generator picks.
        - `fragments`: if nothing parses, find the fewest phrases that cover the input.
        - `exact`: if false, case and punctuation are forgiven.
        - `input_format`: how a string or a file is written, such as `"conllu"`.
        - `trace`: is called with a line of text for each step.
        - `options`: `timeout` in seconds, `solver`, `presolve` and the `max_…` bounds.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> [str(parse) for parse in grammar.parse("n + n")]
        ['(S (S n) + (S n))']
        """
        ranks: list[list[tuple[str, str]]] = [
            [("minimize", text) for text in _each(minimize)],
            [("maximize", text) for text in _each(maximize)],
            [(str(direction), text) for direction, text in rank],
        ]
        if sum(map(bool, ranks)) > 1:
            raise UsageError("give minimize or maximize, not both; rank takes both kinds in their order")
        request = Request(
            limit, _each(where), best, tuple(chain(*ranks)), predict, exact, trace, relax, resolve, fragments
        )
        settings, budget = _search(options)
        with public_errors():
            try:
                read = read_sentence(self.core, sentence, budget, input_format)
            except Stopped as stop:
                return unread(self.core, stop, settings, budget)
        return answer(self.core, read, request, settings, budget)

    def count(
        self,
        sentence: Sentence,
        *,
        where: str | Iterable[str] = (),
        predict: bool = False,
        resolve: bool = False,
        probability: bool = False,
        exact: bool = True,
        input_format: str | None = None,
        trace: Callable[[str], None] | None = None,
        **options: Unpack[SearchOptions],
    ) -> Result:
        """A finished result, with `count` and `complete` but no parses. `probability` asks for their sum too.

        - `sentence`, `where`, `predict`, `resolve`, `exact`, `input_format`, `trace`, `options`: as for `parse`.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> grammar.count("n + n + n + n").count
        5
        """
        result = self.parse(
            sentence,
            where=where,
            predict=predict,
            resolve=resolve,
            exact=exact,
            input_format=input_format,
            trace=trace,
            **options,
        )
        return result._summed() if probability else result._counted()

    def explain(
        self,
        sentence: Sentence,
        *,
        where: str | Iterable[str] = (),
        exact: bool = True,
        input_format: str | None = None,
        max_edits: int = 3,
        effort: float = 3.0,
        rule: str | int | None = None,
        over: str | tuple[int, int] | None = None,
        **options: Unpack[SearchOptions],
    ) -> Explanation:
        """Why a sentence has no parse and which edits mend it, or the choices between its parses.

        `effort` is the processor time, in seconds, that the search for causes and repairs may take.

        - `sentence`, `where`, `exact`, `input_format`, `options`: as for `parse`.
        - `max_edits`: the most words that a repair may add, drop or change.
        - `rule`: ask instead why this rule does not apply. It is a number, name, text or FILE:LINE.
        - `over`: the span for `rule`, or its words. By default it is the whole sentence.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> grammar.explain("n +").verdict
        'rejected'
        """
        from csparse.queries.explain import explain, explain_rule

        if rule is None and over is not None:
            raise UsageError("--over needs --rule; `csparse chart` lists the phrases over a span")
        if rule is not None and where:
            raise UsageError("--rule asks about a phrase, not about parses, so it takes no --where")
        request = Request(where=_each(where), exact=exact)
        settings, budget = _search(options)
        with public_errors():
            read = read_sentence(self.core, sentence, budget, input_format)
            if rule is not None:
                return explain_rule(self.core, read, settings, budget, str(rule), over, effort)
            return explain(self.core, read, request, settings, budget, max_edits, effort)

    def hints(self, sentence: str, **options: Unpack[SearchOptions]) -> list[str]:
        """For words that do not parse: the category that they do parse as, or an option under which they parse.

        The search is brief, so there may be such an option even if the list is empty.

        - `sentence`: the words, as one string.
        - `options`: as for `parse`.

        >>> csparse.load("telescope").hints("the man")
        ['it parses as NP, but the start is S; --start chooses another']
        """
        from csparse.queries.explain.hints import hints

        def reread(codes: bool, budget: Budget) -> CoreGrammar:
            with building():
                return replace(self.recipe, chars=True, codes=codes).build(budget)

        return list(hints(self.core, sentence, *_search(options), reread))

    def chart(
        self,
        sentence: Sentence,
        *,
        over: str | tuple[int, int] | None = None,
        input_format: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> Chart:
        """The entries and phrases in a sentence, used in a parse or not.

        - `over`: only those over this span, or over these words.
        - `sentence`, `input_format`, `options`: as for `parse`.

        >>> [phrase.name for phrase in csparse.load("telescope").chart("saw the man", over=(1, 3)).phrases]
        ['NP']
        """
        from csparse.queries.explain.chart import chart, inquiry_into

        settings, budget = _search(options)
        with public_errors():
            read = read_sentence(self.core, sentence, budget, input_format)
            return chart(inquiry_into(self.core, read, settings, budget), over)

    def entries(self, word: str, **options: Unpack[SearchOptions]) -> Chart:
        """A word's entries, and then, without spans, the longer rules that mention it.

        - `word`: taken exactly as it is given.
        - `options`: as for `parse`.

        >>> [phrase.name for phrase in csparse.load("telescope").entries("man").phrases]
        ['N']
        """
        from csparse.queries.explain.chart import entries, inquiry_into

        settings, budget = _search(options)
        with public_errors():
            read = read_sentence(self.core, word if self.core.dialect.lexer else [word], budget)
            return entries(inquiry_into(self.core, read, settings, budget))

    def encode(
        self,
        sentence: Sentence,
        to: Literal["smt2", "cpsat", "dimacs"] = "smt2",
        *,
        where: str | Iterable[str] = (),
        note: Callable[[str], None] | None = None,
        **options: Unpack[SearchOptions],
    ) -> str:
        """The constraint model of a sentence, with comments that say what each variable means.

        `note` is told if propagation left nothing to decide, or if some solutions are not parses.

        - `sentence`, `where`, `options`: as for `parse`.
        - `to`: the format.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> "(check-sat)" in grammar.encode("n + n + n", "smt2")
        True
        """
        from csparse.queries.encode import encode

        if to not in ("smt2", "cpsat", "dimacs"):
            raise UsageError(f"a model is written as smt2, cpsat or dimacs, not {to}")
        settings, budget = _search(options)
        with public_errors():
            read = read_sentence(self.core, sentence, budget)
            return encode(self.core, read, Request(where=_each(where)), settings, budget, to, note)

    def generate(
        self,
        pattern: str | None = None,
        *,
        min_length: int = 0,
        max_length: int | None = None,
        limit: int | None = None,
        random: int | None = None,
        seed: int | None = None,
        text: bool = False,
        **options: Unpack[SearchOptions],
    ) -> Sentences:
        """Each sentence once, shortest first. In a pattern, `_` is one word and `...` any number of them.

        With `text`, each is a string that the grammar's lexer reads back, and has its `tokens` as an attribute.

        - `pattern`: what the sentences must look like.
        - `min_length`, `max_length`: bounds on their number of words.
        - `limit`: the most sentences to give.
        - `random`: draw this many at random instead; the same `seed` draws the same.
        - `options`: `timeout` in seconds, `solver`, `presolve` and the `max_…` bounds.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> list(grammar.generate(limit=2))
        [('n',), ('n', '+', 'n')]
        """
        from csparse.queries.generation import Sentences, Wanted

        wanted = Wanted(pattern, min_length, max_length, limit, random, seed, text)
        return Sentences(self.core, *_search(options), wanted)

    def cover(
        self, *, max_length: int | None = None, text: bool = False, **options: Unpack[SearchOptions]
    ) -> Cover:
        """A small suite that uses every rule.

        - `max_length`: the most words in a sentence that is searched.
        - `text`: write the sentences as text that the grammar's lexer reads back.
        - `options`: `timeout` in seconds, `solver`, `presolve` and the `max_…` bounds.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> list(grammar.cover().unused)
        []
        """
        from csparse.queries.covering import cover

        with public_errors():
            return cover(self.core, *_search(options), max_length, text)

    def test(
        self,
        suite: FilePath | None = None,
        *,
        update: bool = False,
        store: Literal["trees", "values"] | None = None,
        resolve: bool = False,
        input_format: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> SuiteReport:
        """Run a suite: by default the one beside the grammar. A time limit holds for each test.

        - `suite`: its path.
        - `update`: write what was found into the file.
        - `store`: with `update`, also write each sentence's trees or values.
        - `resolve`, `input_format`, `options`: as for `parse`.

        >>> report = csparse.load("telescope").test()
        >>> report.failed
        0
        """
        from csparse.queries.suites import read_suite, run_suite
        from csparse.queries.suites.updating import update_suite

        if suite is None and self.path is None:
            raise UsageError("a grammar from a string has no suite beside it; name one")
        settings, budget = _search(options)
        path = suite or Path(self.path or "").with_suffix(".suite")
        if update and not os.path.isfile(path):
            raise UsageError(f"update needs the suite to be a file, and {path} is not one")
        with public_errors():
            read = read_suite(path)
            report = run_suite(
                self.core, read, settings, budget.seconds, resolve, input_format, update, store
            )
            if update:
                report.outcomes = update_suite(self.core, read, report.outcomes)
            return report

    def check(
        self, *, universal: bool = False, max_length: int | None = None, **options: Unpack[SearchOptions]
    ) -> CheckReport:
        """The grammar's properties and likely mistakes.

        - `universal`: also ask whether every string of the grammar's words is a sentence.
        - `max_length`: the most words in a sentence that is searched.
        - `options`: `timeout` in seconds, `solver`, `presolve` and the `max_…` bounds.

        >>> [finding.kind for finding in csparse.loads("S -> 'a' | Verb", "cfg").check().errors]
        ['undefined']
        """
        from csparse.queries.check import check

        with public_errors():
            return check(self.core, *_search(options), universal=universal, max_length=max_length)

    def ambiguity(
        self,
        *,
        max_length: int | None = None,
        all_causes: bool = False,
        limit: int | None = None,
        baseline: FilePath | None = None,
        update: bool = False,
        progress: Callable[[str], None] | None = None,
        on_witness: Callable[[Witness], None] | None = None,
        **options: Unpack[SearchOptions],
    ) -> AmbiguityReport:
        """A sentence with two parses, a proof that there is none, or the length up to which there is none.

        Causes in the file `baseline` go to the report's `accepted`; `update` first writes all that are found there.
        `on_witness` is called with each new cause as soon as it is found.

        - `max_length`: the most words in a sentence that is searched.
        - `all_causes`: go on after the first cause, up to `limit` of them.
        - `progress`: is called with a line of text now and then.
        - `options`: `timeout` in seconds, `solver`, `presolve` and the `max_…` bounds.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> " ".join(grammar.ambiguity().witnesses[0].sentence)
        'n + n + n'
        """
        from csparse.queries.ambiguity import judge_ambiguity

        with public_errors():
            return judge_ambiguity(
                self.core,
                *_search(options),
                max_length=max_length,
                all_causes=all_causes,
                limit=limit,
                baseline=baseline,
                update=update,
                progress=progress,
                on_witness=on_witness,
            )

    def compare(
        self,
        other: Grammar,
        *,
        question: Literal["equivalent", "subset", "intersect"] = "equivalent",
        trees: bool = False,
        max_length: int | None = None,
        progress: Callable[[str], None] | None = None,
        **options: Unpack[SearchOptions],
    ) -> Comparison:
        """Compare two languages, or with `trees` their parses: a witness, a proof, or the length that was searched.

        - `other`: the second grammar.
        - `question`: whether they have the same sentences, the second has all of the first's, or they share one.
        - `max_length`: the most words in a sentence that is searched.
        - `progress`: is called with a line of text now and then.
        - `options`: `timeout` in seconds, `solver`, `presolve` and the `max_…` bounds.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> grammar.compare(csparse.loads("S -> 'n'", "cfg")).verdict
        'different'
        """
        from csparse.queries.equivalence import compare

        with public_errors():
            return compare(
                self.core,
                other.core,
                *_search(options),
                max_length=max_length,
                question=question,
                trees=trees,
                is_same_text=self.recipe.has_text_of(other.recipe) and self.origin == other.origin,
                progress=progress,
            )

    def export(
        self,
        to: Literal["prolog", "cfg", "lepda"],
        *,
        trees: bool = False,
        max_rules: int = 100_000,
        timeout: float | Budget | None = None,
    ) -> str:
        """As a Prolog program, which may build `trees`, at most `max_rules` plain rules, or LEPDA clauses.

        - `to`: the notation.
        - `timeout`: in seconds.

        >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
        >>> ":-" in grammar.export("prolog")
        True
        """
        from csparse.export import export

        with public_errors(), building():
            return export(self.core, to, _budget(timeout), max_rules, trees=trees)

    def sentences_in(
        self, file: FilePath, *, encoding: str | None = None, input_format: str | None = None
    ) -> Iterator[tuple[Grammar, list[str] | Record]]:
        """Each sentence of an input file, with the grammar to parse it: PC-PATR's .ana brings its own lexicon."""
        source, format = read_source(file, encoding), format_for(input_format, file)
        if format.name != "text":
            return ((self, record) for record in format.records(source))
        analysed = self.read_input(source)
        if analysed is not None:
            return map(_or_raise, analysed)
        return ((self, self._line(record)) for record in format.records(source))

    def _line(self, record: Record) -> list[str] | Record:
        """Its words, unless it is text for the grammar's lexer."""
        if self.core.dialect.lexer is not None:
            from csparse.input.text import are_names

            if not are_names(record.source.text, self.core):
                return record
        return self.split(record.source.text)

    def read_input(self, source: Source) -> Iterator[_Analysed] | None:
        """Input that brings its own lexicon, such as PC-PATR's .ana: each sentence, and the grammar to parse it."""
        sentences = self.core.dialect.read_input(source, self.core)
        if sentences is None:
            return None
        return (
            (Grammar(each.grammar, self.recipe, self.path, (source, index)), each.error or each.tokens)
            for index, each in enumerate(sentences)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.recipe, self.path, self.origin)

    def __repr__(self) -> str:
        return f"<Grammar {self.recipe.source.name}>"
