"""Writing the answer to each sentence in its turn, from this process or from workers."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice

from csparse import Grammar
from csparse.cli.common.exits import INTERRUPTED, OPEN, YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.options import Workers
from csparse.cli.common.output import Output, Recording
from csparse.cli.common.sentence_grammars import SentenceGrammars
from csparse.cli.common.sentences import Input, Sentence

Writer = Callable[[Grammar, Sentence, Output | Recording], int]
"""Writes one answer, or the sentence's `failure`, and gives its exit code. It is pickled for workers."""


def write_each(
    write: Writer,
    grammar: Grammar,
    sentences: Iterator[Sentence],
    source: Input,
    loader: Loader,
    workers: Workers,
    output: Output,
) -> int:
    """Gives the highest exit code."""
    first = list(islice(sentences, 1))
    analyses = first[0].analyses if first else None
    if source.is_batch and workers != Workers():
        codes = _in_parallel(
            write, SentenceGrammars(grammar, analyses), chain(first, sentences), workers, output
        )
    else:
        codes = (write(grammar, sentence, output) for sentence in chain(first, sentences))
    total = None if analyses else source.total(loader)
    code = YES
    try:
        with closing(codes):
            for done, each in enumerate(codes, 1):
                code = max(code, each)
                output.flush()
                if code == INTERRUPTED:
                    break
                if source.is_batch and not source.is_typed:
                    output.progress(done, total)
    except KeyboardInterrupt:
        output.note("incomplete: interrupted")
        return INTERRUPTED
    return code


def note_one_process(format: str, workers: Workers, output: Output) -> None:
    if workers != Workers():
        output.note(f"note: --format {format} makes one document, in one process")


def _record(
    write: Writer, grammars: SentenceGrammars, numbered: tuple[int, Sentence]
) -> tuple[Recording, int]:
    index, sentence = numbered
    recording = Recording()
    return recording, write(grammars.grammar_for(index), sentence, recording)


def _in_parallel(
    write: Writer, grammars: SentenceGrammars, sentences: Iterable[Sentence], workers: Workers, output: Output
) -> Generator[int, None, None]:
    from csparse.batch import Lost, run_each

    items = enumerate(sentence._replace(grammar=None) for sentence in sentences)
    with closing(run_each(grammars, partial(_record, write), items, **workers._asdict())) as results:
        for (_, sentence), result in results:
            if isinstance(result, Lost):
                lost = sentence._replace(failure=(f"incomplete: {result.cause}", OPEN))
                yield write(grammars.grammar, lost, output)
            else:
                result[0].replay(output)
                yield result[1]
