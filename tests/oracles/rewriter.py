"""Gapping grammars by brute force: every rule at every place, in every order. Shares no code with the engine.

A side of a rule is a tuple of symbols and gaps. A symbol is its text, `x` or `[a]`, perhaps with an
argument: `x(1)`, or `x(V)` for the rule's one variable.
"""

from collections import defaultdict
from itertools import pairwise, permutations
from typing import NamedTuple

VALUES = ("1", "2")


class Gap(NamedTuple):
    name: str
    only: tuple | None = None
    never: tuple = ()
    length: int | None = None
    """Stated by a goal that reads the gap."""
    longest: bool = False

    def admits(self, symbols):
        listed = all((self.only is None or each in self.only) and each not in self.never for each in symbols)
        return listed and self.length in (None, len(symbols))


class Rule(NamedTuple):
    left: tuple
    right: tuple
    dominator: tuple | None = None
    """The index of an item on the left, and that of the rule which must have written what it matches."""
    cut: bool = False
    """Whether a cut ends the rule."""

    def groundings(self):
        def ground(side, value):
            return tuple(each if isinstance(each, Gap) else each.replace("V", value) for each in side)

        return list(
            dict.fromkeys(
                self._replace(left=ground(self.left, v), right=ground(self.right, v)) for v in VALUES
            )
        )


def text_of(rules):
    def show(item):
        if not isinstance(item, Gap):
            return item
        controls = ["-"] * item.longest
        if item.only is not None or item.never:
            controls.append(f"{'~' * (item.only is None)}[{', '.join(item.only or item.never)}]")
        return f"gap({', '.join([*controls, item.name])})"

    named = {rule.dominator[1] for rule in rules if rule.dominator}
    # Without the unused rule, some of these would be plain DCGs with pushback or a category called gap.
    lines = ["start_symbol s.", "unused, gap(G) --> gap(G)."]
    for number, rule in enumerate(rules):
        left, right = list(map(show, rule.left)), list(map(show, rule.right))
        if rule.dominator:
            left[rule.dominator[0]] += f"^r{rule.dominator[1]}"
        gaps = [each for each in rule.left if isinstance(each, Gap) and each.length is not None]
        right += [f"{{length({each.name}, {each.length})}}" for each in gaps]
        right += ["!"] * rule.cut
        name = f"r{number}: " if number in named else ""
        lines.append(f"{name}{', '.join(left) or '[]'} --> {', '.join(right) or '[]'}.")
    return "\n".join(lines)


def matches(left, symbols, at):
    """Each way to match a left side from an index on: the index at which each item starts, and the end."""
    if not left:
        yield (at,)
    elif isinstance(left[0], Gap):
        for end in range(at, len(symbols) + 1):
            if left[0].admits(symbols[at:end]):
                yield from ((at, *rest) for rest in matches(left[1:], symbols, end))
    elif symbols[at : at + 1] == (left[0],):
        yield from ((at, *rest) for rest in matches(left[1:], symbols, at + 1))


def rewritings(rule, symbols, names, writer):
    """Each way to apply a rule: what each left item consumed, and the new form. A new symbol's name is an index."""
    return ((consumed, form) for consumed, form, _ in carryings(rule, symbols, names, writer))


def carryings(rule, symbols, names, writer):
    """The same, with the names of the symbols that the rule's gaps held."""
    kept = {item.name for item in rule.right if isinstance(item, Gap)}
    for start in range(len(symbols) + 1):
        for edges in matches(rule.left, symbols, start):
            if rule.dominator:
                item, wanted = rule.dominator
                if any(wanted not in writer(name) for name in names[edges[item] : edges[item + 1]]):
                    continue
            runs = [tuple(zip(symbols[a:b], names[a:b], strict=True)) for a, b in pairwise(edges)]
            gaps = {
                item.name: run for item, run in zip(rule.left, runs, strict=True) if isinstance(item, Gap)
            }
            consumed = tuple(
                frozenset(name for _, name in run)
                for item, run in zip(rule.left, runs, strict=True)
                if not (isinstance(item, Gap) and item.name in kept)
            )
            middle = [
                pair
                for i, item in enumerate(rule.right)
                for pair in (gaps[item.name] if isinstance(item, Gap) else [(item, i)])
            ]
            whole = list(zip(symbols, names, strict=True))
            carried = {name for run in gaps.values() for _, name in run}
            yield consumed, [*whole[:start], *middle, *whole[edges[-1] :]], carried


