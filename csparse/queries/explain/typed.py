"""Why a typed grammar rejects a sentence: the clash in the tree that comes nearest to being a parse."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from csparse.engine.task import Task
from csparse.engine.typed import combiner_for, filled_chart, typed_of
from csparse.engine.typed.clashes import Clash, Origin, Use, clash_between
from csparse.engine.typed.misses import smallest_trees, suspects
from csparse.engine.typed.replay import Failure, Labeller, Replayer, Tree
from csparse.ground.labels import first_rule
from csparse.ground.typed.chart import Chart
from csparse.queries.explain.inquiry import Inquiry, attempt, listing
from csparse.queries.explain.results import Cause, Member, Phrase
from csparse.queries.reports import CitedRule

_TREES_TRIED = 4
_MOST_CAUSES = 3


class _Miss(NamedTuple):
    rank: tuple[int, ...]
    tree: Tree


def typed_causes(inquiry: Inquiry) -> tuple[list[Cause], tuple[Phrase, ...]]:
    """If no near miss is found, the phrases are the fewest that make up the sentence."""
    task = _task(inquiry)
    grammar = typed_of(task)
    usual = grammar.restrictor | grammar.bookkeeping
    chart, candidates = None, []
    with attempt():
        chart = filled_chart(task, combiner_for(task, usual))
        candidates = suspects(task, chart)
    # The last try is for a sentence with several faults.
    together = frozenset().union(*(each for each in candidates if not each & grammar.label_features))
    misses: list[_Miss] = []
    for names in dict.fromkeys([frozenset[str](), *candidates, together]):
        is_category = bool(names & grammar.label_features)
        if not inquiry.effort.left or (misses and (is_category or len(names) > 1)):
            break
        with attempt():
            own = _task(inquiry.share(0.4))
            found = [_ranked(task, tree) for tree in smallest_trees(own, usual | names)[:_TREES_TRIED]]
            # Without its categories almost any row of words has a tree, so that says little unless one step fails.
            misses += [miss for miss in found if miss.rank[0] == 1 or not is_category]
    if misses:
        return list(_causes(inquiry, task, min(misses, key=lambda miss: miss.rank).tree))[:_MOST_CAUSES], ()
    cause = Cause("structure", "No way to apply the rules gives these words in this order.")
    return [cause], () if chart is None else _fewest_phrases(chart)


def _task(inquiry: Inquiry) -> Task:
    return Task(inquiry.grammar, inquiry.lattice, inquiry.settings, inquiry.effort)


def _ranked(task: Task, tree: Tree) -> _Miss:
    """Fewer faults come first, then those within the sentence, and then smaller trees."""
    failures = [failure.is_local for failure in Replayer(task).failures(tree)]
    return _Miss((len(failures), not all(failures), len(list(tree.subtrees()))), tree)


def _causes(inquiry: Inquiry, task: Task, tree: Tree) -> Iterator[Cause]:
    grammar, replayer = typed_of(task), Replayer(task)
    for failure in replayer.failures(tree):
        rule, span = failure.tree.rule, failure.tree.span
        if failure.sides is None:
            message = (
                f"The rule {rule.name} makes a structure that contains itself over {inquiry.quote([span])}."
            )
            yield Cause("clash", message, (span,), (Member(str(rule.name), inquiry.cite(rule), (span,)),))
            continue
        uses: list[Use] = [(each, grammar.templates[each.rule], use) for each, use in replayer.uses.values()]
        if not failure.is_local:
            uses.append((None, replayer.roots[0], failure.sides[0]))
        yield _cause(
            inquiry,
            failure,
            clash_between(*failure.sides, uses, grammar),
            replayer.roots[0].name,
        )


def _cause(inquiry: Inquiry, failure: Failure, clash: Clash, root: str) -> Cause:
    tree = failure.tree
    parts = [each for each in tree.daughters if isinstance(each, Tree)]
    span, place = tree.span, ".".join(clash.path) or "the top"
    if not failure.is_local:
        what = f"The sentence does not fit the root {root}"
    elif len(parts) > 1:
        span = parts[failure.daughter or 0].span
        words = listing([inquiry.quote([each.span]) for each in parts], "and")
        what, place = f"The rule {tree.rule.name} cannot join {words}", f"{place} of {inquiry.quote([span])}"
    else:
        what = f"The rule {tree.rule.name} cannot follow {parts[0].rule.name} in {inquiry.quote([span])}"
    message = f"{what}: at {place}, the types {clash.offered} and {clash.wanted} do not meet."
    members = [_member(origin) for origin in clash.origins]
    if failure.is_local:
        members.append(Member(f"the rule {tree.rule.name}", inquiry.cite(tree.rule), (tree.span,)))
    return Cause("clash", message, (span,), tuple(members))


def _member(origin: Origin) -> Member:
    text = f"{origin.type}, from {origin.definition}"
    spans = () if origin.user is None else (origin.user.span,)
    return Member(text, CitedRule(text, origin.location), spans)


def _fewest_phrases(chart: Chart) -> tuple[Phrase, ...]:
    labeller = Labeller(chart.combiner.grammar)
    best: list[tuple[Phrase, ...]] = [()]
    for end in range(1, chart.lattice.length + 1):
        options = []
        for start in range(end):
            for item in chart.finished((start, end))[:1]:
                name = labeller.label(item.sign.copy()) or first_rule(item.node).name
                options.append((*best[start], Phrase(name, (start, end))))
        best.append(min([*options, (*best[-1], Phrase(None, (end - 1, end)))], key=len))
    return best[-1]
