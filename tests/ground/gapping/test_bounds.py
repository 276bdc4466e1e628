"""Where the number of steps has no bound."""

import csparse
from csparse.engine.gapping import grounding
from tests.cli.running import run

CIRCLE = "s --> x, y.\nx, y --> y, x.\ny, x --> x, y.\nx --> [x].\ny --> [y]."


def test_rules_that_repeat_are_named_and_searched_up_to_the_bound():
    grammar = csparse.loads(CIRCLE, "pl")
    for steps, count in ((2, 0), (3, 1), (4, 1), (5, 2), (9, 4)):
        result = grammar.count("x y", max_steps=steps)
        assert (result.count, result.complete) == (count, False)
        assert result.reason == f"the bound of {steps} steps (--max-steps)"
        (note,) = result.notes
        assert note.endswith("`x, y --> y, x` (line 2), `y, x --> x, y` (line 3)")


def test_the_default_bound_ends_the_search_and_short_derivations_come_first():
    result = csparse.loads(CIRCLE, "pl").parse("x y")
    assert [len(parse.graph.steps) for parse in result] == [3, 5, 7, 9]
    assert not result.complete


def test_a_search_that_the_user_did_not_bound_gives_up_in_time(monkeypatch):
    monkeypatch.setattr(grounding, "_PATIENCE_SECONDS", 0)
    grammar = csparse.loads(CIRCLE, "pl")
    result = grammar.count("x y")
    assert not result.complete and "0 s allowed without --max-steps or --timeout" in result.reason
    assert grammar.count("x y", max_steps=5).count == 2
    assert grammar.count("x y", timeout=60).count == 4
    assert csparse.load("context").count("a b c").complete


def test_a_rejection_that_needs_no_bound_is_complete():
    result = csparse.loads(CIRCLE, "pl").count("y y")
    assert (result.count, result.complete) == (0, True)


def test_a_bound_that_follows_from_the_input_ignores_the_option():
    result = csparse.load("context").count("a a b b c c", max_steps=1)
    assert (result.count, result.complete, result.notes) == (1, True, [])


def test_the_commands_say_that_the_answer_is_open(tmp_path):
    path = tmp_path / "circle.pl"
    path.write_text(CIRCLE)
    counted = run("count", str(path), "x y", "--max-steps", "2")
    assert counted.code == 3 and "--max-steps" in counted.err and "no parse" not in counted.out + counted.err
    assert "can repeat without adding a word" in run("check", str(path)).out
    assert "can repeat" not in run("check", "context").out


def test_a_goal_that_never_ends_leaves_the_answer_open():
    grammar = csparse.loads("s --> x, y.\nx, y --> {spin}.\nspin :- spin.", "pl")
    result = grammar.count("", max_goal_steps=100)
    assert not result.complete and "--max-goal-steps" in result.reason
