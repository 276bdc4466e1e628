import pytest

import csparse
from csparse.display.matrix import matrix
from csparse.errors import GrammarError, LimitError, Source
from tests.cli.running import run


@pytest.fixture
def load(tmp_path):
    def load(grammar, *entries, **options):
        """Each entry is `word category features`."""
        records = ["\\w {}\n\\c {}\n\\f {}\n".format(*f"{entry}  ".split(" ", 2)) for entry in entries]
        (tmp_path / "g.grm").write_text(grammar)
        (tmp_path / "g.lex").write_text("\n".join(records))
        return csparse.load(tmp_path / "g.grm", **options)

    return load


def counts(grammar, *sentences):
    return [len(list(grammar.parse(sentence))) for sentence in sentences]


def roots(grammar, sentence):
    return sorted(parse.label for parse in grammar.parse(sentence))


def test_optional_and_alternative_parts(load):
    grammar = load("Rule S -> A (B / C D) {A_1 / B_1 (C_1)} / D", "a A", "b B", "c C", "d D")
    assert counts(grammar, "a a", "a b", "a b b c", "a c d a", "d", "a c a", "a d") == [1, 1, 1, 1, 1, 0, 0]


def test_an_equation_that_mentions_an_absent_part_is_dropped(load):
    grammar = load("Rule S -> (A) B <S n> = <A n> <A n> = <B n> <A n> = 1", "a A", "b B <n> = 2")
    assert (roots(grammar, "b"), roots(grammar, "a b")) == (["S"], [])


def test_empty_rules_and_repeated_symbols(load):
    grammar = load("Rule S -> A A E\nRule E ->\n<E n> = 0", "a A <n> = 1", "b A <n> = 2")
    assert counts(grammar, "a b") == [1]


def test_disjunctive_constraints(load):
    grammar = load(
        "Rule S -> A: {<S n> = 1 <A n> = 1 / <S n> = 2 {<A n> = 2 / <A n> = 3}}", "a A", "c A <n> = 3"
    )
    assert (roots(grammar, "a"), roots(grammar, "c")) == (["S[n:1]", "S[n:2]", "S[n:2]"], ["S[n:2]"])


@pytest.mark.parametrize(
    ("templates", "features", "expected"),
    [
        ("Let t be [v: [a: 1 b: [c: 2]]]", "t", ["[a:1 b:[c:2]]"]),
        ("Let u be <v a> = 1. Let t be u <v b> = <v c>.", "t", ["[a:1 b:$1[] c:$1]"]),
        ("Let u be <a> = 1 Let t/x.y be [v: [u]]", "t/x.y", ["[a:1]"]),
        ("Let t be <v a> = {1 2}", "t", ["[a:1]", "[a:2]"]),
        ("Let u be <v> = 1 Let t be {[u] [v: {2 [a: 3]}]}", "t", ["1", "2", "[a:3]"]),
        ("Let t be <v> = {1 2} Let u be <v> = {2 3}", "t u", ["2"]),
        ("Let A be <v> = !1", "", ["1"]),
        ("Let A be <v> = !1", "<v> = 2", ["2"]),
        ("Let A be <v> = !1", "<v a> = 2", ["[a:2]"]),
        ("Let A be <v> = !1 Let t be <v> = !2", "t", ["[]"]),
        ("Let A be <v a> = !1 Let t be {[v: [a: 2]] [v: [b: 2]]}", "t", ["[a:1 b:2]", "[a:2]"]),
        ("Let A be <v a> = !1 <v a> = <w> Let t be {[w: 2] [x: 2]}", "t", ["[a:1]", "[a:2]"]),
        ("Let t be {[v: !1] [v: !2 w: 3]}", "t", ["1", "2"]),
        ("Let t be <v> = end End Rule -> ->", "t", ["end"]),
        ("Define r as <out v a> = <in v b> <out v c> => 3", "r <v b> = {1}", ["[a:1 c:3]", "[b:1]"]),
        ("Define r as <out v> = <in v> <out v a> => 2", "r <v a> = 1", ["[a:1]", "[a:2]"]),
        ("Define r as <out v> = <in lex> <out cat> = <in cat>", "r <v> = {1 2}", ["1", "2", "w"]),
    ],
)
def test_templates_defaults_and_lexical_rules(load, templates, features, expected):
    grammar = load(f"Rule S -> A <S v> = <A v>\n{templates}", f"w A {features}")
    assert roots(grammar, "w") == [f"S[v:{value}]" for value in expected]


