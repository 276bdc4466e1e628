"""Every core is minimal: it cannot hold, but does once any one member is dropped."""

import random
from collections import Counter
from dataclasses import replace

import pytest

import csparse
from csparse.grammar.core import Category
from csparse.queries.explain.inquiry import Inquiry, effort_of
from csparse.queries.explain.nearest import NearestSearch, Step
from csparse.queries.explain.replay import Replay
from csparse.queries.explain.requirements import relax
from csparse.queries.parsing import count
from csparse.settings import Settings
from csparse.terms import Struct
from encoders.budget import Budget
from encoders.cores import minimal_core
from tests import formalisms


@pytest.mark.parametrize("seed", range(30))
def test_a_core_is_one_of_the_conflicts_and_ends_earliest(seed):
    rng = random.Random(seed)
    conflicts = [set(rng.sample(range(40), rng.randint(1, 6))) for _ in range(rng.randint(1, 4))]
    core = set(minimal_core(range(40), lambda kept: not any(each <= set(kept) for each in conflicts)))
    assert core in conflicts
    assert not any(each < core for each in conflicts)
    assert max(core) == min(map(max, conflicts))


@pytest.mark.parametrize("seed", range(30))
def test_a_core_is_minimal_even_where_one_member_helps_another(seed):
    def holds(kept):
        return len(kept) < 7 and random.Random(f"{seed} {sorted(kept)}").random() < 0.7

    core = minimal_core(range(7), holds)
    assert not holds(core)
    assert all(holds([each for each in core if each != dropped]) for dropped in core)


def test_a_small_core_among_many_members_takes_few_questions():
    asked = []
    assert minimal_core(range(10_000), lambda kept: asked.append(0) or not {17, 9000} <= set(kept)) == [
        17,
        9000,
    ]
    assert len(asked) < 60


def two_features(rng):
    def symbol(name):
        values = [rng.choice(["x", "y", "?p", "?p", "?q"]) for _ in range(2)]
        return f"'{name}'" if name in "ab" else "{}[F={}, A=[G={}]]".format(name, *values)

    rules = [f"{symbol(head)} -> {' '.join(map(symbol, body))}" for head, body in formalisms.skeleton(rng)]
    return "%start s\n" + "\n".join(rules), "fcfg"


def parses_with_only(inquiry, analysis, demands):
    """Whether the sentence parses under a grammar that has one rule for each step, with just these requirements."""
    grammar = inquiry.grammar
    names = {step: f"step{number}" for number, step in enumerate(analysis.steps())}

    def renamed(category, step):
        term = category.term
        return Category(
            Struct(names[step], term.args) if isinstance(term, Struct) else names[step], category.features
        )

    rules = []
    for step in names:
        every = {each.number for each in relax(step.rule, (), grammar).requirements}
        rule = relax(
            step.rule, every - {d.requirement.number for d in demands if d.step is step}, grammar
        ).rule
        below = (daughter for daughter in step.daughters if isinstance(daughter, Step))
        body = tuple(renamed(s, next(below)) if isinstance(s, Category) else s for s in rule.body)
        rules.append(replace(rule, head=renamed(rule.head, step), body=body))
    try:
        pinned = replace(grammar, rules=rules, start=Category(names[analysis]))
        return count(pinned, inquiry.tokens, Settings(), Budget()).count > 0
    except csparse.GrammarError as error:
        assert "never gets the values" in error.cause
        return True


@pytest.mark.parametrize(
    "formalism",
    [
        two_features,
        formalisms.patr,
        formalisms.meanings,
        formalisms.arithmetic,
        formalisms.goals,
        formalisms.tag,
    ],
)
def test_cores_on_random_grammars_against_parsing(formalism):
    sizes = Counter()
    for seed in range((5 if formalism is formalisms.arithmetic else 20) * formalisms.ROUNDS):
        rng = random.Random(f"cores {formalism.__name__} {seed}")
        text, notation = formalism(rng)
        grammar = csparse.loads(text, notation)
        for tokens in rng.sample(formalisms.STRINGS, 5):
            if grammar.count(tokens).count:
                continue
            inquiry = Inquiry(grammar.core, tokens, Settings(), effort_of(Budget(), 3))
            nearest = NearestSearch(inquiry).find()
            if nearest is None or any(group.kind.value == "adjunction" for group in nearest.groups):
                continue
            replay = Replay(inquiry, nearest.analysis)
            members, given = replay.core(replay.demands)
            sizes[len(members)] += 1
            assert not parses_with_only(inquiry, nearest.analysis, [*given, *members]), (text, tokens)
            for dropped in members:
                rest = [each for each in members if each != dropped]
                assert parses_with_only(inquiry, nearest.analysis, [*given, *rest]), (text, tokens)
    assert sizes.total() >= 2
    assert max(sizes) > 1


def test_the_core_of_a_gap_has_just_the_restrictions_that_matter():
    text = "s --> l, f, r.\nl, gap(~[{}], G), r --> gap(G), [ok].\nf --> [x].\nf --> [y].\n"
    (cause,) = csparse.loads(text.format("[y], [x], f"), "pl").explain("x ok", max_edits=0).causes
    assert [member.text for member in cause.core] == ["the gap may not hold “x”", "the gap may not hold f"]
    counts = [csparse.loads(text.format(kept), "pl").count("x ok").count for kept in ("[x], f", "[x]", "f")]
    assert [each > 0 for each in counts] == [False, True, True]


def test_the_core_of_an_order_is_the_chain_of_statements():
    text = "s --> !([a, c]).\na --> [a].\nc --> [c].\n\nx < a.\na < b.\nc < y.\nb < c.\n"
    (cause,) = csparse.loads(text, "pl").explain("c a").causes
    assert [(m.text, m.source.location.line) for m in cause.core[:2]] == [("a < b", 6), ("b < c", 8)]
    for member in cause.core[:2]:
        assert csparse.loads(text.replace(f"{member.text}.", ""), "pl").count("c a").count == 1
