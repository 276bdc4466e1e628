"""`csparse explain`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from csparse.cli.common import options
from csparse.cli.common.batching import note_one_process, write_each
from csparse.cli.common.exits import INTERRUPTED, NO, OPEN, YES, describe
from csparse.cli.common.garbage import never_collected
from csparse.cli.common.hinting import hints_for
from csparse.cli.common.loader import Loader, in_shell
from csparse.cli.common.output import Output, Recording, open_output
from csparse.cli.common.reporting import finish, status_line
from csparse.cli.common.sentences import Input, Sentence, input_options
from csparse.display.escaping import one_line
from csparse.display.json_format import to_json
from csparse.errors import GrammarError, UsageError
from csparse.settings import Settings

if TYPE_CHECKING:
    from csparse import Grammar, Parse
    from csparse.queries.explain.results import Explanation

_MOST_DRAWN = 2000


@click.command()
@options.grammar_argument()
@input_options
@options.format_option("text", "json", "html")
@options.output_option
@options.where_option
@click.option(
    "--rule", metavar="RULE", help="Say why this rule, by number, name, text or FILE:LINE, does not apply."
)
@click.option("--over", metavar="I-J", help="The span, or the words, that --rule is about.  [default: all]")
@options.exact_option
@click.option(
    "--max-edits", type=options.NATURAL, metavar="N", help="Seek repairs of up to N edits.  [default: 3]"
)
@click.option(
    "--effort", type=float, metavar="SECONDS", help="Processor time for causes and repairs.  [default: 3]"
)
@options.stats_option
@options.batch_options
@options.search_options
@options.loading_options
def command(
    grammar: str,
    source: Input,
    format: str,
    output: str | None,
    where: tuple[str, ...],
    rule: str | None,
    over: str | None,
    exact: bool,
    max_edits: int | None,
    effort: float | None,
    stats: bool,
    workers: options.Workers,
    settings: Settings,
    loader: Loader,
) -> int:
    """Say why a sentence fails, or how its parses differ.

    Without SENTENCE, sentences come one a line from --input or standard input.
    """
    if rule is not None and format == "html":
        raise UsageError("--rule is answered as text or json, not html")
    loaded = loader.load(grammar, needs_lexicon=False)
    # In a batch, each sentence has the whole time to itself.
    timeout = loader.timeout if source.is_batch else loader.budget
    arguments: dict[str, Any] = options.keywords(settings) | {
        "where": where,
        "exact": exact,
        "timeout": timeout,
    }
    bounds = options.given({"max_edits": max_edits, "effort": effort, "rule": rule, "over": over})
    question = _Question(arguments, bounds, format, is_last=not (source.is_batch or in_shell()))
    sentences = source.sentences(loaded, loader)
    with open_output(output) as out, status_line(stats):
        if format != "html":
            return write_each(question.write, loaded, sentences, source, loader, workers, out)
        note_one_process(format, workers, out)
        return _write_page(question, loaded, sentences, out)


@dataclass(frozen=True)
class _Question:
    arguments: dict[str, Any]
    """Those that `Grammar.parse` takes as well."""
    bounds: dict[str, Any]
    format: str
    is_last: bool

    def write(self, grammar: Grammar, sentence: Sentence, out: Output | Recording) -> int:
        explanation = self.ask(grammar, sentence, out)
        if isinstance(explanation, int):
            return explanation
        if self.format == "json":
            out.write(to_json(explanation.to_dict()) + "\n")
        elif sentence.place is None:
            out.write(f"{explanation}\n")
        else:
            out.write(one_line(f"{sentence.place}: {sentence.text}") + f"\n{explanation}\n\n")
        return _finish(explanation, out)

    def ask(self, grammar: Grammar, sentence: Sentence, out: Output | Recording) -> Explanation | int:
        """A line of a batch that cannot be explained gets a note, and gives its exit code."""
        try:
            if sentence.failure is None:
                grammar = sentence.grammar or grammar
                with never_collected(self.is_last):
                    return self._explain(grammar, sentence, out)
            message, code = sentence.failure
        except Exception as error:
            if sentence.place is None:
                raise
            message, code = describe(error)
        out.note(f"{sentence.place}: {message}")
        return code

    def _explain(self, grammar: Grammar, sentence: Sentence, out: Output | Recording) -> Explanation:
        try:
            explanation = grammar.explain(sentence.words, **self.arguments, **self.bounds)
        except GrammarError:
            self._hint(grammar, sentence, out)
            raise
        is_told = any(cause.kind in ("start", "string") for cause in explanation.causes)
        if explanation.verdict == "rejected" and not (is_told or explanation.interrupted):
            self._hint(grammar, sentence, out)
        return explanation

    def _hint(self, grammar: Grammar, sentence: Sentence, out: Output | Recording) -> None:
        for hint in hints_for(grammar, sentence, self.arguments):
            out.note(hint)


def _finish(explanation: Explanation, out: Output | Recording) -> int:
    code = YES if explanation.parses or explanation.verdict == "applies" else NO
    return finish(
        explanation, code, out, is_answered=explanation.verdict in ("rejected", "applies", "does-not-apply")
    )


def _write_page(question: _Question, grammar: Grammar, sentences: Iterable[Sentence], out: Output) -> int:
    """The page on which choices narrow the parses. Why a sentence has none is told on standard error."""
    from csparse.display.html import document

    codes = [YES]

    def results() -> Iterator[tuple[list[str], Iterator[Parse]]]:
        for sentence in sentences:
            explanation = question.ask(grammar, sentence, out)
            if isinstance(explanation, int):
                codes.append(explanation)
                continue
            if not explanation.parses:
                out.note(str(explanation))
            result = (sentence.grammar or grammar).parse(sentence.words, **question.arguments)
            if result._packed is None:
                result._limit = _MOST_DRAWN
                if explanation.count > _MOST_DRAWN:
                    out.note(f"note: the page has the first {_MOST_DRAWN:,} parses; --where narrows them")
            yield result.tokens, result
            codes.append(_finish(explanation, out))
            if result.reason is not None and explanation.reason is None:
                out.note(f"incomplete: drawing was stopped by {result.reason}")
                codes.append(INTERRUPTED if result.interrupted else OPEN)
            if INTERRUPTED in codes[-2:]:
                return

    for piece in document(results()):
        out.write(piece)
    return max(codes)
