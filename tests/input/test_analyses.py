"""Words that come with their analyses: word/TAG, CoNLL-U and Apertium's stream."""

import json

import pytest

import csparse
from tests.cli.running import run

AGREEING = """S -> NOUN[Number=?n] VERB[Number=?n] | NOUN[lemma=time] 'of' NOUN[Case=Acc, Person=3]"""


def conllu(*words):
    """Each word is `form lemma upos features`."""
    rows = ((str(number), *word.split()) for number, word in enumerate(words, 1))
    return "".join("\t".join([*row[:4], "_", row[4], *"____"]) + "\n" for row in rows)


def trees(grammar, text, format="tagged", notation="cfg", **options):
    return sorted(map(str, csparse.loads(grammar, notation).parse(text, input_format=format, **options)))


def test_a_tag_is_a_category_or_a_terminal():
    assert trees("S -> N V", "dogs/N bark/V") == ["(S (N dogs) (V bark))"]
    assert trees("S -> 'N' 'V'", "dogs/N bark/V") == ["(S dogs bark)"]
    assert trees("S -> N V\nN -> 'N'\nV -> 'V'", "dogs/N bark/V") == ["(S (N dogs) (V bark))"]


def test_each_use_of_a_word_has_its_own_tags():
    grammar = "S -> N V | V N | N N"
    assert trees(grammar, "fish/N fish/V") == ["(S (N fish) (V fish))"]
    assert len(trees(grammar, "fish/N|V fish/V|N")) == 3
    assert len(trees("S -> 'N' 'V' | 'V' 'V'", "fish/N|V fish/V")) == 2


def test_a_known_tag_overrules_the_lexicon_and_an_unknown_one_does_not():
    grammar = "S -> Det N | Det V\nDet -> 'the'\nN -> 'saw'\nV -> 'saw'"
    assert trees(grammar, "the/DT saw/N") == ["(S (Det the) (N saw))"]
    assert trees("S -> 'NN' | 'SYM' 'SYM'", "NN/SYM") == []


def test_slashes_in_words_and_bars_in_tags():
    assert trees("S -> CD SYM A|B\nA|B -> 'x'", r"1\/2/CD //SYM up/A|B") == ["(S (CD 1/2) (SYM /) (A|B up))"]


@pytest.mark.parametrize(
    ("notation", "grammar"),
    [
        ("fcfg", "S -> NOUN[NUM=?n] VP[NUM=?n]\nVP[NUM=?n] -> VERB[NUM=?n]\nX/Y ->"),
        ("fcfg", "S -> NOUN[NUMBER=?n] VERB[NUMBER=?n]\n?c -> ?c 'and' ?c"),
        ("grm", "Rule S -> NOUN VERB <NOUN Number> = <VERB Number>"),
        ("pl", "s --> noun::{number = N}, verb::{number = N}."),
    ],
)
def test_features_must_agree(notation, grammar):
    for number, expected in (("Plur", 1), ("Sing", 0), ("Plur,Sing", 1)):
        text = conllu("dogs dog NOUN Number=Plur", f"bark bark VERB Number={number}")
        assert len(trees(grammar, text, "conllu", notation)) == expected


@pytest.mark.parametrize(
    ("notation", "grammar"),
    [
        ("pl", "s --> n(X), v(X), !."),
        ("xg", "s --> m, n, t. m ... t --> []. n --> m, t, [x]. s --> n, v."),
        ("mcfg", "S --> P [0,1;0,0]\nP --> V N [0,0][1,0]"),
        ("pl", "s --> v, n. v, gap(G), n --> n, gap(G), v."),
        ("y", "%token N V\n%%\ns: N V;"),
    ],
)
def test_other_formalisms(notation, grammar):
    assert len(trees(grammar, "dogs/N bark/V", notation=notation)) >= 1
    assert trees(grammar, "dogs/V bark/V", notation=notation) == []


def test_conllu_lemmas_words_ranges_and_empty_nodes():
    lines = conllu("times time NOUN _", "of of ADP _", "it it NOUN Case=Acc|Person=3").splitlines(True)
    text = "".join(
        ["# text = x\n", lines[0], "2-3\tofit" + "\t_" * 8 + "\n", *lines[1:], "3.1\tis" + "\t_" * 8]
    )
    assert trees(AGREEING, text, "conllu", "fcfg") == [
        "(S (NOUN[lemma=time] times) of (NOUN[Case=Acc,Person=3,lemma=it] it))"
    ]
    assert trees("S -> NNS", "1\tdogs\tdog\tNOUN\tNNS" + "\t_" * 5, "conllu") == ["(S (NNS dogs))"]


