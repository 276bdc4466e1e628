"""Running `parse` or `count` over all the sentences that were given."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING

from csparse.cli.common.answers import Answer, Request
from csparse.cli.common.batching import note_one_process, write_each
from csparse.cli.common.exits import INTERRUPTED, YES
from csparse.cli.common.loader import Loader, in_shell
from csparse.cli.common.options import Workers
from csparse.cli.common.output import Output, Recording, open_output
from csparse.cli.common.sentences import Input, Sentence
from csparse.errors import UsageError

if TYPE_CHECKING:
    from csparse import Grammar, Parse
    from csparse.queries.phrases import Packed
    from encoders.budget import Budget


def answer_all(request: Request, loader: Loader, source: Input, workers: Workers, path: str | None) -> int:
    """Write every answer, and give the highest exit code."""
    grammar = loader.load(request.grammar_name, needs_lexicon=False)
    sentences = source.sentences(grammar, loader)
    with open_output(path) as output:
        first = list(islice(sentences, 1))
        sentences = chain(first, sentences)
        analyses = first[0].analyses if first else None
        explain = () if in_shell() else tuple(loader.command_line("explain", request.grammar_name))
        if explain and analyses:
            explain += ("--lexicon", source.path or "-")
        is_last = not (source.is_batch or in_shell())
        request = replace(request, colour=output.colour, explain=explain, is_last=is_last)
        if request.format == "bracket":
            request = replace(request, trees_differ=grammar.core.is_as_written)
        # In a batch, each sentence has the whole time to itself.
        timeout = loader.timeout if source.is_batch else loader.budget
        if request.format in ("mrs", "udf") and not grammar.core.typed:
            raise UsageError(f"--format {request.format} is only for TDL grammars")
        if request.format == "mrs":
            request = replace(request, features=True)
        if request.format in ("text", "tree", "bracket", "json", "mrs", "udf"):
            write = partial(_write, request, timeout)
            return write_each(write, grammar, sentences, source, loader, workers, output)
        note_one_process(request.format, workers, output)
        answers = (Answer(grammar, request, sentence, output, timeout) for sentence in sentences)
        return _draw(answers, request.format, output)


def _write(
    request: Request,
    timeout: float | Budget | None,
    grammar: Grammar,
    sentence: Sentence,
    output: Output | Recording,
) -> int:
    return Answer(grammar, request, sentence, output, timeout).write()


class _Drawn:
    """An answer as a picture reads a `Result`: its parses, and then whether they were all."""

    def __init__(self, answer: Answer, output: Output) -> None:
        self._answer, self._output = answer, output
        self._parses = answer.parses()

    def __iter__(self) -> Iterator[Parse]:
        while True:
            try:
                with self._output.interrupts(held=False):
                    parse = next(self._parses, None)
            except KeyboardInterrupt as interrupt:
                self._answer.fail(interrupt)
                return
            if parse is None:
                return
            yield parse

    def close(self) -> None:
        self._parses.close()

    @property
    def _packed(self) -> Packed | None:
        with self._output.interrupts(held=False):
            return self._answer.packed

    @property
    def complete(self) -> bool:
        return self._answer.is_complete

    @property
    def cycle(self) -> str | None:
        return self._answer.cycle


def _draw(answers: Iterator[Answer], format: str, output: Output) -> int:
    """One document for the whole run. Ctrl-C stops the search but not the drawing, so it is closed properly."""
    codes = [YES]

    def sentences() -> Iterator[tuple[list[str], Iterable[Parse]]]:
        try:
            while True:
                with output.interrupts(held=False):
                    answer = next(answers, None)
                if answer is None:
                    return
                parses = _Drawn(answer, output)
                yield answer.tokens, parses
                parses.close()
                codes[0] = max(codes[0], answer.finish())
                if codes[0] == INTERRUPTED:
                    return
        except KeyboardInterrupt:
            output.note("incomplete: interrupted")
            codes[0] = INTERRUPTED

    with output.interrupts(held=True):
        for piece in importlib.import_module(f"csparse.display.{format}").document(sentences()):
            output.write(piece)
    return codes[0]
