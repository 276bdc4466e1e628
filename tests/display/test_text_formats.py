import json
import sys
from dataclasses import replace
from fractions import Fraction

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csparse import loads
from csparse.display.bracket import distinct_lines
from csparse.display.json_format import stream_array, to_json
from csparse.display.matrix import matrix
from csparse.display.tree import TreeStyle, show_probability
from csparse.grammar.core import Category, Rule
from csparse.grammar.dialect import Dialect
from csparse.terms import Features, Struct, Var, make_list
from csparse.trees import Graph, Leaf, Occurrence, Parse, Step

DIALECT = Dialect()


def node(term, *children, features=None, rule=None, spans=((0, 1),), **more):
    children = tuple(Leaf(each, at) if isinstance(each, str) else each for at, each in enumerate(children))
    return Parse(term, features, rule, DIALECT, spans, children, **more)


def drawn(parse, **style):
    return "\n".join(TreeStyle(**style).lines(parse))


def deep(levels):
    tree = node("S", "o")
    for _ in range(levels - 1):
        tree = node("S", tree, "o")
    return tree


def graph(order):
    """`s -> a b`, then `a -> x` and `b -> y` in either order, numbered as the steps were taken."""
    steps = {"a": (1, Occurrence("x", True, 0)), "b": (2, Occurrence("y", True, 1))}
    occurrences = (Occurrence("s"), Occurrence("a"), Occurrence("b"), *(steps[name][1] for name in order))
    taken = [Step(name, (steps[name][0],), (3 + index,)) for index, name in enumerate(order)]
    forms = ((0,), (1, 2), (3, 2), (3, 4)) if order == "ab" else ((0,), (1, 2), (1, 3), (4, 3))
    return Graph(occurrences, (Step("s", (0,), (1, 2)), *taken), forms)


def test_brackets_are_as_nltk_writes_them():
    assert str(node("S", node("Gap"), node("N", "dog"), "runs")) == "(S (Gap ) (N dog) runs)"


def test_labels_have_no_spaces_or_round_brackets():
    parse = node(Struct("np", (Struct("f", ("a", "b c")),)), "(", ")", " ", features=Features({"n": 1}))
    assert str(parse) == "(np[f[a,b_c]][n=1] -LRB- -RRB- -SP-)"


@given(st.text(), st.lists(st.text() | st.sampled_from(["\\", "(", " ", "\x1b"]), max_size=3))
def test_any_text_gives_one_readable_line(label, words):
    line = str(node("S", node(label, *words)))
    tree = nltk.Tree.fromstring(line)
    assert (len(line.splitlines()), len(tree), len(tree.leaves())) == (1, 1, len(words))


def test_equal_trees_get_distinct_lines():
    lines = distinct_lines([node("s", "a"), node("s", "b"), node("s", "a"), node("s", "a")])
    assert list(lines) == ["(s a)", "(s b)", "(s#2 a)", "(s#3 a)"]


def test_a_graph_prints_the_same_whatever_the_order_of_its_steps():
    first, second = (node("s", "x", "y", graph=graph(order)) for order in ("ab", "ba"))
    assert str(first) == str(second) == "(s x y (@graph (s.0>a.1,b.2 ) (a.1>x.3@0 ) (b.2>y.4@1 )))"
    assert drawn(first) == drawn(second)
    assert nltk.Tree.fromstring(str(first)).leaves() == ["x", "y"]
    assert drawn(second, forms=True).endswith('Forms:\n    s.0\n  ⇒ a.1 b.2\n  ⇒ a.1 "y"\n  ⇒ "x" "y"')


def test_a_step_that_consumes_nothing_is_shown():
    steps = (Step("filler", (), (2,)), Step("s", (0,), (1,)))
    made = Graph((Occurrence("s"), Occurrence("x", True, 0), Occurrence("um", True, 1)), steps, ())
    assert str(node("s", "x", graph=made)) == "(s x (@graph (s.0>x.1@0 ) (>um.2@1 )))"


def test_derivations_tell_equal_derived_trees_apart():
    parse = node("s", "x", derivation=node("alpha", node("beta")))
    assert str(parse) == "(s x (@derivation (alpha (beta ))))"
    assert drawn(parse) == 's "x"\nDerivation tree:\nalpha\n└─ beta'
    assert parse.to_dict()["derivation"]["children"][0]["category"] == "beta"
    assert json.loads(to_json(parse)) == parse.to_dict()


