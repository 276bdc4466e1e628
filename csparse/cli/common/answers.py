"""Answering one sentence for `parse` or `count`: the result in its format, the notes and the exit code."""

from __future__ import annotations

import math
import shlex
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from csparse.cli.common.exits import BAD_INPUT, INTERRUPTED, NO, OPEN, YES, describe
from csparse.cli.common.garbage import never_collected
from csparse.cli.common.hinting import hints_for
from csparse.cli.common.output import Output, Recording, show_stats
from csparse.cli.common.sentences import Sentence
from csparse.display.bracket import bracket, distinct_lines
from csparse.display.escaping import one_line, quoted, visible
from csparse.display.plain_data import breaches, probability_of, without_features
from csparse.errors import GrammarError
from csparse.input.formats import Record
from csparse.terms.printing import show_number
from csparse.wording import plural

if TYPE_CHECKING:
    from csparse import Grammar, Parse, Result
    from csparse.queries.phrases import Packed
    from encoders.budget import Budget

_INTERRUPTED = "incomplete: interrupted", INTERRUPTED
_LONGEST_REPEATED = 200


@dataclass(frozen=True)
class Request:
    """What is asked about every sentence. It is sent to workers, so it holds only plain values."""

    grammar_name: str
    format: str
    counting: bool = False
    summing: bool = False
    arguments: dict[str, Any] = field(default_factory=dict)
    """For `Grammar.parse` or `Grammar.count`."""
    forms: bool = False
    features: bool = True
    trace: bool = False
    stats: bool = False
    colour: bool = False
    explain: tuple[str, ...] = ()
    """The command that explains a sentence, up to the sentence. Empty in the shell."""
    trees_differ: bool = False
    """Whether different parses are certain to have different trees."""
    is_last: bool = False
    """Whether the process ends after one sentence."""


class _Located(str):
    """A message that begins with its file, line and column."""


