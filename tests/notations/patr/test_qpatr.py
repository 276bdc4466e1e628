import pytest

import csparse
from csparse.errors import GrammarError, LimitError

MACROS = "".join(f"{name}(F) :- F/cat *= {name}.\n" for name in ("s", "a", "b"))


def load(text, **options):
    return csparse.loads(MACROS + text, "qpatr", **options)


def count(text, sentence="w"):
    grammar = load(text)
    found = len(list(grammar.parse(sentence)))
    assert grammar.count(sentence).count == found
    return found


@pytest.mark.parametrize(
    ("rule", "entry", "expected"),
    [
        ("A/x *== 1", "F/x *= 1", 1),
        ("A/x *== 1", "true", 0),
        ("A/x *= 1", "F/x *== 1", 1),
        ("A/x *== A/y", "F/x *= F/y", 1),
        ("A/x *== A/y", "F/x/z *= 1, F/y/z *= 1", 0),
        ("A/x *= 2", "not F/x *= 1", 1),
        ("A/x *= 1", "not F/x *= 1", 0),
        ("true", "not F/x *= 1", 0),
        ("true", "not F/x *== 1", 1),
        ("A/x *= 1", "not not F/x *= 1", 1),
        ("A/x *= 3", "not (F/x *= 1 ; F/x *= 2)", 1),
        ("A/x *= 2", "\\+ (F/x *= 1 ; F/x *= 2)", 0),
        ("(A/x *= 1 ; A/x *= 2)", "not F/x *= 1", 1),
        ("(A/x *= 1 ; A/x *= 2)", "F/x *== 2", 1),
        ("not A/x *= 1", "F/x *= 1 ; F/x *= 2 ; F/x *= 3", 2),
        ("true", "F/x *= 1 ; F/x *= 1", 1),
        ("A/x *= 1, A/y *= 2", "F/x *= 1 ; F/y *= 2", 1),
        ("A/x *= 1", "F/x *= 1 ; F/y *= 2", 2),
        ("A/x *= 1, A/y *= 2", "F/x *== 1 ; F/y *== 2", 1),
        ("A/x *= 1", "not (F/x *= 1, F/y *== 2)", 1),
        ("A/x *= 1", "not ((F/x *= 1 ; F/y *= 2), F/y *== 2)", 0),
        ("A/k *= x, A/x *== 1", "F/(F/k) *= 1", 1),
        ("(A/k *= x ; A/k *= y), A/x *== 1", "F/(F/k) *= 1", 1),
        ("A/k *= j, A/j *= x, A/x *== 1", "F/(F/(F/k)) *= 1", 1),
        ("A/x *= A", "F/x/x/y *= 1, F/y *== 1", 1),
        ("A/x *= 1", "F/x/y *= 1", 0),
        ("A/x *= 'it’s'", 'F/x *= "it’s"', 1),
    ],
)
def test_descriptions(rule, entry, expected):
    assert count(f"1 # s(S) ---> a(A) :: {rule}.\nw lex a(F) :: {entry}.") == expected


def test_a_disjunction_may_bind_a_daughter_that_the_mother_does_not_reach(solver):
    grammar = load("""
        1 # s(_) ---> a(_).
        2 # a(A) ---> b(B) :: A/x *= 1, B/y *= 1 ; A/x *= 1, B/y *= 2 ; A/x *= 2, not A/x *= 2.
        w lex b(_).""")
    assert sorted(p.children[0].children[0].features["y"] for p in grammar.parse("w", solver=solver)) == [
        1,
        2,
    ]


def test_a_test_waits_for_a_disjunction_that_is_settled_higher_up():
    rules = """
        2 # a(A) ---> b(B) :: B/y *== 1, (A/x *= 1, B/y *= 1 ; A/x *= 2).
        w lex b(_)."""
    assert count("1 # s(_) ---> a(A) :: A/x *= 1." + rules) == 1
    assert count("1 # s(_) ---> a(A) :: A/x *= 2." + rules) == 0


