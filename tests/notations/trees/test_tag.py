import math

import pytest

import csparse
from csparse.errors import GrammarError
from csparse.queries.parsing import count
from csparse.settings import Settings
from encoders.budget import Budget


def tag(text):
    return csparse.loads(text, "tag")


def test_a_parse_is_the_derived_tree_with_its_derivation(solver):
    (parse,) = csparse.load("dinner").parse("george hates broccoli violently", solver=solver)
    assert [(node.label, node.spans) for node in parse.nodes()] == [
        ("s(violently(hates(george, broccoli)))", ((0, 4),)),
        ("np(george)", ((0, 1),)),
        ("vp(violently(hates(george, broccoli)))", ((1, 4),)),
        ("vp(hates(george, broccoli))", ((1, 3),)),
        ("v", ((1, 2),)),
        ("np(broccoli)", ((2, 3),)),
        ("n(broccoli)", ((2, 3),)),
        ("advp", ((3, 4),)),
    ]
    assert [(node.name, node.features) for node in parse.derivation.nodes()] == [
        ("hates", {}),
        ("george", {"address": "1", "operation": "substitution"}),
        ("violently", {"address": "2", "operation": "adjunction"}),
        ("broccoli", {"address": "2.2", "operation": "substitution"}),
    ]


def test_the_copy_language_at_forty_words():
    half = list("abbabaabbaababbabbab")
    (parse,) = csparse.load("copy").parse(half + half)
    assert [node.name for node in parse.derivation.nodes()] == ["empty", *half]
    assert csparse.load("copy").count(half + half[::-1]).count == 0


def test_trees_that_differ_only_in_name_are_different_parses():
    grammar = tag("initial one: s - [[a]]. initial two: s - [[a]]. initial one: s - [[a]].")
    assert sorted(parse.derivation.name for parse in grammar.parse("a")) == ["one", "two"]
    assert "already a tree one" in grammar.warnings[0]


def test_at_most_one_tree_adjoins_at_a_node_and_none_at_a_foot_or_substitution_site():
    grammar = tag("initial i: t - [subst(s)]. initial a: s - [[a]]. auxiliary b: na(s) - [foot(s), [b]].")
    assert [grammar.count(text).count for text in ("a", "a b", "a b b")] == [1, 1, 0]


def test_ambiguous_adjunction_is_counted_without_listing():
    grammar = tag("initial a: s - [[a]]. auxiliary b: s - [s - [foot(s), [b]]].")
    assert grammar.count("a" + " b" * 20).count == math.comb(40, 20) // 21


def test_a_tree_without_words_gives_infinitely_many_parses():
    result = tag("initial a: s - [[a]]. auxiliary nothing: s - [foot(s)].").count("a")
    assert result.count == math.inf


@pytest.mark.parametrize("more", ["", "auxiliary too: s(M)/s(g(X)) - [foot(s(X))]."])
def test_values_that_grow_without_words_stop_at_the_bound(more):
    text = f"initial a: s(M)/s(z) - [s(N)/s(z) - [[a]]]. auxiliary grow: s(M)/s(f(X)) - [foot(s(X))]. {more}"
    result = tag(text).count("a", max_depth=10)
    assert not result.complete
    assert result.count > 0
    assert "--max-depth" in result.reason
    assert "auxiliary" in result.reason


def test_helper_names_do_not_capture_the_grammar_s_own():
    grammar = tag(
        "initial t: s - [x - [[a]]]. initial u: 't@1.bottom' - [[b]]. auxiliary v: x - [foot(x), [c]]."
    )
    assert [grammar.count(text).count for text in ("a", "b", "a c")] == [1, 0, 1]


def test_prolog_s_operator_words_are_ordinary_names():
    (parse,) = tag("initial is: table - [mod - [[dynamic]]].").parse("dynamic")
    assert [node.name for node in parse.nodes()] == ["table", "mod"]


def test_words_may_be_numbers_variables_and_strings():
    grammar = tag("initial w: s(W) - [[1, W], x - [[]]]. auxiliary v: x - [[“so”], foot(x), [‘!’]].")
    assert [parse.label for parse in grammar.parse("1 what so !")] == ["s(what)"]
    assert tag(':- tokens(characters). initial w: s - ["ab"].').count("ab").count == 1


