import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import pytest

import csparse
from tests.support import ROOT

TELESCOPE = "we saw the man with a telescope"


@pytest.fixture
def pairs():
    return csparse.loads("T -> T T | 'o'", "cfg")


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def test_parses_come_lazily(pairs, solver):
    result = pairs.parse(["o"] * 30, solver=solver)
    assert result.count == catalan(29)
    assert len(set(map(str, islice(result, 5)))) == 5


def test_a_limit_leaves_the_result_incomplete_but_the_count_exact(pairs):
    result = pairs.parse("o o o o", limit=2)
    assert len(list(result)) == 2
    assert (result.count, result.limited, result.complete, result.reason) == (5, True, False, None)


def test_a_limit_that_is_just_enough_is_complete(pairs):
    result = pairs.parse("o o o o", limit=5)
    assert len(list(result)) == 5
    assert result.complete


def test_a_time_out_is_not_a_rejection(pairs):
    result = pairs.parse(["o"] * 400, timeout=0.05)
    assert list(result) == []
    assert not result.complete
    assert "time" in result.reason


def test_a_time_out_while_solving_keeps_what_was_found(pairs):
    result = pairs.parse(["o"] * 20, timeout=1000)
    first = next(result)
    result._budget.end_within(0)
    assert len(first.leaves()) == 20
    assert list(result) == []
    assert not result.complete


def test_unknown_words_are_all_named_with_near_matches():
    result = csparse.load("telescope").parse("we saw teh mann")
    assert (result.count, result.complete) == (0, True)
    assert result.unknown_words == {"teh": ["the"], "mann": ["man", "woman"]}


def test_a_parse_shows_its_parts():
    parse = min(csparse.load("telescope").parse(TELESCOPE), key=str)
    assert (parse.name, parse.spans, parse.rule) == ("S", ((0, 7),), "S -> NP VP")
    assert [leaf.word for leaf in parse.leaves()] == TELESCOPE.split()
    assert parse.to_dict()["category"] == "S"


def test_to_nltk_gives_the_bracketed_tree():
    nltk = pytest.importorskip("nltk")
    for parse in csparse.load("telescope").parse(TELESCOPE):
        assert parse.to_nltk() == nltk.Tree.fromstring(str(parse))


def test_a_start_category_can_be_chosen():
    assert csparse.load("telescope", start="NP").count("the man with a telescope").count == 1


def test_a_grammar_survives_pickling(pairs):
    assert pickle.loads(pickle.dumps(pairs)).count("o o o").count == 2


def test_threads_may_share_a_grammar():
    grammar = csparse.load("binary")
    numerals = [f"{number:b}" for number in range(1, 40)]
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda text: next(grammar.parse(text)).features["value"], numerals))
    assert values == list(range(1, 40))


def test_two_results_can_be_read_in_turns(solver):
    grammar = csparse.load("telescope")
    first, second = (grammar.parse(TELESCOPE, solver=solver) for _ in range(2))
    assert [str(a) == str(b) for a, b in zip(first, second, strict=True)] == [True, True]


@pytest.mark.parametrize(
    "options",
    [
        {"solver": "nope"},
        {"presolve": "nope"},
        {"limit": -1},
        {"best": 0},
        {"timeout": -1},
        {"max_depth": -1},
    ],
    ids=str,
)
def test_a_bad_option_is_a_usage_error(pairs, options):
    with pytest.raises(csparse.UsageError):
        pairs.parse("o", **options)


def test_a_misspelt_option_is_named(pairs):
    with pytest.raises(TypeError, match="timout"):
        pairs.parse("o", timout=1)


def test_errors_share_one_root_and_have_a_place():
    with pytest.raises(csparse.CsparseError) as caught:
        csparse.loads("S -> 'a\n", "cfg")
    assert isinstance(caught.value, csparse.GrammarError)
    assert (caught.value.location.line, caught.value.location.column) == (1, 6)


def test_past_a_limit_the_input_is_refused(pairs):
    with pytest.raises(csparse.LimitError, match="--max-words"):
        pairs.count("o o o", max_words=2)
    with pytest.raises(csparse.LimitError, match="--max-model"):
        pairs.count(["o"] * 60, max_model=1000)


def test_every_public_name_exists():
    assert [name for name in csparse.__all__ if not hasattr(csparse, name)] == []


def test_counting_imports_no_solver():
    code = (
        f"import csparse, sys; csparse.load('telescope').count({TELESCOPE!r});"
        "print(*{'z3', 'ortools', 'constraint', 'nltk', 'lark', 'pysat'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, check=True)
    assert done.stdout.strip() == ""


def test_the_sentences_of_a_file(pairs, tmp_path):
    (tmp_path / "input.txt").write_text("o o\n\no o o\n", encoding="utf-16")
    assert [grammar.count(words).count for grammar, words in pairs.sentences_in(tmp_path / "input.txt")] == [
        1,
        2,
    ]


@pytest.mark.parametrize(
    ("name", "sentence", "unknown"),
    [
        ("sums", "9 - 1 -", []),
        ("sums", "9 - x", ["x"]),
        ("calculator", "1 + 27 +", []),
        ("telescope", "we 9", ["9"]),
    ],
)
def test_a_number_that_a_variable_may_take_is_not_unknown(name, sentence, unknown):
    result = csparse.load(name).count(sentence)
    assert (result.count, list(result.unknown_words)) == (0, unknown)


def test_a_capital_is_forgiven_where_a_variable_takes_characters():
    grammar = csparse.loads("s --> [C], { member(C, [a, b]) }.", "pl", chars=True)
    assert [grammar.count("A", exact=exact).count for exact in (True, False)] == [0, 1]


@pytest.mark.parametrize("kind", [str, Path])
def test_one_lexicon_needs_no_list(kind):
    lexicon = ROOT / "grammars/features/orchard.lex"
    assert csparse.load("orchard", lexicons=kind(lexicon)).files[1:] == [lexicon]


def test_a_count_that_needs_solving_is_right_in_any_order_of_use():
    grammar, sentence = csparse.load("dislocation"), "a a a b b b c c c"
    before = grammar.parse(sentence)
    assert (before.count, before.complete, len(list(before)), before.count) == (6, True, 6, 6)
    during = grammar.parse(sentence)
    next(during)
    assert (during.count, during.complete) == (1, False)
    assert (len(list(during)), during.count, during.complete) == (5, 6, True)
    limited = grammar.parse(sentence, limit=2)
    assert (limited.count, limited.complete, len(list(limited)), limited.limited) == (2, False, 2, True)