def test_a_deep_tree_works_in_every_text_format():
    levels = max(3000, 2 * min(sys.getrecursionlimit(), 2000))
    tree = deep(levels)
    assert str(tree) == "(S " * levels + "o)" + " o)" * (levels - 1)
    assert sum(len(each.bracket_text or "") for each in tree.nodes()) < 2_000_000
    assert to_json(tree).count('"word"') == drawn(tree).count('"o"') == levels
    data, nltk_tree = tree.to_dict(), tree.to_nltk()
    for _ in range(levels - 1):
        data, nltk_tree = data["children"][0], nltk_tree[0]
    assert (data["children"], list(nltk_tree)) == ([{"word": "o", "position": 0}], ["o"])


def test_shared_nodes_stream_as_they_print_alone():
    shared = node("NP", node("N", "dog"), features=Features({"num": "sg"}))
    parses = [node("S", shared, "a"), node("T", shared, shared), shared]
    assert json.loads(f"[{''.join(stream_array(parses))}]") == [parse.to_dict() for parse in parses]


def test_json_numbers_are_exact():
    values = {"big": 10**5000, "tiny": Fraction(1, 2**80), "third": Fraction(1, 3), "half": Fraction(1, 2)}
    parse = node("n", features=Features(values))
    text = to_json(parse).replace("1" + "0" * 5000, '"big"')
    assert json.loads(text, parse_float=Fraction)["features"] == values | {"big": "big", "third": "1r3"}
    features = parse.to_dict()["features"]
    assert (features["half"], Fraction(features["tiny"])) == (0.5, values["tiny"])
    assert parse.features == values


def test_features_become_plain_data():
    inner = {"n": "sg"}
    agreement = Features(inner)
    inner["self"] = agreement
    items = {"a": agreement, "l": make_list(["x", 2]), "t": Struct("f", (Var("X"),)), "$hidden": "h"}
    expected = {"a": {"n": "sg", "self": "->(a)"}, "l": ["x", 2], "t": "f(X)"}
    assert node("n", features=Features(items)).features == expected


def test_a_matrix_marks_shared_values():
    shared = Features({"num": "sg", "per": 3})
    assert matrix(Features({"agr": shared, "subj": Features({"agr": shared})}), DIALECT) == [
        "⎡agr   #1 ⎡num  sg⎤⎤",
        "⎢         ⎣per  3 ⎦⎥",
        "⎣subj  [agr  #1]   ⎦",
    ]


def test_a_tree_shows_rule_numbers_origins_and_moved_words():
    rule = Rule(Category("s"), (), number=4)
    derived = node("vp", Leaf("a", 0), rule=replace(rule, origin="passive of rule 2"))
    parse = node("s", Leaf("b", 1), derived, node("gap"), features=Features({"n": 1}), rule=rule)
    assert drawn(parse) == 's[n=1]  (rule 4)\n├─ "b"@1\n├─ vp "a"@0  (passive of rule 2)\n└─ gap ε'


@pytest.mark.parametrize("control", ["\x1b", "\x07", "\r", "\x9b", "\u202e"])
def test_control_characters_never_reach_the_terminal(control):
    parse = node(f"s{control}", f"a{control}b", features=Features({control: Features({"v": control})}))
    assert control not in str(parse) + drawn(parse) + to_json(parse)
    assert json.loads(to_json(parse))["children"][0]["word"] == f"a{control}b"


def test_a_probability_too_small_for_a_float_is_still_shown():
    assert [show_probability(Fraction(1, n)) for n in (1, 8, 3 * 10**400)] == ["1", "0.125", "3.33333e-401"]


def test_a_bracket_in_a_quoted_value_stays_that_bracket():
    grammar = loads("s(f(W)) --> [W].", "pl")
    lines = [str(next(iter(grammar.parse([word])))) for word in ("(", "[", "it's)")]
    assert lines[:2] == ["(s[f['-LRB-']] -LRB-)", "(s[f['[']] [)"]
    assert lines[2] == "(s[f['it\\'s-RRB-']] it's-RRB-)"