def test_a_default_in_the_lexicon_is_firm_while_parsing_and_one_in_a_rule_is_not(load):
    text = """Let A be <n> = !1
        Rule S -> B <S n> = <B n> <B m> = 2
        Rule B -> A <B n> = !3 <B m> = !3
        Rule S -> A <A n> = 2"""
    assert roots(load(text, "w A"), "w") == ["S[n:3]"]


def test_a_template_may_change_the_category(load):
    assert counts(load("Rule S -> N Let name be <cat> = N", "kim name"), "kim") == [1]


@pytest.mark.parametrize(
    ("unions", "expected"),
    [
        ("<S v> <= <B v>", "[a:2 b:1 c:2]"),
        ("<S v a> <= 3 <S v> <= <B v>", "[a:2 b:1 c:2]"),
        ("<S v> <= <B v> <S v a> <= 3", "[a:3 b:1 c:2]"),
        ("<S v a> <= <B missing>", "[a:1 b:1]"),
        ("<S v a> <= <C v>", "[a:1 b:1]"),
        ("<S v d e> <= <B v a>", "[a:1 b:1 d:[e:2]]"),
        ("<A v a> <= 3", "[a:3 b:1]"),
        ("<S v> <= 3", "3"),
    ],
)
def test_priority_union(load, unions, expected):
    grammar = load(
        f"Rule S -> A B (C) {unions} <S v> = <A v>", "a A [v: [a: 1 b: 1]]", "b B [v: [a: 2 c: 2]]"
    )
    [parse] = grammar.parse("a b")
    assert parse.label == f"S[v:{expected}]"
    assert parse.children[0].features["v"] == {"a": "1", "b": "1"}


def test_priority_union_sees_each_way_that_a_disjunction_below_goes(load):
    text = "Rule S -> B <S v> = 0 <S v> <= <B v> Rule B -> A <B v> = <A v>"
    assert roots(load(text, "w A <v> = {1 2}"), "w") == ["S[v:1]", "S[v:2]"]


def test_priority_union_may_change_the_category(load):
    assert counts(load("Rule S -> B Rule C -> A <C cat> <= B", "w A"), "w") == [1]


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("[a: 1]", [0, 1, 0, 1]),
        ("~[a: 1]", [1, 0, 1, 0]),
        ("[a: []]", [0, 1, 0, 1]),
        ("[a: 1 b: 1]", [0, 0, 0, 1]),
        ("[a: 1] & ~[b: 1]", [0, 1, 0, 0]),
        ("[a: 1] / [b: 1]", [0, 1, 1, 1]),
        ("[a: 1] -> [b: 1]", [1, 0, 1, 1]),
        ("[a:1]<->[b:1]", [1, 0, 0, 1]),
        ("[a: {1 2}]", [0, 1, 0, 1]),
        ("[a: ^1] -> [b: ^1]", [1, 0, 1, 1]),
        ("~(Both / [b: 1])", [1, 1, 0, 0]),
    ],
)
def test_logical_constraints(load, test, expected):
    text = f"Constraint Both is [a: 1] & [b: 1]\nRule S -> A <A> == {test} <A missing> == [c: 1]"
    grammar = load(text, "none A", "a A <a> = 1", "b A <b> = 1", "both A <a> = 1 <b> = 1")
    assert counts(grammar, "none", "a", "b", "both") == expected


def test_a_logical_constraint_does_not_see_values_from_above(load):
    text = "Rule S -> B <B v a> = 1 Rule B -> A <B v> = <A v> <B v> == {}[a: 1]"
    assert [counts(load(text.format(sign), "w A <v b> = 1"), "w") for sign in ("", "~")] == [[0], [1]]


def test_disjunctions_wait_for_their_context(load):
    entry = " ".join(f"<f{n}> = {{x y}}" for n in range(40))
    defaults = " ".join(f"<f{n}> = !x" for n in range(40))
    demands = " ".join(f"<A f{n}> = y" for n in range(40))
    assert counts(load(f"Let A be {defaults} Rule S -> A {demands}", f"w A {entry}"), "w") == [1]


def test_x_is_any_category(load):
    text = "Rule S -> A / B X\nRule X -> X_1 CJ X_2 <X cat> = <X_1 cat> <X cat> = <X_2 cat>"
    grammar = load(text, "a A", "b B", "z Z", "and CJ")
    # Both A and S can be joined.
    assert counts(grammar, "a and a", "a and b", "b z and z", "a and a and a") == [2, 0, 1, 6]


