"""Cuts by brute force: list every derivation, and sift them as the manual says. Shares no code with the engine.

It knows rules that read a symbol before and after each gap, and that end in their cut if they have one.
"""

from collections import defaultdict
from typing import NamedTuple

from tests.oracles.rewriter import Gap, rewritings, rule_that_wrote

STAYS, PARTNER = "stays", "partner"


class Event(NamedTuple):
    """A step, or a symbol's turn: the rule that it is the first symbol of, and where that rule's gaps end."""

    subject: object
    rule: object = None
    ends: tuple = ()
    committed: bool = False
    partners: tuple | None = None
    """None while some are not yet written."""


def leftmost_derivations(rules, max_steps, most_states):
    """For each sentence, the forms and steps of each of its graphs. None if the search does not run dry."""
    level = {(("s",), ("start",), frozenset()): ((), ())}
    found = defaultdict(list)
    for _ in range(max_steps + 1):
        following = {}
        for (symbols, names, steps), (places, path) in level.items():
            if all(symbol.startswith("[") for symbol in symbols):
                found[" ".join(symbol[1:-1] for symbol in symbols)].append([*path, (names, None)])
            for number, rule in enumerate(rules):
                for consumed, form in rewritings(rule, symbols, names, rule_that_wrote):
                    step = (number, tuple(name for (name,) in consumed))
                    renamed = tuple((step, name) if isinstance(name, int) else name for _, name in form)
                    state = (tuple(symbol for symbol, _ in form), renamed, steps | {step})
                    way = ((*places, names.index(step[1][0])), (*path, (names, step)))
                    if state not in following or way[0] < following[state][0]:
                        following[state] = way
        if len(following) > most_states:
            return None
        level = following
    return None if level else found


def segments(side):
    found = [[]]
    for index, item in enumerate(side):
        if isinstance(item, Gap):
            found.append([])
        else:
            found[-1].append(index)
    return found


def events(rules, derivation):
    readers = {name: step for _, step in derivation[:-1] for name in step[1]}

    def mother(name):
        """The symbol in whose place it was written. Each segment of a left side has one."""
        (number, reads), index = name
        return next(
            read for read, own in zip(reads, segments(rules[number].right), strict=True) if index in own
        )

    def is_committed(name):
        return name != "start" and (rules[name[0][0]].cut or is_committed(name[0][1][0]))

    for form, step in derivation:
        for name in form[: form.index(step[1][0]) + 1] if step else form:
            reader = readers.get(name)
            if reader is None or reader[1][0] != name:
                turn = Event(name, STAYS if reader is None else PARTNER)
            else:
                ends = []
                for partner in reader[1][1:]:
                    while partner not in form:
                        partner = mother(partner)
                    ends.append(partner)
                committed = is_committed(name)
                compared = ends if committed or rules[reader[0]].cut else []
                partners = reader[1] if set(reader[1]) <= set(form) else None
                turn = Event(name, reader[0], tuple(map(form.index, compared)), committed, partners)
            yield turn
        yield Event(("step", step))


def directions(rule):
    return tuple(each.longest for each in rule.left if isinstance(each, Gap))


def family(rules, number):
    return (rules[number].cut and directions(rules[number])) or number


def winners(rules, turns):
    """Those that no cut removes, of the turns that one symbol has in parses that start alike."""

    def gaps(turn):
        signs = directions(rules[turn.rule])
        return [-end if longest else end for end, longest in zip(turn.ends, signs, strict=True)]

    rewriting = [turn for turn in turns if turn.rule not in (None, STAYS, PARTNER)]
    first = min((turn.rule for turn in rewriting if turn.committed or rules[turn.rule].cut), default=None)
    if first is None:
        return turns
    like = [turn for turn in rewriting if family(rules, turn.rule) == family(rules, first)]
    best = [turn for turn in like if gaps(turn) == min(map(gaps, like))]
    best_rule = min((turn.rule for turn in best if turn.partners), default=None)
    return [
        *(turn for turn in turns if turn.rule == PARTNER),
        *(turn for turn in rewriting if turn.rule < first),
        *(turn for turn in best if not turn.partners or turn.rule == best_rule),
    ]


def kept(rules, derivations):
    """The numbers of the rules that each surviving parse uses, sorted."""

    def sift(parses, at):
        if len(parses) == 1:
            return parses
        rivals, alike = defaultdict(set), defaultdict(list)
        for own, _ in parses:
            rivals[own[at].subject].add(own[at])
        surviving = {turn for turns in rivals.values() for turn in winners(rules, turns)}
        for parse in parses:
            if (turn := parse[0][at]) in surviving:
                is_open = turn.ends and not turn.partners
                alike[turn._replace(rule=family(rules, turn.rule)) if is_open else turn].append(parse)
        return [parse for group in alike.values() for parse in sift(group, at + 1)]

    parses = [(list(events(rules, each)), sorted(step[0] for _, step in each[:-1])) for each in derivations]
    return sorted(used for _, used in sift(parses, 0))
