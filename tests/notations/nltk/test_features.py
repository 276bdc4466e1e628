"""Feature grammars where NLTK's parser is no guide: values from above, and open category names."""

import pytest

import csparse


def load(rules, **options):
    return csparse.loads(rules.replace("; ", "\n"), "fcfg", **options)


def labels(rules, sentence, **options):
    return [[node.label for node in parse.nodes()] for parse in load(rules, **options).parse(sentence)]


def test_bindings_from_above_reach_every_node():
    rules = "Top -> Who[K=?k] Act[K=?k]; Who[K=one] -> 'elk'; Act[K=?z] -> 'slept'"
    assert labels(rules, "elk slept") == [["Top", "Who[K=one]", "Act[K=one]"]]


def test_expressions_are_reduced_with_bindings_from_above():
    rules = r"S -> VP[SUBJ=<kim>]; VP[SUBJ=?s, M=<?v(?s)>] -> V[M=?v]; V[M=<\x.run(x)>] -> 'runs'"
    assert labels(rules, "runs")[0][1] == "VP[M=<run(kim)>, SUBJ=<kim>]"


def test_a_daughter_may_ask_for_a_computed_value():
    rules = "S -> A[F=?x] B[F=(?x+?x)]; A[F=a] -> 'a'; B[F=(a, a)] -> 'aa'; B[F=(a, b)] -> 'ab'"
    assert [load(rules).count(sentence).count for sentence in ("a aa", "a ab")] == [1, 0]


def test_alternatives_do_not_share_variables():
    assert (
        load("S -> A[F=a] A[F=b]; A[F=?x] -> B[F=?x] | C[F=?x]; B -> 'b'; C -> 'c'").count("b c").count == 1
    )


def test_invented_names_do_not_depend_on_earlier_parses():
    found = {next(iter(csparse.load("meanings").parse("every sailor owns a boat"))).label for _ in range(2)}
    assert found == {"S[SEM=<all x.(sailor(x) -> exists z1.(boat(z1) & own(x,z1)))>]"}


def test_only_expressions_go_into_expressions():
    with pytest.raises(csparse.GrammarError, match=r"(?s):1:1: .*has the value kim"):
        load("S[M=<run(?x)>] -> A[M=?x]; A[M=kim] -> 'kim'").count("kim")


COORDINATION = "S -> NP VP; ?c[N=pl] -> ?c 'and' ?c; NP[N=sg] -> 'Kim' | 'Lee'; VP -> 'ran' | 'hid'"


def test_a_variable_as_a_name():
    assert labels(COORDINATION, "Kim and Lee ran") == [["S", "NP[N=pl]", "NP[N=sg]", "NP[N=sg]", "VP"]]
    assert labels(COORDINATION, "Kim and ran hid") == []
    (parse,) = load(COORDINATION, start="VP").parse("ran and hid")
    assert (parse.name, parse.features) == ("VP", {"N": "pl"})


def test_a_category_without_a_name():
    rules = "S -> [+WH]; NP[+WH] -> 'who'; PP[+WH] -> 'where'; NP[-WH] -> 'Kim'; [+WH] -> 'eh'"
    rules = rules.replace("S ->", "S[-WH] ->")
    assert [labels(rules, word) for word in ("who", "where", "Kim")] == [
        [["S[-WH]", "NP[+WH]"]],
        [["S[-WH]", "PP[+WH]"]],
        [],
    ]


@pytest.mark.parametrize(
    ("start", "count"), [("VP", 0), ("VP/NP", 1), ("VP[FORM=finite]/NP", 0), ("VP/?x", 1)]
)
def test_a_start_category_has_no_slash_unless_it_says_so(start, count):
    assert csparse.load("questions", start=start).count("meet").count == count


def test_features_as_data():
    (parse,) = load("S[+A, B=[C=2, D=[x, y]], E=(a, b)]/NP -> 'a'").parse("a")
    assert parse.features == {
        "*slash*": {"*type*": "NP"},
        "A": True,
        "B": {"C": 2, "D": ["x", "y"]},
        "E": "(a, b)",
    }


@pytest.mark.parametrize(
    ("sentence", "where", "count"),
    [
        ("Kim and Lee and Kim ran", "NP over 0-3", 1),
        ("Kim and Lee and Kim ran", "NP.N = pl", 2),
        ("Kim ran and hid", "NP.N = pl", 0),
        ("Kim and [NP Lee and Kim] ran", "VP", 1),
    ],
)
def test_conditions_see_names_that_are_variables(sentence, where, count):
    assert load(COORDINATION).count(sentence, where=where).count == count


def test_conditions_take_plus_and_minus():
    grammar = csparse.load("concord")
    assert [grammar.count("she dives", where=f"V.TRANS = {sign}").count for sign in "+-"] == [0, 1]


def test_a_trace_has_names_and_slashes_as_they_are_written():
    lines = []
    load(COORDINATION).count("Kim and Lee ran", trace=lines.append)
    assert "built     0-3 NP[N=pl] by ?c[N=pl] -> ?c 'and' ?c" in lines
    csparse.load("questions").count("did Ada meet", trace=lines.append)
    assert any("NP/NP" in line and "slash is present, but must be absent" in line for line in lines)


def test_generation_respects_variable_names_and_slashes():
    def sentences(grammar, pattern):
        return sorted(map(" ".join, grammar.generate(pattern)))

    assert sentences(load(COORDINATION), "Kim and _ ran") == ["Kim and Kim ran", "Kim and Lee ran"]
    assert sentences(csparse.load("questions"), "who did Ada _") == ["who did Ada meet"]


@pytest.mark.parametrize(
    ("sentence", "where", "count"),
    [
        ("who did Ada meet", "VP/NP", 1),
        ("who did Ada meet", "not VP/NP over 3-4", 0),
        ("did Ada leave", "VP/NP", 0),
        ("did Ada leave", "V[FORM=base, TAKES=nothing]", 1),
        ("did Ada leave", "V[FORM=finite]", 0),
        ("who did Ada [VP/NP meet]", "Q", 1),
        ("did Ada [VP/NP leave]", "Q", 0),
    ],
)
def test_conditions_take_categories_as_trees_show_them(sentence, where, count):
    assert csparse.load("questions").count(sentence, where=where).count == count


def test_a_refused_phrase_has_its_own_name():
    lines = []
    load(COORDINATION).count("Kim Lee", trace=lines.append)
    assert any(line.startswith("refused   1-2 NP[N=sg] in S -> NP VP") for line in lines)


def test_a_variable_that_only_an_expression_has_keeps_its_name():
    rules = "S[M=?m] -> A[M=?m]; A[M=<run(@x)>] -> 'a'"
    assert labels(rules, "a") == [["S[M=<run(@x)>]", "A[M=<run(@x)>]"]]