def test_parameters(load):
    text = """Rule T -> S
        \\rule S -> A <S z> = <A Lex> <S y> = 1.
        PARAMETER: Start symbol is S.
        Parameter Restrictor is <cat> <head form>
        Parameter Translation at <sem>.
        Parameter Attribute order is z y
        Parameter Category feature is Categ
        Parameter Lexical feature is Lex"""
    [parse] = load(text, "w A").parse("w")
    assert (parse.label, parse.features["Categ"]) == ("S[z:w y:1]", "S")


@pytest.mark.parametrize(
    "text",
    [
        "; a | b\nRule S -> A ; or | B\n<A n> = 1",
        "| a ; b\nRule S -> A | or ; B\n<A n> = 1",
        "Rule {one; two; three} S -> A | B; C\n<A n> = 1",
        "Comment any Rule here\n<and> here\nRule S = A <A n> = 1",
        "Rule S→I’ Rule I'->A <A n>=1",
        "Rule S -> Word\nRule Word -> A\n<A n> = 1\nEnd\nnot a grammar",
    ],
)
def test_comments_and_spelling(load, text):
    assert counts(load(text, "a A <n> = 1", "b A <n> = 2"), "a", "b") == [1, 0]


def test_a_start_with_features():
    grammar = csparse.load("orchard", start="NP[head:[case:nom agr:$1[number:pl] other:$1]]")
    assert counts(grammar, "they", "them", "she") == [1, 0, 0]


def test_a_named_lexicon_replaces_the_one_beside_the_grammar(load, tmp_path):
    (tmp_path / "other.lex").write_text("\\id words\n\\w in front ; of\n\\c A\n\\g before\n\\x ignored\n")
    grammar = load("Rule S -> A", "a A", lexicons=[tmp_path / "other.lex"])
    assert counts(grammar, "a", "in front") == [0, 1]


def test_warnings(load):
    grammar = load(
        "Let t be <n> = 1 Let t be <n> = 2 Rule S -> A <B n> = 1.\nWord w: <cat> = A.",
        "a A t <n> = 3",
        "b A u",
    )
    said = "\n".join(grammar.warnings)
    for part in (
        "t is defined again",
        "B is not a symbol",
        "Word is skipped",
        "features of a contradict",
        "feature u",
    ):
        assert part in said


ANALYSES = """\\a %2%< N can > PL%< V can > 3SG%
\\cat %2%N N=N/N%V%
\\fd %2%=pl%sg=%
\\w cans

\\a < V can >
\\cat V
\\fd pl
\\w cans
\\n .\\n

\\a %0%wug%
\\w wug
"""


def test_analysed_input_brings_its_own_words(load):
    grammar = load("Let pl be <n> = pl Rule S -> N V <N n> = <V n> Rule S -> V_1 N", "cans N")
    (first, tokens), (second, unknown) = grammar.read_input(Source("<stdin>", ANALYSES))
    assert (tokens, unknown) == (["cans", "cans#2"], ["wug"])
    [parse] = first.parse(tokens)
    assert [child.features["gloss"] for child in parse.children] == ["can PL", "can"]
    assert "the feature sg is not defined" in first.warnings[0]
    assert list(second.count(unknown).unknown_words) == ["wug"]
    assert grammar.read_input(Source("<stdin>", "cans cans\n")) is None


