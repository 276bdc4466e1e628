import pytest

import csparse

PAIRS = csparse.loads("T -> T T | 'o'", "cfg")
LEFT = "(T (T (T o) (T o))   (T o))"


@pytest.mark.parametrize(("tree", "status"), [(LEFT, "passed"), ("(T (T o) (T o) (T o))", "failed")])
def test_an_included_tree_is_one_of_the_parses_and_no_update_changes_it(tmp_path, tree, status):
    path, text = tmp_path / "t.suite", f"2 : o o o\n  includes: {tree}\n"
    path.write_text(text)
    assert [each.status for each in PAIRS.test(path, update=True).outcomes] == [status]
    assert path.read_text() == text


def test_a_search_that_was_cut_short_is_no_failure(tmp_path, monkeypatch):
    monkeypatch.setattr("csparse.queries.suites.running.MOST_SEARCHED", 1)
    (tmp_path / "t.suite").write_text("2 : o o o\n  includes: (T o)\n")
    assert PAIRS.test(tmp_path / "t.suite").incomplete == 1


def test_the_tree_must_be_given(tmp_path):
    (tmp_path / "t.suite").write_text("2 : o o o\n  includes:\n")
    with pytest.raises(csparse.GrammarError, match="expected a tree"):
        PAIRS.test(tmp_path / "t.suite")
