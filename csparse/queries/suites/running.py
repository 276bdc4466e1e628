"""Running a suite's tests."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from csparse.errors import CsparseError, Source, UsageError
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Rule, is_from_library
from csparse.grammar.printing import Printing, show_placed
from csparse.grammar.quoting import unquote
from csparse.grammar.resolving import resolver_of
from csparse.input.formats import TYPED, Record, format_for
from csparse.input.lattice import Lattice
from csparse.input.text import lexed
from csparse.queries.parsing import Result
from csparse.queries.requests import Request, answer
from csparse.queries.results import public_errors
from csparse.queries.suites.analyses import MOST_PARSES, MOST_SEARCHED, analyses_of, changes, missing
from csparse.queries.suites.reading import Analysis, Expected, Suite, Test, show_count
from csparse.queries.suites.reasons import reasons
from csparse.settings import Settings
from csparse.terms import Features, Struct, deref, subsumes
from csparse.terms.typed import subsumes_typed
from csparse.trees import Parse
from csparse.wording import plural
from encoders.budget import Budget, Stopped

_ROOTS_SHOWN = 3
_KINDS = {"trees": "tree", "values": "value"}


@dataclass(frozen=True)
class Outcome:
    """How one test went. An `incomplete` test was cut short before it could pass or fail."""

    test: Test
    status: Literal["passed", "failed", "xfailed", "incomplete", "error", "interrupted"]
    message: str = ""
    why: tuple[str, ...] = ()
    count: int | float | None = None
    """The number of parses, if it is known."""
    root: str | None = None
    """If the root was not as expected: one that could be expected instead, or "" if none can be written."""
    rules: frozenset[int] = frozenset()
    """The rules that its parses use, by their place in the grammar."""
    seconds: float = 0.0
    analyses: tuple[Analysis, ...] | None = None
    """If the stored trees or values are not those found: the ones found."""
    changes: tuple[str, ...] = ()
    """How they differ."""
    is_recordable: bool = True
    """Whether an update may write it into the suite."""


@dataclass
class SuiteReport:
    outcomes: list[Outcome]
    unused_rules: list[Rule | GappingRule] = field(default_factory=list)

    def _number(self, *statuses: str) -> int:
        return sum(outcome.status in statuses for outcome in self.outcomes)

    @property
    def passed(self) -> int:
        return self._number("passed")

    @property
    def failed(self) -> int:
        return self._number("failed", "error")

    @property
    def xfailed(self) -> int:
        """The known failures that still fail."""
        return self._number("xfailed")

    @property
    def incomplete(self) -> int:
        return self._number("incomplete", "interrupted")

    @property
    def ok(self) -> bool:
        return self.passed + self.xfailed == len(self.outcomes)

    def __str__(self) -> str:
        known = f", {plural(self.xfailed, 'known failure')}" if self.xfailed else ""
        return f"{self.passed} passed, {self.failed} failed{known}"


def run_suite(
    grammar: CoreGrammar,
    suite: Suite,
    settings: Settings,
    timeout: float | None = None,
    resolve: bool = False,
    input_format: str | None = None,
    update: bool = False,
    store: str | None = None,
) -> SuiteReport:
    """`timeout` is for each test. After Ctrl-C the report holds the tests that ran.

    With `update`, the outcomes have what `update_suite` needs.
    """
    runner = SuiteRunner(grammar, suite, settings, timeout, update, resolve, input_format, store)
    outcomes = []
    for test in suite.tests:
        outcomes.append(runner.run(test))
        if outcomes[-1].status == "interrupted":
            break
    return runner.report(outcomes)


class SuiteRunner:
    def __init__(
        self,
        grammar: CoreGrammar,
        suite: Suite,
        settings: Settings,
        timeout: float | None = None,
        updates: bool = False,
        resolve: bool = False,
        input_format: str | None = None,
        store: str | None = None,
    ) -> None:
        if store is not None and store not in _KINDS:
            raise UsageError(f"a suite stores trees or values, not {store}")
        if store is not None and not updates:
            raise UsageError("--store writes to the suite, so it needs --update")
        self._new_kinds = {_KINDS[store]} if store else set()
        self._format = format_for(input_format).name
        self._grammar, self._settings, self._timeout = grammar, settings, timeout
        self._updates, self._resolve = updates, resolve
        # A mistake in any line is reported before the first test runs.
        self._parts = {test.line: suite.split(test, grammar) for test in suite.tests}
        parsed = resolver_of(grammar, Budget()).grammar if resolve else grammar
        self._rules: list[Rule | GappingRule] = [*parsed.rules, *parsed.gapping_rules]
        self._places = {rule: place for place, rule in enumerate(self._rules)}

    def run(self, test: Test) -> Outcome:
        started = time.perf_counter()
        try:
            outcome = self._judge(test)
            if test.is_known_failure:
                outcome = _as_known_failure(outcome)
        except CsparseError as error:
            outcome = Outcome(test, "error", str(error))
        except KeyboardInterrupt:
            outcome = Outcome(test, "interrupted", "interrupted")
        return replace(outcome, seconds=time.perf_counter() - started)

    def report(self, outcomes: list[Outcome]) -> SuiteReport:
        """A rule as written is used if any rule that it was lowered to is."""

        def written(rule: Rule | GappingRule) -> object:
            return (rule.number, rule.location and rule.location.source.name) if rule.number else rule

        seen = {written(self._rules[place]) for place in set().union(*(each.rules for each in outcomes))}
        unused = []
        for rule in self._rules:
            is_own = not is_from_library(rule)
            if is_own and not getattr(rule, "hidden", False) and written(rule) not in seen:
                seen.add(written(rule))
                unused.append(rule)
        return SuiteReport(outcomes, sorted(unused, key=lambda rule: rule.number))

    def _judge(self, test: Test) -> Outcome:
        sentence, root = self._parts[test.line]
        budget = Budget(self._timeout, self._settings.max_model)
        outcome = self._check_count(test, sentence, budget)
        if root is not None and outcome.count != 0 and outcome.status in ("passed", "failed"):
            outcome = self._check_root(outcome, root, self._parse(sentence, budget))
        if outcome.status in ("passed", "failed"):
            outcome = self._check_stored(outcome, sentence, budget)
        if test.included and outcome.status in ("passed", "failed"):
            outcome = self._check_included(outcome, sentence, budget)
        return outcome

    def _check_included(self, outcome: Outcome, sentence: str, budget: Budget) -> Outcome:
        result = self._parse(sentence, budget, limit=MOST_SEARCHED)
        lost = missing(outcome.test.included, result)
        if not lost:
            return outcome
        if result.interrupted or result.reason is not None:
            return _left_open(outcome, result)
        if result.limited:
            message = f"an included tree is not among the first {MOST_SEARCHED:,} parses"
            return replace(outcome, status="incomplete", message=message)
        # Someone chose this tree, so an update must not overrule it.
        return replace(
            outcome,
            status="failed",
            message=outcome.message or "an included tree is not among the parses",
            changes=(*outcome.changes, *(f"lost tree: {tree}" for tree in lost)),
            is_recordable=False,
        )

    def _check_count(self, test: Test, sentence: str, budget: Budget) -> Outcome:
        expected = test.expected
        if expected is None and (test.is_known_failure or not self._updates):
            expected = "+"
        if expected == "+":
            result = self._parse(sentence, budget, limit=1)
            first = list(result)
        else:
            result, first = self._parse(sentence, budget)._counted(), []
        found = result.count
        is_exact = result.complete or found == math.inf
        rules = self._rules_used(result, first)
        outcome = Outcome(test, "passed", count=found if is_exact else None, rules=rules)
        if expected == "+":
            holds, is_settled = found > 0, is_exact or found > 0
        else:
            holds = found == expected
            is_settled = is_exact or (expected is not None and found > expected)
        if result.interrupted or not is_settled:
            return _left_open(outcome, result)
        if expected is None and result.unknown_words:
            # It may be no sentence at all, as when the file that was named is not a suite.
            why = reasons(self._grammar, result, self._settings, budget)
            message = "not updated; write `0 :` before it if it should fail"
            return Outcome(test, "failed", message, why, count=0, is_recordable=False)
        if holds and test.is_starred and result.unknown_words:
            why = reasons(self._grammar, result, self._settings, budget)
            return replace(outcome, message="but perhaps only for a word that the grammar lacks", why=why)
        if holds:
            return outcome
        message = (
            f"expected {_show_expected(expected)}, found {'' if is_exact else 'at least '}{show_count(found)}"
        )
        if test.expected is None and sentence.startswith("*"):
            message += "; the star of a sentence that must not parse needs a space after it"
        # The reasons speak of all parses, and not of the one that is picked.
        explains = not (self._updates or test.is_known_failure or (self._resolve and found))
        why = reasons(self._grammar, result, self._settings, budget) if explains else ()
        return replace(outcome, status="failed", message=message, why=why)

    def _check_stored(self, outcome: Outcome, sentence: str, budget: Budget) -> Outcome:
        test = outcome.test
        stored = [analysis for _, analysis in test.stored]
        kinds = {analysis.kind for analysis in stored}
        if not (test.is_starred or test.is_known_failure or outcome.count == 0):
            kinds |= self._new_kinds
        if not kinds:
            return outcome
        result = self._parse(sentence, budget, limit=MOST_PARSES + 1)
        parses = list(result)
        if result.interrupted or result.reason is not None:
            is_decided = outcome.status == "failed" and not (result.interrupted or self._updates)
            return outcome if is_decided else _left_open(outcome, result)
        if len(parses) > MOST_PARSES:
            why = (
                *outcome.why,
                f"it has over {MOST_PARSES:,} parses, which are too many to store or compare",
            )
            if not stored:
                return replace(outcome, message=outcome.message or "nothing was stored", why=why)
            return replace(outcome, status="error", message=outcome.message or "not compared", why=why)
        found = analyses_of(parses, kinds)
        differences = changes(stored, found)
        is_waiting = not all(analysis.text for analysis in stored)
        if not differences and not is_waiting:
            return outcome
        message = "the stored analyses differ"
        if not any(analysis.text for analysis in stored):
            message, differences = "no analysis is stored yet; --update does that", []
        return replace(
            outcome,
            status="failed",
            message=outcome.message or message,
            analyses=found,
            changes=tuple(differences),
        )

    def _parse(self, sentence: str, budget: Budget, limit: int | None = None) -> Result:
        grammar = self._grammar
        text: Lattice | None = None
        if self._format != "text":
            with public_errors():
                text = Record(self._format, Source(TYPED, unquote(sentence))).lattice(grammar, budget)
        elif grammar.dialect.lexer is not None:
            with public_errors():
                text = lexed(Source(TYPED, unquote(sentence)), grammar, budget)
        read = grammar.dialect.split(sentence) if text is None else text
        return answer(grammar, read, Request(limit, resolve=self._resolve), self._settings, budget)

    def _rules_used(self, result: Result, first: list[Parse]) -> frozenset[int]:
        used = {rule for parse in first for node in parse.nodes() for rule in node.core_rules()}
        # Under gapping rules it takes all the parses to tell, which a `+` test was written to avoid.
        if result.count and result.reason is None and not (first and self._grammar.gapping_rules):
            with suppress(Stopped):
                used |= result._rules_used()
        return frozenset(self._places[rule] for rule in used if rule in self._places)

    def _check_root(self, outcome: Outcome, root: Category, result: Result) -> Outcome:
        roots: dict[str, Parse] = {}
        for parse in result:
            if _subsumes(root, parse):
                return outcome
            if len(roots) <= _ROOTS_SHOWN:
                roots.setdefault(parse.label, parse)
        if not result.complete:
            return _left_open(outcome, result) if outcome.status == "passed" else outcome
        labels = sorted(roots)
        wanted = self._grammar.dialect.show_category(root.term, root.features)
        why = [f"found {label}" for label in labels[:_ROOTS_SHOWN]] + ["and others"] * (
            len(roots) > _ROOTS_SHOWN
        )
        return replace(
            outcome,
            status="failed",
            message="; ".join(filter(None, [outcome.message, f"no parse has the root {wanted}"])),
            why=(*outcome.why, *why),
            root=self._expectable(roots[labels[0]], root) if labels else "",
        )

    def _expectable(self, parse: Parse, old: Category) -> str:
        """The root with only the features that the test asked about, if that text reads back."""
        dialect = self._grammar.dialect
        asked, features = (each and deref(each) for each in (old.features, parse.feature_term))
        kept = None
        if isinstance(asked, Features) and isinstance(features, Features):
            kept = Features({name: value for name, value in features.items.items() if name in asked.items})
        text = dialect.show_category(parse.term, kept)
        try:
            return text if _subsumes(dialect.read_category(Source("root", text)), parse) else ""
        except CsparseError:
            return ""


def _as_known_failure(outcome: Outcome) -> Outcome:
    """One that passes fails, so that the mark cannot hide a later fault."""
    if outcome.status == "failed":
        return replace(outcome, status="xfailed")
    if outcome.status == "passed":
        return replace(outcome, status="failed", message="it passes now; --update takes `xfail:` away")
    return outcome


def _left_open(outcome: Outcome, result: Result) -> Outcome:
    if result.interrupted:
        return replace(outcome, status="interrupted", message="interrupted")
    return replace(outcome, status="incomplete", message=f"stopped by {result.reason}")


def _subsumes(category: Category, parse: Parse) -> bool:
    if parse.dialect.typed and category.features and parse.feature_term:
        return category.term == parse.term and subsumes_typed(category.features, parse.feature_term, {})
    # As one term, because a variable may stand in both the arguments and the features.
    general = Struct("root", (category.term, category.features or Features()))
    return subsumes(general, Struct("root", (parse.term, parse.feature_term or Features())))


def _show_expected(expected: Expected | None) -> str:
    if expected is None:
        return "no number yet"
    if expected == "+":
        return "at least 1 parse"
    return f"{show_count(expected)} parse{'' if expected == 1 else 's'}"


def show_unused(
    rules: Sequence[Rule | GappingRule], dialect: Printing, user: str, most: int | None = None
) -> Iterable[str]:
    """A heading such as "2 rules that no test uses", and each rule with its place."""
    yield f"{plural(len(rules), 'rule')} that {user} uses:"
    for rule in rules[:most]:
        yield f"  {show_placed(rule, dialect)}"