@pytest.mark.parametrize(
    ("name", "sentence", "description"),
    [
        ("dinner", "george eating", "adjunction is obligatory at node 2 (vp) of tree eating"),
        ("copy", "b a a b", "adjunction is forbidden at node 0 (s) of tree a"),
        (
            "auxiliaries",
            "ada singing",
            "adjunction is obligatory at node 2 (vp) of tree singing, whose top and bottom do not unify",
        ),
    ],
)
def test_relaxing_the_right_constraint_lets_a_sentence_parse(name, sentence, description):
    grammar = csparse.load(name).core

    def parses(constraints):
        relaxed = grammar.dialect.without_constraints(grammar, constraints, Budget())
        return count(relaxed, sentence.split(), Settings(), Budget()).count

    assert not parses([])
    assert [c.description for c in grammar.dialect.adjunction_constraints(grammar) if parses([c])] == [
        description
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("auxiliary b: s - [[b]].", "auxiliary tree b has no foot"),
        ("auxiliary b: s - [foot(s), foot(s)].", "has 2 feet"),
        ("auxiliary b: s - [foot(np)].", "the foot np of auxiliary tree b does not match its root s"),
        ("auxiliary b: s(X) - [foot(s)].", "does not match its root s/1"),
        ("auxiliary b: foot(s).", "the root of b cannot be a foot node"),
        ("initial b: s - [foot(s)].", "initial tree b has a foot"),
        ("initial a: s - [[b]].", "already a tree a, on line 1"),
        ("initial s - [[b]].", "a tree needs a name"),
        ("initial b: s - b.", "the children of a node are a list"),
        ("initial b: s - [subst(np) - [[b]]].", "cannot have children"),
        ("initial b: na(oa(s)) - [[b]].", "marked for both"),
        ("initial b: na(s)/s - [[b]].", "a mark goes around the whole label"),
        ("initial b: X - [[b]].", "a category is an atom or a compound term"),
        ("initial b: s - [[f(x)]].", "a word is an atom"),
        ("initial b: s::{(f = X :- X > 1)} - [[b]].", "cannot have goals"),
        ("start_symbol np.", "no initial tree has the root np"),
        ("s → np, vp.", "expected initial Name: Tree"),
    ],
)
def test_bad_trees_are_located(text, cause):
    with pytest.raises(GrammarError, match=cause) as raised:
        tag(f"initial a: s - [[a]].\n{text}")
    assert raised.value.location.line == 2


@pytest.mark.parametrize(
    ("tree", "warning"),
    [
        ("s - [oa(x) - [[b]]]", "needs an adjunction, but no auxiliary tree fits"),
        ("s - [x(1)/x(2) - [[b]]]", "a top and a bottom that do not unify"),
        ("x - [s, [b]]", "a substitution site is subst"),
    ],
)
def test_likely_mistakes_are_warned_of(tree, warning):
    (found,) = tag(f"initial a: s - [[a]].\ninitial b: {tree}.").warnings
    assert warning in found


@pytest.mark.parametrize(
    ("text", "cycle"),
    [
        ("auxiliary b: s - [foot(s)].", "s -> s"),
        ("initial b: s - [subst(s)].", "s -> s"),
        ("auxiliary b: s - [vp - [foot(s)]]. auxiliary c: vp - [na(vp) - [foot(vp)], [c]].", "s -> s"),
        ("initial b: s - [vp - [subst(s)]]. auxiliary c: vp - [foot(vp), [c]].", "s -> vp -> s"),
    ],
)
def test_a_cycle_is_named_by_the_labels_of_the_trees(text, cycle):
    grammar = tag(f"initial a: s - [[a]]. {text}")
    assert grammar.count("a").cycle == cycle
    assert [finding.example for finding in grammar.check().findings if finding.kind == "cycle"] == [cycle]


@pytest.mark.parametrize(
    ("tree", "warning"),
    [
        ("s - [v - [sleeps]]", "the leaf sleeps of a is empty; a word is [sleeps]"),
        ("s - [[Mary]]", "the variable Mary matches any word"),
        ("s(W) - [[W, _], gap - []]", None),
    ],
)
def test_a_word_that_is_not_written_as_one_gets_a_warning(tree, warning):
    said = tag(f"initial a: {tree}.").warnings
    assert [warning in each for each in said] == ([True] if warning else [])