def rule_that_wrote(name):
    return () if name == "start" else (name[0][0],)


def all_graphs(rules, max_steps, most_states=30_000):
    """The number of graphs of at most `max_steps` steps for each sentence, or None if that takes too long.

    A step is named by its rule and by what it consumed, and an occurrence by its step, so that the order of
    steps leaves no trace. A step that consumes nothing has a serial number instead.
    """
    level = {(("s",), ("start",), frozenset(), (None,))}
    named = {rule.dominator[1] for rule in rules if rule.dominator}
    found = defaultdict(set)
    groundings = [(number, each) for number, rule in enumerate(rules) for each in rule.groundings()]
    for taken in range(max_steps + 1):
        following = set()
        for symbols, names, steps, owners in level:
            owner = {name: (each,) for name, each in zip(names, owners, strict=True)}
            if all(symbol.startswith("[") for symbol in symbols):
                found[" ".join(symbol[1:-1] for symbol in symbols)].add(without_serials(names, steps))
            for number, rule in groundings if taken < max_steps else ():
                for consumed, form, carried in carryings(rule, symbols, names, owner.get):
                    serial = None if any(consumed) else sum(step[2] is not None for step in steps)
                    step = (number, consumed, serial)
                    renamed = tuple((step, name) if isinstance(name, int) else name for _, name in form)
                    own = number if number in named else None
                    marks = tuple(own if isinstance(n, int) or n in carried else owner[n][0] for _, n in form)
                    following.add((tuple(symbol for symbol, _ in form), renamed, steps | {step}, marks))
            if len(following) > most_states:
                return None
        level = following
    return {sentence: len(graphs) for sentence, graphs in found.items()}


def without_serials(names, steps):
    def step_name(step, order):
        number, consumed, serial = step
        return (
            number,
            tuple(frozenset(name(each, order) for each in run) for run in consumed),
            order.get(serial),
        )

    def name(occurrence, order):
        return occurrence if occurrence == "start" else (step_name(occurrence[0], order), occurrence[1])

    orders = [
        dict(enumerate(order)) for order in permutations(range(sum(step[2] is not None for step in steps)))
    ]
    return frozenset(
        (tuple(name(each, order) for each in names), frozenset(step_name(step, order) for step in steps))
        for order in orders
    )


def check_replay(rules, graph, tokens):
    """Assert that each form of a graph follows from the one before by a rule, and that the last is the input."""
    symbols = [f"[{each.label}]" if each.is_word else each.label for each in graph.occurrences]
    assert graph.forms[0] == (0,) and symbols[0] == "s"
    assert len(graph.forms) == len(graph.steps) + 1
    assert [symbols[each] for each in graph.forms[-1]] == [f"[{token}]" for token in tokens]
    assert [graph.occurrences[each].position for each in graph.forms[-1]] == list(range(len(tokens)))
    # A value that nothing constrains may be any.
    symbols = [each if "(" not in each or each[2] in VALUES else f"{each[0]}(1)" for each in symbols]
    writers = {"0": []}
    for step, (before, after) in zip(graph.steps, pairwise(graph.forms), strict=True):
        wanted = [(symbols[each], None if each in step.produced else str(each)) for each in after]
        old = tuple(symbols[each] for each in before), tuple(map(str, before))
        fitting = [
            (number, carried)
            for number, rule in enumerate(rules)
            for grounding in rule.groundings()
            for consumed, form, carried in carryings(grounding, *old, writers.get)
            if set().union(*consumed) == set(map(str, step.consumed))
            and [(symbol, None if isinstance(name, int) else name) for symbol, name in form] == wanted
        ]
        assert fitting, f"{step} does not lead from {before} to {after}"
        numbers = [number for number, _ in fitting]
        writers.update((str(each), numbers) for each in step.produced)
        # The graph does not say where a gap at the edge of a rule ended, so either name is allowed.
        for name in set().union(*(carried for _, carried in fitting)):
            is_sure = all(name in carried for _, carried in fitting)
            writers[name] = numbers if is_sure else [*numbers, *writers[name]]
