import pytest

import csparse
from tests.support import ROOT

AGREEMENT = (ROOT / "grammars/features/agreement.qpatr").read_text()
FINITE = "F/frame *= intrans, F/head/form *= fin"


@pytest.mark.parametrize(
    ("sentence", "entries"),
    [
        ("she naps", []),
        ("a wug naps", ["wug lex n(F) :: F/agr/num *= sg, F/agr/per *= third."]),
        ("she saw the wug", ["wug lex n(_)."]),
        ("she saw the Wug!", ["'Wug!' lex n(_)."]),
        ("she saw the +", ["(+) lex n(_)."]),
        # A constraining macro and a negation make demands too.
        (
            "i blick",
            [f"blick lex v(F) :: {FINITE}, F/head/subj/agr/num *= sg, F/head/subj/agr/per *= first."],
        ),
        ("the wug nap", ["wug lex n(F) :: F/agr/num *= pl.", "wug lex n(F) :: F/agr/per *= first."]),
        ("the wug daxed her", ["daxed lex v(F) :: F/frame *= trans, F/head/form *= fin.", "wug lex n(_)."]),
        # A homonym.
        (
            "they naps",
            [f"naps lex v(F) :: {FINITE}, F/head/subj/agr/num *= pl, F/head/subj/agr/per *= third."],
        ),
        ("she saw the saw", ["saw lex n(_)."]),
        # Closed classes, and a structure that an entry already describes.
        ("wug naps", []),
        ("she spoke wug her", []),
        ("her naps", []),
        ("she napping", []),
    ],
)
def test_proposals_can_be_pasted(sentence, entries):
    result = csparse.loads(AGREEMENT, "qpatr").parse(sentence, predict=True)
    parses = sorted(map(str, result))
    assert result.predictions == entries
    assert result.complete
    assert bool(parses) == (bool(entries) or sentence == "she naps")
    assert (
        sorted(map(str, csparse.loads("\n".join([AGREEMENT, *entries]), "qpatr").parse(sentence))) == parses
    )


def test_every_solver_predicts_the_same(solver):
    result = csparse.load("newwords").count("das Kind isst die Birne", predict=True, solver=solver)
    assert (result.count, result.predictions) == (1, ["'Birne' lex n(F) :: F/gender *= fem, F/sort *= food."])


def test_prediction_leaves_the_grammar_as_it_was():
    grammar = csparse.load("agreement")
    assert grammar.count("she saw the wug", predict=True).count == 1
    assert grammar.count("she saw the wug").count == 0


def test_an_open_class_tests_a_structure_and_adds_nothing():
    text = """cat(_).
        open(F) :- F/cat *= n, F/sort *= thing.
        1 # cat(S) ---> cat(V), cat(N) :: S/cat *= s, V/cat *= v, N/cat *= n, V/object *= N/sort, N/a *= N/b.
        lift lex cat(F) :: F/cat *= v, F/object *= thing.
        meet lex cat(F) :: F/cat *= v, F/object *= person.
        see lex cat(F) :: F/cat *= v."""
    grammar = csparse.loads(text, "qpatr")
    proposed = [grammar.count(f"{verb} x", predict=True).predictions for verb in ("lift", "meet", "see")]
    assert proposed == [
        ["x lex cat(F) :: F/b *= F/a, F/cat *= n, F/sort *= thing."],
        [],
        ["x lex cat(F) :: F/b *= F/a, F/cat *= n."],
    ]


def test_a_grammar_without_open_classes_says_so():
    result = csparse.load("telescope").count("we saw the wug", predict=True)
    assert (result.count, result.predictions) == (0, [])
    assert any("open macro" in note for note in result.notes)


def test_a_sentence_that_no_entry_would_save_says_so():
    result = csparse.load("agreement").count("wug naps", predict=True)
    assert result.notes == ["no new entry of an open class lets this sentence parse"]