@pytest.mark.parametrize("context", ["A/f{0} *= x", "not A/f{0} *= y", "A/f{0} *== x"])
def test_disjunctions_that_the_context_resolves_are_never_multiplied_out(context):
    entry = ", ".join(f"(F/f{n} *= x ; F/f{n} *= y)" for n in range(40))
    demands = ", ".join(context.format(n) for n in range(40))
    text = f"1 # s(_) ---> b(A) :: {demands}.\n2 # b(B) ---> a(A) :: B/g *= A/g.\nw lex a(F) :: {entry}."
    text = text.replace("/f", "/g/f")
    [parse] = load(text).parse("w")
    assert parse.children[0].features["g"] == {f"f{n}": "x" for n in range(40)}


def test_waiting_goals_do_not_keep_values_from_packing():
    grammar = load("""
        1 # s(S) ---> s(L), s(_) :: S/agr *= L/agr.
        w lex s(F) :: (F/agr/num *= sg ; F/agr/num *= pl), not F/agr/num *= du.""")
    assert grammar.count("w " * 20).count == 1767263190 * 2**20


def test_macros_take_atoms_paths_and_attributes_and_may_have_several_clauses():
    macros = """
        has(F, Name, Value) :- F/Name *= Value.
        number(F, sg) :- has(F, n, 1).
        number(F, pl) :- has(F, n, 2).
        1 # s(S) ---> a(A) :: number(A/agr, S/number).
    """
    [parse] = load(macros + "w lex a(F) :: F/agr/n *= 2.").parse("w")
    assert parse.features["number"] == "pl"
    assert count(macros + "w lex a(_).") == 2


@pytest.mark.parametrize(("entry", "expected"), [("F/agr/n *= 1", 1), ("F/agr/n *= 2", 0), ("true", 0)])
def test_a_constraining_macro_may_have_variables_of_its_own(entry, expected):
    macros = "one(F) :- F/agr *= X/agr, X/agr/n *= 1.\n"
    assert count(f"{macros}1 # s(_) ---> a(A) :: @ one(A).\nw lex a(F) :: {entry}.") == expected


def test_a_dummy_macro_takes_its_label_from_cat():
    text = """cat(_).
        1 # cat(S) ---> cat(A), cat(B) :: S/cat *= top, A/cat *= left, B/cat *= right.
        l lex cat(F) :: F/cat *= left.
        r lex cat(F) :: F/cat *= right.
        e lex cat(F) :: F/cat *= left ; F/cat *= right."""
    grammar = load(text)
    assert [[node.name for node in parse.nodes()] for parse in grammar.parse("l e")] == [
        ["top", "left", "right"]
    ]
    assert [grammar.count(sentence).count for sentence in ("e e", "r l", "l", "e")] == [1, 0, 0, 0]


def test_macros_that_unify_match_each_other_and_keep_their_labels():
    text = """name(F) :- a(F), F/proper *= yes.
        1 # s(_) ---> a(_), name(_).
        kim lex name(_).
        dog lex a(F) :: F/proper *= no."""
    [parse] = load(text).parse("kim kim")
    assert [node.name for node in parse.nodes()] == ["s", "name", "name"]
    assert [count(text, sentence) for sentence in ("dog kim", "kim dog")] == [1, 0]
    assert [load(text, start="name").count(word).count for word in ("kim", "dog")] == [1, 0]
    assert [load(text, start="a").count(word).count for word in ("kim", "dog")] == [1, 1]


@pytest.mark.parametrize("start", ["np::{case = nom}", "np(F) :: F/case *= nom"])
def test_a_start_with_features(start):
    grammar = csparse.load("agreement", start=start)
    assert [grammar.count(word).count for word in ("she", "her")] == [1, 0]


def test_arrows_quotes_empty_rules_and_words_that_are_operators():
    text = """s(_) → a(_), b(_).
        b(_) ---> [].
        not lex a(_). lex lex a(_). table lex a(_). is lex a(_). 3 lex a(_). ‘New’ lex a(_). ',' lex a(_)."""
    assert [count(text, word) for word in ("not", "lex", "table", "is", "3", "New", ",")] == [1] * 7


