"""Many sentences at once, on several processes or on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from csparse.batch.flat import Table, flattened, nested
from csparse.batch.ordering import Lost, in_order
from csparse.errors import CsparseError, UsageError

if TYPE_CHECKING:
    from csparse import Grammar

__all__ = ["Answer", "Lost", "count_each", "parse_each", "run_each"]

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Value = TypeVar("Value")


def run_each(
    shared: Shared,
    task: Callable[[Shared, Item], Value],
    items: Iterable[Item],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[tuple[Item, Value | Lost], None, None]:
    """Each item with `task(shared, item)`, in the order given, as soon as it is ready.

    `shared`, usually a grammar, reaches each worker once. Only a few items are read ahead.
    An item whose worker dies gets `Lost`. What `task` raises is raised here, in its turn.

    >>> list(run_each(10, pow, [1, 2]))
    [(1, 10), (2, 100)]
    """
    if jobs < 1:
        raise UsageError("jobs must be at least 1")
    if scheduler is not None:
        from csparse.batch.cluster import Cluster

        yield from in_order(Cluster(shared, task, scheduler), items)
    elif jobs > 1:
        from csparse.batch.pool import Pool

        yield from in_order(Pool(shared, task, jobs), items)
    else:
        yield from ((item, task(shared, item)) for item in items)


@dataclass(frozen=True)
class Answer:
    """What became of one sentence of a batch."""

    sentence: str | Sequence[str]
    count: int | float = 0
    complete: bool = False
    reason: str | None = None
    """The time-out, bound or lost worker that left it open."""
    error: str | None = None
    """Why it could not be tried, such as a limit that it passed."""
    unknown_words: dict[str, list[str]] = field(default_factory=dict)
    parses: list[Any] = field(default_factory=list)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, ({**vars(self), "parses": []}, flattened(self.parses))


def _unpickled(fields: dict[str, Any], parses: Table) -> Answer:
    return Answer(**fields | {"parses": nested(parses)})


def parse_each(
    grammar: Grammar,
    sentences: Iterable[str | Sequence[str]],
    *,
    convert: Callable[[Any], Any] = str,
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Any,
) -> Iterator[Answer]:
    """`Grammar.parse` on each sentence, with `options`; a `timeout` is for each sentence.

    A parse belongs to the process that made it, so what comes back is `convert(parse)`.

    - `grammar`, `sentences`: each sentence is a string or a sequence of tokens.
    - `convert`: is applied to each parse in its worker.
    - `jobs`: the number of processes.
    - `scheduler`: the address of a Dask cluster to use instead.
    - `options`: as for `Grammar.parse`.

    >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
    >>> [answer.parses for answer in parse_each(grammar, ["n", "+"])]
    [['(S n)'], []]
    """
    return _answers(grammar, partial(_answer, convert, options), sentences, jobs, scheduler)


def count_each(
    grammar: Grammar,
    sentences: Iterable[str | Sequence[str]],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Any,
) -> Iterator[Answer]:
    """`Grammar.count` on each sentence, with `options`; a `timeout` is for each sentence.

    - `grammar`, `sentences`, `jobs`, `scheduler`: as for `parse_each`.

    >>> grammar = csparse.loads("S -> S '+' S | 'n'", "cfg")
    >>> [answer.count for answer in count_each(grammar, ["n", "n + n + n"])]
    [1, 2]
    """
    return _answers(grammar, partial(_answer, None, options), sentences, jobs, scheduler)


def _answers(
    grammar: Grammar,
    task: Callable[[Grammar, str | Sequence[str]], Answer],
    sentences: Iterable[str | Sequence[str]],
    jobs: int,
    scheduler: str | None,
) -> Iterator[Answer]:
    with closing(run_each(grammar, task, sentences, jobs=jobs, scheduler=scheduler)) as results:
        for sentence, result in results:
            yield Answer(sentence, reason=result.cause) if isinstance(result, Lost) else result


def _answer(
    convert: Callable[[Any], Any] | None,
    options: dict[str, Any],
    grammar: Grammar,
    sentence: str | Sequence[str],
) -> Answer:
    try:
        result = grammar.count(sentence, **options) if convert is None else grammar.parse(sentence, **options)
        parses = [] if convert is None else [convert(parse) for parse in result]
    except CsparseError as error:
        return Answer(sentence, error=str(error))
    if result.interrupted:
        raise KeyboardInterrupt
    return Answer(sentence, result.count, result.complete, result.reason, None, result.unknown_words, parses)