class Answer:
    """The search for one sentence. Whatever ends it, what was found is written and the note says why."""

    def __init__(
        self,
        grammar: Grammar,
        request: Request,
        sentence: Sentence,
        output: Output | Recording,
        timeout: float | Budget | None,
    ) -> None:
        self.request, self.sentence, self.output = request, sentence, output
        self._grammar = grammar = sentence.grammar or grammar
        self._result: Result | None = None
        self._found = self._notes_shown = 0
        self._failure = sentence.failure
        """The message and exit code, if something other than the search itself ended it."""
        arguments: dict[str, Any] = request.arguments | {"timeout": timeout}
        self._arguments, self._is_goal_error = arguments, False
        if request.trace:
            arguments["trace"] = output.note
        if self._failure is not None:
            return
        try:
            with never_collected(request.is_last):
                self._result = grammar.parse(sentence.words, **arguments)
            if request.summing:
                self._result._summed()
            elif request.counting and "limit" not in arguments:
                self._result._counted()
            elif request.counting:
                for _ in self.parses():
                    pass
        except (Exception, KeyboardInterrupt) as error:
            self.fail(error)

    def fail(self, error: Exception | KeyboardInterrupt) -> None:
        if isinstance(error, BrokenPipeError):
            raise error
        self._is_goal_error = isinstance(error, GrammarError)
        self._failure = describe(error) if isinstance(error, Exception) else _INTERRUPTED

    @property
    def tokens(self) -> list[str]:
        if self._result is not None:
            return list(self._result.tokens)
        words = self.sentence.words
        if isinstance(words, Record):
            is_plain = words.format == "text" and not words.is_file
            return self._grammar.split(words.source.text) if is_plain else []
        return self._grammar.split(words) if isinstance(words, str) else words

    @property
    def count(self) -> int | float:
        return self._found if self._result is None else max(self._found, self._result.count)

    @property
    def is_complete(self) -> bool:
        return self._failure is None and self._result is not None and self._result.complete

    @property
    def _is_bounded(self) -> bool:
        """Whether something besides `--limit` left the search open."""
        return self._result is not None and self._result.reason is not None

    @property
    def cycle(self) -> str | None:
        return None if self._result is None else self._result.cycle

    @property
    def code(self) -> int:
        result = self._result
        if self._failure is not None or result is None:
            return BAD_INPUT if self._failure is None else self._failure[1]
        if result.interrupted:
            return INTERRUPTED
        # What a bound left out may be better than the parses that were ranked first.
        is_ranked = any(self.request.arguments.get(name) for name in ("best", "rank", "minimize", "maximize"))
        if not result.complete and (not result.limited or (is_ranked and result.reason)):
            return OPEN
        return YES if self.count else NO

    @property
    def _fragments(self) -> Parse | None:
        cover = None if self._result is None else self._result.fragments
        return without_features(cover) if cover and not self.request.features else cover

    @property
    def packed(self) -> Packed | None:
        """All the parses at once, in place of `parses`, where they are many and can be packed."""
        packed = None if self._result is None else self._result._packed
        if packed is not None:
            self._found = int(self.count)
        return packed

    def parses(self) -> Generator[Parse, None, None]:
        try:
            for parse in () if self._result is None else self._result:
                self._found += 1
                if "relax" in self.request.arguments and self.request.format not in ("tree", "json"):
                    self._note_all(f"parse {self._found}: {line}" for line in breaches(parse))
                yield parse if self.request.features else without_features(parse)
            if self._fragments is not None and self.request.format != "json":
                yield self._fragments
        except (Exception, KeyboardInterrupt) as error:
            self.fail(error)

    def write(self) -> int:
        """Write the answer in a text format, and give the exit code."""
        # A list of parses may be long, so how the words were read is said first.
        self._note_all(self._new_notes())
        is_json = self.request.format == "json"
        if is_json:
            self._begin_json()
        elif self.request.format == "tree" and not self.request.counting and self.sentence.place:
            self.output.write(f"# {one_line(self.sentence.text)}\n")
        try:
            for piece in () if self.request.counting else self._pieces():
                self.output.write(piece)
        except KeyboardInterrupt as interrupt:
            self.fail(interrupt)
        if is_json:
            self._end_json()
        elif self.request.counting and (self.code != BAD_INPUT or self.sentence.place):
            self.output.write(self._count_line() + "\n")
        return self.finish()

    def _pieces(self) -> Iterator[str]:
        if self.request.format == "json":
            from csparse.display.json_format import stream_array

            return stream_array(self.parses())
        if self.request.format == "tree":
            return self._trees()
        if self.request.format in ("mrs", "udf"):
            from csparse.display.mrs import simple_mrs
            from csparse.display.udf import udf

            show = simple_mrs if self.request.format == "mrs" else udf
            return (show(parse) + "\n" for parse in self.parses())
        lines = map(bracket, self.parses()) if self.request.trees_differ else distinct_lines(self.parses())
        return (line + "\n" for line in lines)

    def _trees(self) -> Iterator[str]:
        from csparse.display.tree import TreeStyle, show_probability

        style = TreeStyle(self.request.colour, self.request.forms)
        for number, parse in enumerate(self.parses(), 1):
            probability = probability_of(parse)
            remark = "" if probability is None else f" (probability {show_probability(probability)})"
            lines = style.lines(parse)
            if "relax" in self.request.arguments:
                lines = chain(lines, breaches(parse))
            heading = ("\n" if number > 1 else "") + f"Parse {number}{remark}\n"
            if not self._found:
                heading = f"No parse, but {plural(len(parse.children), 'fragment')}\n"
            while some := list(islice(lines, 500)):
                yield heading + "\n".join(some) + "\n"
                heading = ""
        if self.sentence.place:
            yield "\n"
        for entry in self._result.predictions if self._result else ():
            yield f"Predicted entry:\n{visible(entry)}\n"

    def _count_line(self) -> str:
        if self.code == BAD_INPUT:
            return "error"
        if self.request.summing:
            return self._probability_line()
        if self.count == math.inf:
            return "infinite"
        digits = show_number(int(self.count))
        is_exact = self.is_complete or (
            self.code == YES and self.count > self._found and not self._is_bounded
        )
        return digits if is_exact else f"at least {digits}"

    def _probability_line(self) -> str:
        from csparse.display.tree import show_probability

        total = (self._result and self._result.probability) or 0
        if total == math.inf:
            return "infinite"
        digits = show_probability(Fraction(total), digits=12)
        return digits if self.is_complete else f"at least {digits}"

    def _begin_json(self) -> None:
        from csparse.display.json_format import to_json

        start = to_json({"tokens": self.tokens})[:-1]
        self.output.write(start if self.request.counting else start + ', "parses": [')

    def _end_json(self) -> None:
        from csparse.display.json_format import sum_fields, to_json

        result = self._result
        fields: dict[str, Any] = {
            "count": "infinite" if self.count == math.inf else self.count,
            "complete": self.is_complete,
            "solver": None if result is None else result.solver,
        }
        if result is not None:
            for name in ("limited", "reason", "cycle", "unknown_words", "notes", "predictions"):
                if value := getattr(result, name, None):
                    fields[name] = value
            if result.syntax_error:
                fields["syntax_error"] = result.syntax_error.to_dict()
            if result.probability is not None:
                fields |= sum_fields(result.probability)
            if self._fragments is not None:
                fields["fragments"] = self._fragments.to_dict()["children"]
            if self.request.stats:
                fields["stats"] = result.stats
        if self._failure is not None:
            fields["error" if self.code == BAD_INPUT else "reason"] = self._failure[0].partition(": ")[2]
        self.output.write(("" if self.request.counting else "]") + ", " + to_json(fields)[1:] + "\n")

    def finish(self) -> int:
        """Write the notes, and give the exit code."""
        self._note_all(self._notes())
        return self.code

    def _note_all(self, messages: Iterable[str]) -> None:
        prefix = f"{self.sentence.place}: " if self.sentence.place else ""
        for message in messages:
            self.output.note(message if isinstance(message, _Located) else prefix + message)

    def _new_notes(self) -> list[str]:
        notes = self._result.notes[self._notes_shown :] if self._result else []
        self._notes_shown += len(notes)
        return [f"note: {each}" for each in notes]

    def _notes(self) -> Iterator[str]:
        result, request = self._result, self.request
        if result is not None:
            yield from self._new_notes()
            for word, near in result.unknown_words.items():
                hint = f"; did you mean {' or '.join(map(quoted, near))}?" if near else ""
                yield f"unknown word {quoted(word)}{hint}"
            if result.syntax_error:
                yield _Located(result.syntax_error)
            if result.cycle is not None:
                listed = "" if request.counting else "; those without a repeat are listed"
                yield f"infinitely many parses, through the cycle {result.cycle}{listed}"
            if request.format not in ("tree", "json"):
                yield from (f"predicted entry:\n{entry}" for entry in result.predictions)
        if self.code == NO or self._is_goal_error:
            yield from hints_for(self._grammar, self.sentence, self._arguments)
        if self._failure is not None:
            yield self._failure[0]
        elif result is not None:
            yield from self._outcome(result)
        if request.stats and result is not None:
            yield show_stats(result.stats | {"solver": result.solver or "none"})

    def _outcome(self, result: Result) -> Iterator[str]:
        request, found = self.request, plural(self._found, "parse")
        if self.code in (OPEN, INTERRUPTED):
            cause = "interrupted" if result.interrupted else f"stopped by {result.reason}"
            yield f"incomplete: {cause}" + ("" if request.counting else f"; {found} found so far")
        elif self._is_bounded:
            listed = "" if request.counting else f"{found}, and there may be more; "
            yield f"{listed}the search also reached {result.reason}"
        elif request.counting:
            return
        elif self.code == NO:
            yield "no parse" + self._advice()
        elif self._found < self.count < math.inf:
            yield f"{self._found:,} of {show_number(int(self.count))} parses"
        elif result.limited:
            yield f"{found}; there may be more"
        elif request.format == "tree":
            yield found

    def _advice(self) -> str:
        if "where" in self.request.arguments:
            return " satisfies the constraints"
        if not self.request.explain:
            return "; :explain says why"
        arguments = self.sentence.arguments
        if len(arguments[-1]) > _LONGEST_REPEATED or "\n" in arguments[-1]:
            return "; `csparse explain` says why"
        return f"; to see why, run: {shlex.join([*self.request.explain, *arguments])}"