def test_entries_may_come_from_another_file(tmp_path):
    (tmp_path / "words.qpatr").write_text("w lex a(_).")
    assert load("1 # s(_) ---> a(_).", lexicons=[tmp_path / "words.qpatr"]).count("w").count == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("m(F) :- m(F).", 1, "the macro m/1 is recursive: m -> m"),
        ("m(F) :- n(F).\nn(F) :- a(F), not m(F).", 2, "the macro m/1 is recursive: m -> n -> m"),
        ("m(F) :- missing(F).", 1, "the macro missing/1 is not defined"),
        (
            "plural(F) :- F/n *= pl.\nw lex a(F) ::\n plurel(F).",
            3,
            "plurel/1 is not defined; did you mean plural/1?",
        ),
        ("1 # s(S) --->\n c(C).", 2, "the macro c/1 is not defined"),
        (
            "1 # s(S) ---> a(A) :: A/x *= 1,\n S/x *= A/x,\n S/x *= 2.",
            3,
            "the equations of this rule contradict",
        ),
        ("1 # s(S) ---> a(A) ::\n S *= A.", 2, "contradict each other: S*=A cannot hold"),
        ("w lex a(F) :: F/x *= 1,\n F/x/y *= 2.", 2, "the equations of this entry contradict"),
        ("w lex a(F) :: (F/x *= 1 ; F/x *= 2), F/x *= 3.", 1, "contradict"),
        ("w lex a(F) :: not F/x *= 1, F/x *= 1.", 1, "contradict"),
        (
            "w lex a(F) :: F/k/j *= 1,\n F/(F/k) *= 2.",
            2,
            "F/k must give an atom, but it has a feature structure",
        ),
        ("w lex a(F) :: F/x = 1.", 1, "expected an equation with *= or *=="),
        ("w lex a(F) :: f/x *= 1.", 1, "a path starts with a variable, not with f"),
        ("w lex a(F) :: F/x *= non-fin.", 1, "an atom may need quotes"),
        ("Kim lex a(_).", 1, "put it in single quotes"),
        ("1 # s ---> a.", 1, "a category is a macro with a variable first"),
        ("one # s(_) ---> a(_).", 1, "a rule's number is a whole number"),
        ("s(_) -> a(_).", 1, "expected a macro"),
        (":- initialization(main).", 1, "directives are not supported"),
    ],
)
def test_bad_grammars_get_a_message_with_the_line(text, line, cause):
    with pytest.raises(GrammarError) as caught:
        load(text + "\nz lex b(_).")
    assert cause in caught.value.cause
    assert caught.value.location.line == line + MACROS.count("\n")


@pytest.mark.parametrize("formula", ["S/(A/k) *= 1", "S/(A/k) *== 1", "not S/(A/k) *= 1"])
@pytest.mark.parametrize(("entry", "found"), [("true", "no value"), ("F/k/j *= 1", "a feature structure")])
def test_an_embedded_path_that_gives_no_atom_while_parsing(formula, entry, found):
    grammar = load(f"1 # s(S) ---> a(A) ::\n {formula}.\nw lex a(F) :: {entry}.")
    with pytest.raises(GrammarError, match=f"A/k must give an atom, but it has {found}") as caught:
        grammar.count("w")
    assert caught.value.location.line == 5


def test_a_repeated_rule_number_is_a_warning():
    assert "already has the number 1" in load("1 # s(_) ---> a(_).\n1 # s(_) ---> b(_).").warnings[0]


def test_macros_that_double_are_refused():
    chain = "".join(f"m{n + 1}(F) :- m{n}(F/l), m{n}(F/r).\n" for n in range(40))
    with pytest.raises(LimitError, match="macros expand to more than"):
        load(f"m0(_).\n{chain}w lex s(F) :: m40(F).")


def test_conditions_and_traces_use_the_labels_of_macros_that_unify():
    grammar = load("big(F) :- a(F), F/size *= big. 1 # s(_) ---> a(_). w lex a(_). w lex big(_).")
    assert [grammar.count("w", where=name).count for name in ("a", "big", "big.size = big")] == [1, 1, 1]
    lines = []
    grammar.count("w", trace=lines.append)
    assert "built     0-1 big::{cat = a, size = big} by w lex big(_)" in lines


