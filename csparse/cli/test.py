"""`csparse test`."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import click

from csparse.cli.common import options
from csparse.cli.common.exits import BAD_INPUT, INTERRUPTED, NO, OPEN, YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.output import Output, open_output, refuse_to_overwrite_input, show_stats
from csparse.cli.common.sentences import input_format_option
from csparse.display.escaping import visible
from csparse.display.json_format import to_json
from csparse.errors import UsageError
from csparse.files import atomic_writer, read_source
from csparse.queries.suites import Outcome, Suite, SuiteReport, SuiteRunner, Test, parse_suite, show_unused
from csparse.settings import Settings
from csparse.wording import plural

if TYPE_CHECKING:
    from csparse import Grammar

_CODES = {
    "passed": YES,
    "xfailed": YES,
    "failed": NO,
    "error": BAD_INPUT,
    "incomplete": OPEN,
    "interrupted": INTERRUPTED,
}
_UNUSED_SHOWN = 5


@click.command()
@options.grammar_argument()
@click.argument("suite", required=False, type=options.FILE)
@click.option("--update", is_flag=True, help="Write what was found into the failing tests.")
@click.option(
    "--store", type=click.Choice(["trees", "values"]), help="With --update, store these below each test."
)
@click.option(
    "--unused", is_flag=True, help=f"List all the rules that no test uses, not only {_UNUSED_SHOWN}."
)
@click.option("--verbose", "-v", is_flag=True, help="List the tests that pass as well.")
@click.option("--junit", type=options.FILE, help="Also write JUnit XML to this file.")
@options.resolve_option
@input_format_option
@options.format_option("text", "json", "junit")
@options.output_option
@options.stats_option
@options.batch_options
@options.search_options
@options.loading_options
def command(
    grammar: str,
    suite: str | None,
    update: bool,
    store: str | None,
    unused: bool,
    verbose: bool,
    junit: str | None,
    resolve: bool,
    input_format: str | None,
    format: str,
    output: str | None,
    stats: bool,
    workers: options.Workers,
    settings: Settings,
    loader: Loader,
) -> int:
    """Run a suite of sentences with their expected parses.

    SUITE defaults to the grammar's file name with .suite. --timeout is for each test.
    """
    refuse_to_overwrite_input(junit)
    loaded = loader.load(grammar)
    path = suite or _default_suite(loaded)
    if update and not os.path.isfile(path):
        raise UsageError(f"--update needs the suite to be a file, and {path} is not one")
    read = parse_suite(read_source(path, loader.encoding, loader.max_file_size))
    job = _Job(loaded, read, settings, loader.timeout, update, resolve, input_format, store)
    with open_output(output) as out:
        outcomes = _run(job, workers, out, live=format == "text" and not update, verbose=verbose)
        if update:
            from csparse.queries.suites.updating import update_suite

            outcomes = update_suite(loaded.core, read, outcomes, loader.encoding)
        report = job.runner.report(outcomes)
        if junit is not None or format == "junit":
            from csparse.display.junit import junit as junit_xml

            if junit is not None:
                with atomic_writer(junit) as stream:
                    stream.write(junit_xml(report, path))
            if format == "junit":
                out.write(junit_xml(report, path))
        if stats:
            out.note(show_stats({"tests": len(outcomes), "seconds": sum(each.seconds for each in outcomes)}))
        if format == "json":
            out.write(to_json(_as_data(report, loaded)) + "\n")
        elif format == "text":
            for outcome in outcomes if update else ():
                out.write(_describe(outcome, path, verbose))
            out.write(visible("".join(line + "\n" for line in _summary(report, job, unused))))
    return max(_CODES[outcome.status] for outcome in outcomes)


def _default_suite(grammar: Grammar) -> str:
    path = None if grammar.path is None else grammar.path.with_suffix(".suite")
    if path is None or not path.exists():
        raise UsageError(f"there is no {path or 'suite'}; name the suite after the grammar")
    return str(path)


@dataclass
class _Job:
    """All that a worker needs. The runner holds live rules, so each process makes its own."""

    grammar: Grammar
    suite: Suite
    settings: Settings
    timeout: float | None
    updates: bool
    resolve: bool
    input_format: str | None
    store: str | None
    runner: SuiteRunner = field(init=False)

    def __post_init__(self) -> None:
        self.runner = SuiteRunner(self.grammar.core, *self._arguments)

    @property
    def _arguments(self) -> tuple[Suite, Settings, float | None, bool, bool, str | None, str | None]:
        return (
            self.suite,
            self.settings,
            self.timeout,
            self.updates,
            self.resolve,
            self.input_format,
            self.store,
        )

    def __reduce__(self) -> tuple[object, ...]:
        return _Job, (self.grammar, *self._arguments)

    def run(self, test: Test) -> Outcome:
        return self.runner.run(test)


def _outcomes(job: _Job, workers: options.Workers) -> Generator[Outcome, None, None]:
    if workers == options.Workers():
        yield from map(job.run, job.suite.tests)
        return
    from csparse.batch import Lost, run_each

    with closing(run_each(job, _Job.run, job.suite.tests, **workers._asdict())) as results:
        for test, result in results:
            yield Outcome(test, "incomplete", result.cause) if isinstance(result, Lost) else result


def _run(job: _Job, workers: options.Workers, out: Output, *, live: bool, verbose: bool) -> list[Outcome]:
    tests = job.suite.tests
    outcomes: list[Outcome] = []
    try:
        with closing(_outcomes(job, workers)) as coming:
            for outcome in coming:
                outcomes.append(outcome)
                if live and (text := _describe(outcome, job.suite.source.name, verbose)):
                    out.write(text)
                    out.flush()
                if outcome.status == "interrupted":
                    break
                out.progress(len(outcomes), len(tests))
    except KeyboardInterrupt:
        outcomes += [Outcome(test, "interrupted", "interrupted") for test in tests[len(outcomes) :][:1]]
    return outcomes


def _describe(outcome: Outcome, path: str, verbose: bool) -> str:
    is_old_news = outcome.status == "xfailed" and outcome.test.is_known_failure
    if (is_old_news or not outcome.message) and not verbose:
        return ""
    details = "\n".join(filter(None, [outcome.message, *outcome.changes, *outcome.why])).splitlines()
    heading = f"{path}:{outcome.test.line}: {outcome.status}: {outcome.test.title}\n"
    return visible(heading + "".join(f"  {line}\n" for line in details))


def _summary(report: SuiteReport, job: _Job, all_unused: bool) -> Iterator[str]:
    left_open = len(job.suite.tests) - report.passed - report.failed - report.xfailed
    if left_open:
        yield f"{plural(left_open, 'test')} left open"
    elif report.unused_rules:
        most = None if all_unused else _UNUSED_SHOWN
        yield from show_unused(report.unused_rules, job.grammar.core.dialect, "no test", most)
        if most is not None and len(report.unused_rules) > most:
            yield f"  and {len(report.unused_rules) - most:,} more, which --unused lists"
    yield str(report)


def _as_data(report: SuiteReport, grammar: Grammar) -> dict[str, object]:
    tests = [
        {"line": each.test.line, "test": each.test.text, "status": each.status}
        | ({"message": each.message, "why": each.why} if each.message else {})
        | ({"changes": each.changes} if each.changes else {})
        for each in report.outcomes
    ]
    unused = [grammar.core.dialect.show_rule(rule) for rule in report.unused_rules]
    totals = {"passed": report.passed, "failed": report.failed, "incomplete": report.incomplete}
    if report.xfailed:
        totals["xfailed"] = report.xfailed
    return {**totals, "tests": tests, "unused_rules": unused}
