"""Which parses a cut keeps."""

import pytest

import csparse
from tests.ground.gapping.random_grammars import random_cut_grammar
from tests.oracles import gapping_cuts as cut_oracle
from tests.oracles.rewriter import text_of

PARTNER = "s(N) --> x(N), {}.\nr(N) --> y(N).\ny(_) --> [y].\nx(N), gap({}, G), y(N) --> gap(G), [y], !."


def kept(text, sentence, solver="auto"):
    result = csparse.loads(text, "pl").parse(sentence, solver=solver)
    labels = sorted(parse.label for parse in result)
    assert result.complete
    return labels


@pytest.mark.parametrize("solver", ["z3", "cpsat"])
@pytest.mark.parametrize(
    "partners", ["y(1), y(2), y(3)", "r(1), r(2), r(3)", "y(1), r(2), r(3)", "r(1), y(2), y(3)"]
)
@pytest.mark.parametrize(("direction", "winner"), [("+", "s(1)"), ("-", "s(3)")])
def test_the_direction_picks_the_partner_even_if_it_is_written_later(partners, direction, winner, solver):
    assert kept(PARTNER.format(partners, direction), "y y y", solver) == [winner]


def test_without_the_cut_every_partner_counts():
    assert kept(PARTNER.format("r(1), r(2), r(3)", "-").replace(", !", ""), "y y y") == [
        "s(1)",
        "s(2)",
        "s(3)",
    ]


def test_only_complete_parses_compete():
    text = PARTNER.format("y(1), y(2), y(3)", "-").replace("s(N) -->", "s(N) --> {N < 3},")
    assert kept(text, "y y y") == ["s(2)"]


@pytest.mark.parametrize(
    ("first", "second", "labels"),
    [
        ("gap(G), [a], !", "gap(G), [a]", ["s(1)"]),
        ("gap(G), [a]", "gap(G), [a], !", ["s(1)", "s(2)"]),
        ("(gap(G), [a])!", "gap(G), [a]", ["s(1)", "s(2)"]),
    ],
)
def test_a_cut_drops_later_rules_and_a_local_cut_does_not(first, second, labels):
    text = f"s(N) --> x(N), y.\nx(1), gap(G), y --> {first}.\nx(2), gap(G), y --> {second}."
    assert kept(text, "a") == labels


@pytest.mark.parametrize("partners", ["y, z", "r"])
@pytest.mark.parametrize(
    ("first", "second", "winner"),
    [("+", "+", "s(2)"), ("-", "-", "s(1)"), ("-", "+", "s(1)"), ("+", "-", "s(1)")],
)
def test_like_gaps_count_before_the_order_of_rules(partners, first, second, winner):
    text = f"""s(N) --> x(N), {partners}.  r --> y, z.  y --> [a].  z --> [a].
        x(1), gap({first}, G), z --> gap(G), [a], !.
        x(2), gap({second}, G), y --> gap(G), [a], !."""
    assert kept(text, "a a") == [winner]


@pytest.mark.parametrize(
    ("model", "solver", "seeds"),
    [("links", "z3", range(120)), ("links", "cpsat", range(30)), ("paths", "auto", range(60))],
)
def test_cuts_agree_with_brute_force(model, solver, seeds, use_model):
    use_model(model)
    sifted = 0
    for rules in map(random_cut_grammar, seeds):
        found = cut_oracle.leftmost_derivations(rules, max_steps=12, most_states=100) or {}
        lines = text_of(rules).splitlines()[2:]
        for sentence in sorted(each for each in found if 1 < len(found[each]) <= 20)[-1:]:
            parses = csparse.loads(text_of(rules), "pl").parse(sentence, solver=solver)
            used = sorted(
                sorted(lines.index(f"{step.rule}.") for step in each.graph.steps) for each in parses
            )
            assert used == cut_oracle.kept(rules, found[sentence]), (text_of(rules), sentence)
            sifted += len(used) < len(found[sentence])
    assert sifted >= len(seeds) // 15


def test_a_local_cut_picks_the_gap():
    text = PARTNER.format("y(1), y(2)", "-").replace("gap(G), [y], !", "(gap(G), [y])!")
    assert kept(text, "y y") == ["s(2)"]


def test_a_gap_after_the_cut_stays_free():
    text = PARTNER.format("y(1), y(2)", "-").replace("gap(G), [y], !", "!, gap(G), [y]")
    assert kept(text, "y y") == ["s(1)", "s(2)"]


def test_a_cut_keeps_the_first_solution_of_a_goal():
    text = "s(N) --> x(N), y.\nx(N), y --> {member(N, [1, 2])}, [a]%s."
    assert (kept(text % "", "a"), kept(text % ", !", "a")) == (["s(1)", "s(2)"], ["s(1)"])


def test_conditions_sift_what_the_cut_keeps():
    grammar = csparse.loads("s --> x, y.\none: x, y --> [a], !.\ntwo: x, y --> z.\nz --> [a].", "pl")
    counts = [grammar.count("a", where=where).count for where in ("rule one", "rule two", "z", "not z")]
    assert counts == [1, 0, 0, 1]


def test_sentences_do_not_cut_each_other_off():
    grammar = csparse.loads("s --> x, y.\nx, y --> [a], !.\nx, y --> [b], !.", "pl")
    assert [list(words) for words in grammar.generate()] == [["a"], ["b"]]


@pytest.mark.parametrize("name", ["abc-cut", "abc-markers"])
def test_a_good_guess_leaves_few_derivations_to_be_cut(name):
    lines = []
    assert csparse.load(name).count("a " * 10 + "b " * 10 + "c " * 10, trace=lines.append).count == 1
    assert sum(line.startswith("cut") for line in lines) <= 1