def test_a_trace_says_when_a_late_test_fails_at_the_root():
    def refusals(sentence):
        lines = []
        csparse.load("agreement").count(sentence, trace=lines.append)
        return [line.split()[:2] for line in lines if "as the root" in line]

    assert (refusals("she napping"), refusals("she naps")) == ([["refused", "0-2"]], [])


@pytest.mark.parametrize(
    ("name", "sentence", "where"),
    [
        ("agreement", "she saw the sheep", "n::{agr = {num = pl}}"),
        ("orchard", "she picked the deer", "N[head:[agr:[number:pl]]]"),
    ],
)
def test_a_condition_may_be_a_category_with_features(name, sentence, where):
    grammar = csparse.load(name)
    assert (grammar.count(sentence).count, grammar.count(sentence, where=where).count) == (2, 1)


@pytest.mark.parametrize("word", ["table", "public", "dynamic", "is", "as", "mod", "rem", "not", "lex"])
def test_words_that_are_operators_are_words_attributes_and_values(word):
    text = f"""1 # s(S) ---> a(A) :: A/{word} *== {word}, {word} *= A/x/{word}/y, not A/z/{word} *== {word}.
               {word} lex a(F) :: F/{word} *= {word}."""
    assert count(text, word) == 1


def test_a_path_that_is_equated_with_itself_multiplies_nothing():
    assert count("1 # s(_) ---> a(A) :: A/h/f *= x, (A/h/g *= A/h/g ; A/h/f *= x). w lex a(_).") == 1


def test_signs_need_no_spaces_around_them():
    text = "1#s(S)--->a(A)::@b(A/g),A/p*==+,A/q*==-,A/r*==-1.\nw lex a(F)::b(F/g),F/r*=-1,F/p*=+,F/q*=-.\n"
    assert count(text) == 1
    assert count(text.replace("F/q*=-.", "F/q *= +.")) == 0


@pytest.mark.parametrize(
    ("description", "strays"),
    [("G/n *= sg", ["G"]), ("F/n *= Sg", ["Sg"]), ("F/n *= _Any, F/a *= X, F/b *= X", []), ("true", [])],
)
def test_a_variable_that_stands_once_in_a_description_gets_a_warning(description, strays):
    warnings = load(f"1 # s(S) ---> a(A). w lex a(F) :: {description}.").warnings
    assert [warning.split("the variable ")[1].split()[0] for warning in warnings] == strays


def test_an_entry_never_has_the_number_of_a_rule():
    grammar = load("10 # s(S) ---> b(_). 3 # b(_) ---> a(_). w lex a(_). v lex b(_).")
    [parse] = grammar.parse("w")
    numbers = [node.core_rule.name or str(node.core_rule.number) for node in parse.nodes()]
    assert numbers == ["10", "3", "13"]
    assert [grammar.count("v", where=f"rule {number}").count for number in (14, 3)] == [1, 0]


@pytest.mark.parametrize(
    ("description", "expected"),
    [
        ("(F/f *= _ ; true)", 1),
        ("(true ; _ *= F/f/g)", 1),
        ("(F/f *= _ ; F/g *= _)", 1),
        ("(F/f *= X ; F/g *= X)", 1),
        ("(F/f *= F/f ; true)", 1),
        ("(F/g *= a, F/f *= _ ; F/g *= a)", 1),
        ("(has(F, _) ; true)", 1),
        ("(F/f *= X ; true), F/g *= X", 2),
        ("(F/f *= F/g ; true)", 2),
        ("(F/f *= a ; F/f *= _)", 2),
        ("(F/f/g *= _ ; F/h *= b), F/f *= a", 1),
    ],
)
def test_an_attribute_without_a_value_makes_no_other_parse(description, expected):
    text = f"s(F) :- F/cat *= s.  has(F, V) :- F/f *= V.  w lex s(F) :: {description}."
    assert csparse.loads(text, "qpatr").count("w").count == expected