def test_apertium_analyses_flags_and_units_of_several_words():
    grammar = """S -> prn[NUM=?n] vblex[NUM=?n, -inf] PP
        PP -> pr det[+def] n[GEN=m]"""
    text = (
        "^she/she<prn><sg>$ [<b>]^takes out/take<vblex><pres><sg># out/take<vblex><inf># out$"
        " ^del/de<pr>+el<det><def>/del<n>$ ^a\\/b/a\\/b<n><m><pl>/a\\/b<n><f><sg>$^./.<sent>$"
    )
    [parse] = csparse.loads(grammar, "fcfg").parse(text, input_format="apertium")
    assert [leaf.word for leaf in parse.leaves()] == ["she", "takes out", "de", "el", "a/b"]
    assert parse.children[1].features["lemma"] == "take out"


def test_apertium_after_a_tagger_and_unknown_words():
    grammar = "%open n\nS -> n vblex sent"
    assert trees(grammar, "^wug/*wug$ ^bark<vblex><pres>$^.<sent>$", "apertium") == [
        "(S (n wug) (vblex bark) (sent .))"
    ]


def test_a_flag_applies_the_pcpatr_template_of_its_name():
    grammar = "Let pl be <agr n> = many Let np be <cat> = N Rule S -> N <S n> = <N agr n>"
    [parse] = csparse.loads(grammar, "grm").parse("^Alps/Alps<np><pl>$", input_format="apertium")
    assert parse.label == "S[n:many]"


GOOD = conllu("dogs dog n _")


@pytest.mark.parametrize(
    ("name", "good", "bad", "message"),
    [
        ("t.tagged", "dogs/n\n", "dogs/n bark\n", "2:8: expected word/TAG"),
        ("t.conllu", GOOD + "\n", "1 dogs dog n\n\n", "3:1: expected 10 columns"),
        ("t.conllu", GOOD + "\n", GOOD + GOOD + "\n", "4:1: expected the word number 2"),
        ("t.conllu", GOOD + "\n", conllu("a a n Plur") + "\n", "3:11: expected a feature"),
        ("t.apertium", "^dogs/dog<n>$\n", "^dogs/dog<n> ^a/a<n>$\n", "2:1: this unit is not closed"),
        ("t.apertium", "^dogs/dog<n>$^./.<sent>$ ", "^dogs/dog<n$^./.<sent>$ ", "1:32: expected a lemma"),
        ("t.apertium", "^dogs/dog<n>$\n", "dogs\n", "2:1: expected a unit"),
    ],
)
def test_a_malformed_record_is_located_and_costs_only_its_sentence(tmp_path, name, good, bad, message):
    (tmp_path / "g.cfg").write_text("S -> n | 'x'")
    (tmp_path / name).write_text(good + bad + good)
    ran = run("count", tmp_path / "g.cfg", "--input", tmp_path / name)
    assert (ran.code, ran.out.split()) == (2, ["1", "error", "1"])
    assert f"{name}:{message}" in ran.err


def test_an_unknown_tag_is_named_if_nothing_parses(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> NOUN VERB")
    ran = run("parse", tmp_path / "g.cfg", "dogs/NOUN bark/VREB", "--input-format", "tagged")
    assert ran.code == 1
    assert "the tag VREB is no category or terminal of the grammar; did you mean VERB?" in ran.err
    assert "NOUN" not in ran.err.partition("to see why")[0]


def test_workers_and_json(tmp_path):
    (tmp_path / "g.fcfg").write_text(AGREEING)
    (tmp_path / "t.conllu").write_text((conllu("dogs dog NOUN Number=Plur", "bark bark VERB _") + "\n") * 2)
    ran = run("parse", tmp_path / "g.fcfg", "--input", tmp_path / "t.conllu", "--format", "json", "--jobs", 2)
    assert [json.loads(line)["tokens"] for line in ran.out.splitlines()] == [["dogs", "bark"]] * 2


def test_sentences_in_a_file(tmp_path):
    (tmp_path / "t.conllu").write_text(GOOD + "\n" + conllu("bark bark v _"))
    grammar = csparse.loads("S -> n | 'x'", "cfg")
    assert [own.count(each).count for own, each in grammar.sentences_in(tmp_path / "t.conllu")] == [1, 0]


def test_explain_sees_the_features_of_the_analyses():
    text = conllu("dogs dog NOUN Number=Plur", "bark bark VERB Number=Sing")
    [cause, *_] = csparse.loads(AGREEING, "fcfg").explain(text, input_format="conllu").causes
    assert "Number is Plur on “dogs” and Sing on “bark”" in cause.message


def test_a_suite_of_tagged_sentences(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> N V | N N")
    (tmp_path / "g.suite").write_text("2 : dogs/N bark/N|V\n0 : bark/V dogs/N\n")
    assert "2 passed, 0 failed" in run("test", tmp_path / "g.cfg", "--input-format", "tagged").out
    assert csparse.load(tmp_path / "g.cfg").test(input_format="tagged").ok