def test_analyses_as_a_lexicon(load, tmp_path):
    (tmp_path / "text.ana").write_text(ANALYSES)
    assert counts(load("Rule S -> V N", lexicons=[tmp_path / "text.ana"]), "cans cans") == [2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Rule S -> A <A n> = 1\n<A n> = 2", "contradict each other"),
        ("Rule S -> A <A n> = 1\n{<A n> = 2 / <A n> = 3}", "contradict each other"),
        ("\nRule S -> A <S> = <A>", "contradict the cat of its symbols"),
        ("Rule S -> A\n{<A n> = 1 / <A n> = 2}", "put a colon"),
        ("Rule S -> A:\n{<A n> <= 1 / <A n> = 2}", "a priority union cannot stand inside a disjunction"),
        ("Rule S -> A\n<A n = 1", "not closed by >"),
        ("Rule S ->\n(A <A n> = 1", "expected )"),
        ("Rule S -> A\n<A> == [a: 1] & [b: 1] / [c: 1]", "add brackets"),
        ("Rule S -> A\n<A> == [a: $1 b: $1]", "a shared value in a logical constraint is not supported"),
        ("Rule S -> A\nParameter Colour is red", "the parameter Colour is not supported"),
        ("Let t\nis <n> = 1", "expected the word be"),
        ("Rule S -> A\nParameter Start symbol is T", "no rule has the start symbol T"),
        ("\nS -> A", "expected Rule, Let"),
    ],
)
def test_bad_grammars_get_a_message_with_the_line(text, cause):
    with pytest.raises(GrammarError) as caught:
        csparse.loads(text, "grm")
    assert cause in caught.value.cause
    assert caught.value.location.line == 2


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("w.lex", "\n\\w a\n\\g no category", "has no category"),
        ("w.lex", "\\w a\n\\f <n> 1\n\\c A", "expected ="),
        ("w.lex", "\na A", "begin with \\w"),
        ("w.ana", "\\a %2%< A a >%< B a >%\n\\cat %3%A%B%C%", "expected 2 analyses"),
        ("w.ana", "\n\\a < A a >\n\\w a", "has no category"),
    ],
)
def test_bad_lexicons_get_a_message_with_the_line(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(GrammarError) as caught:
        csparse.loads("Rule S -> A", "grm", lexicons=[tmp_path / name])
    assert cause in caught.value.cause
    assert (caught.value.location.source.name, caught.value.location.line) == (str(tmp_path / name), 2)


@pytest.mark.parametrize(
    "text",
    [
        "Rule S -> A B C X_1 X_2 X_3 X_4 X_5 X_6 X_7",
        "Rule S -> " + "(" * 200 + "A" + ")" * 200,
        "Let t0 be <a> = 1 " + "".join(f"Let t{n + 1} be t{n} t{n} " for n in range(40)),
        "Constraint t0 is [a: 1] " + "".join(f"Constraint t{n + 1} is t{n} & t{n} " for n in range(40)),
    ],
)
def test_limits(text):
    with pytest.raises(LimitError):
        csparse.loads(text, "grm", max_rules=500, max_nesting=100)


def test_a_default_beside_a_logical_constraint_on_other_attributes(load):
    text = """Rule Word -> Stem
                <Word ms> = <Stem ms>
                <Word ms> == [plural: +] -> [aspect: habitual]
                <Word ms mood> = !indicative"""
    grammar = load(text, "a Stem", "b Stem <ms mood> = imperative", "c Stem <ms plural> = +")
    assert [roots(grammar, word) for word in "abc"] == [
        ["Word[ms:[mood:indicative]]"],
        ["Word[ms:[mood:imperative]]"],
        [],
    ]


def test_an_indexed_variable_is_one_atom(load):
    grammar = load(
        "Rule S -> A <A> == [a: ^1] & [b: ^1]", "x A [a: 1 b: 1]", "y A [a: 1 b: 2]", "z A [a: [] b: []]"
    )
    assert counts(grammar, "x", "y", "z") == [1, 0, 0]


@pytest.mark.parametrize("presolve", ["full", "spans"])
@pytest.mark.parametrize(
    ("above", "plain", "firm"),
    [
        ("<S g> = <A f> <S> == [g: 1]", ["S[g:1]"], []),
        ("<S g> = <A f> <S> == ~[g: 1]", [], ["S[g:2]"]),
        ("<S g> = <A f> <S g> = 3 <S> == [g: 3]", ["S[g:3]"], []),
        ("<S g> = <A f> <S g> = !3 <S> == [g: 1] / [g: 3]", [], []),
        ("<S g> = !3 <S> == [g: 3]", ["S[g:3]"], ["S[g:3]"]),
        ("<S g> = 3 <S g> <= <A f>", ["S[g:1]"], ["S[g:2]"]),
        ("<S g> = !3 <S g> <= <A f> <S> == ~[g: 3]", ["S[g:1]"], ["S[g:2]"]),
        ("<S h> = [k: 3 m: !4] <A h k> = <A f> <S h> <= <A h>", ["S[h:[k:1 m:4]]"], ["S[h:[k:2 m:4]]"]),
    ],
)
def test_constraints_and_unions_see_a_default_as_its_atom(load, above, plain, firm, presolve):
    text = f"Rule S -> A {above}\nRule A -> C <A f> = <C e>\nRule C -> B <C e> = !1 <C e> = <B e>"
    grammar = load(text, "plain B", "firm B <e> = 2")
    found = [[parse.label for parse in grammar.parse(word, presolve=presolve)] for word in ("plain", "firm")]
    assert found == [plain, firm]


def test_a_default_that_was_seen_still_gives_way(load):
    text = "Rule S -> B <S g> = <B g> <B g> = 2 Rule B -> A <B g> = !1 <B> == [g: 1]"
    assert roots(load(text, "w A"), "w") == ["S[g:2]"]


@pytest.mark.parametrize(
    ("slip", "warning", "label"),
    [
        ("Let A be [v: [tag: a\\:b]]", "the attribute tag has no value", "S[v:[a\\:b tag:[]]]"),
        ("Let A be [v: ]", "the attribute v has no value", "S[v:[]]"),
        ("Let A be missing <v> = 1", "the template missing is not defined", "S[v:1]"),
        ("Let A be [missing v: 1]", "the template missing is not defined", "S[v:1]"),
        ("Let A be [v: 1]]", "found ]", "S[v:1]"),
        ("Let A be <w> 2 <v> = 1", "expected =", "S[v:1]"),
        ("Let A be <> = 2 <v> = 1", "this path is empty", "S[v:1]"),
        ("Let A be <v> = {1 / 1}", "not by /", "S[v:1]"),
        ("Let t be [v: 1\nLet A be <v> = 2", "this bracket is not closed", "S[v:2]"),
        ("Define r as <in a> = <out a>", "a lexical rule sets", "S[v:[]]"),
        ("<A v> = <person: none> <A v> = 1", "a path has no colon", "S[v:1]"),
        ("<A w = 2 <A v> = 3 <A v> = 1", "it runs on to the next >", "S[v:1]"),
        ("<A w> 2 <A v> = 1", "not followed by =", "S[v:1]"),
        ("<A> <= [v: 2] <A v> = 1", "a path or an atom", "S[v:1]"),
        ("<A v> == + <A v> = 1", "the constraint template + is not defined", "S[v:1]"),
        ("<A> == <S> <A v> = 1", "no path or { }", "S[v:1]"),
        ("<A> == ([v: 2] <A v> = 1", "not closed by )", "S[v:1]"),
        ("{<A v> = 1 / <A v> = 2", "not closed by }", "S[v:[]]"),
    ],
)
def test_a_slip_that_pcpatr_reads_past_gets_a_warning_with_its_line(load, slip, warning, label):
    grammar = load(f"Rule S -> A <S v> = <A v>\n{slip}\nRule S -> B", "a A", "b B")
    assert any(warning in each and "g.grm:2:" in each for each in grammar.warnings)
    assert (roots(grammar, "a"), roots(grammar, "b")) == ([label], ["S"])


def test_equations_hold_for_each_use_of_a_repeated_symbol(load):
    grammar = load("Rule S -> A A <S n> = <A n>", "a A <n> = 1", "b A <n> = 2")
    assert "A stands twice" in grammar.warnings[0]
    assert [roots(grammar, sentence) for sentence in ("a a", "a b", "b b")] == [["S[n:1]"], [], ["S[n:2]"]]


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        ("Rule S -> A | A B", ["| begins a comment; alternatives are separated by /"]),
        ("; mine\nRule S -> A | A B", ["| is a category here; alternatives are separated by /"]),
        ("Rule S -> A (B)*", ["* is a category; a daughter repeats only through a recursive rule"]),
        ("Rule S -> A | a real comment", []),
        ("| mine\nRule S -> A | B", []),
    ],
)
def test_habits_from_other_notations_get_a_warning(load, text, messages):
    warnings = load(text, "a A").warnings
    assert len(warnings) == len(messages)
    assert all(message in warning for message, warning in zip(messages, warnings, strict=True))


def test_matrices_follow_the_attribute_order(load):
    grammar = load("Parameter Attribute order is z y\nRule S -> A <S a> = 1 <S y> = 2 <S z> = 3", "a A")
    [parse] = grammar.parse("a")
    assert [row[1:].split()[0] for row in matrix(parse.feature_term, parse.dialect)] == ["z", "y", "a", "cat"]


def test_a_missing_lexicon_is_told_only_where_the_input_needs_one(tmp_path):
    grammar, analyses, plain = tmp_path / "g.grm", tmp_path / "t.ana", tmp_path / "t.txt"
    grammar.write_text("Rule S -> N")
    analyses.write_text("\\a < N dog >\n\\cat N\n\\w dog\n")
    plain.write_text("dog\ndog\n")
    commands = [("count", "--input", analyses), ("count", "--input", plain), ("count", "dog"), ("generate",)]
    told = [run(name, grammar, *rest).err.count("no lexicon") for name, *rest in commands]
    assert told == [0, 1, 1, 1]
