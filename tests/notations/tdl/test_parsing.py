"""Words, packing, and the queries on a typed grammar."""

import itertools
import json

import pytest

import csparse
from csparse.engine import typed
from tests.cli.running import run
from tests.notations.tdl.support import counts, entry, load
from tests.support import SOLVERS

ATTACHED = "she watches the fox in the garden"


@pytest.fixture(scope="module")
def hpsg():
    return csparse.load("hpsg")


def step(name, affix, before="a", after="s"):
    return f"{name} := {affix} sign & [ CAT {after}, ARGS < [ CAT {before} ] > ].\n"


def test_letter_sets_bind_and_wild_cards_do_not(tmp_path):
    irules = "%(letter-set (!c pt)) %(wild-card (?v ae))\n" + step(
        "ed", r"%suffix (!c !c!ced) (?v ?vn) (o o\!)"
    )
    grammar = load(
        tmp_path, lexicon="".join(entry(word, "CAT a") for word in ("Tap", "ha", "go")), irules=irules
    )
    assert counts(grammar, "TAPPED", "tapted", "taped", "han", "hen", "go!", "tap") == [1, 0, 0, 1, 1, 1, 0]
    assert set(grammar.generate(max_length=1)) == {("Tapped",), ("han",), ("hen",), ("go!",)}


def test_rules_with_and_without_spelling_interleave(tmp_path):
    irules = (
        step("re", "%prefix (* re)", "a", "b")
        + step("zero", "", "b", "c")
        + step("s", "%suffix (* s) (o os)", "c")
    )
    parts = {"types": "c := cat.", "lexicon": entry("do", "CAT a"), "irules": irules}
    [parse] = load(tmp_path, **parts).parse("redos")
    assert parse.to_udf() == '(4 s 0 0 1 (3 zero 0 0 1 (2 re 0 0 1 (1 do 0 0 1 ("redos")))))'
    assert counts(load(tmp_path, **parts), "redo", "dos") == [0, 0]
    assert counts(load(tmp_path, config="ortho-max-rules := 1.", **parts), "redos") == [0]


@pytest.mark.parametrize(("setting", "regular"), [("", 1), ("irregular-forms-only := yes.", 0)])
def test_irregular_forms(tmp_path, setting, regular):
    config = f"irregular-forms := i.tab.\nlex-rule-suffix := _rule.\n{setting}"
    parts = {"lexicon": entry("go", "CAT a"), "irules": step("past_rule", "%suffix (* ed)")}
    grammar = load(tmp_path, config=config, i_tab='"\nwent PAST go\n"\n', **parts)
    assert counts(grammar, "Went", "goed") == [1, regular]


def test_a_lexical_rule_takes_no_phrase_and_a_spanning_rule_only_the_whole(tmp_path):
    rules = "pair := sign & [ CAT a, ARGS < [ CAT a ], [ CAT a ] > ].\n" + step("top", "", "a", "s")
    rules += "three := sign & [ CAT s, ARGS < [ CAT s ], [ CAT s ], [ CAT s ] > ]."
    parts = {"lexicon": entry("x", "CAT a"), "rules": rules, "irules": step("up", "")}
    assert counts(load(tmp_path, **parts), "x", "x x", "x x x") == [2, 1, 10]
    assert counts(load(tmp_path, config="spanning-only-rules := top.", **parts), "x x x") == [3]


def test_a_lexical_rule_without_end_is_stopped_and_named(tmp_path):
    irules = "grow := sign & [ CAT s, X < a . #x >, ARGS < [ X #x ] > ]."
    grammar = load(tmp_path, lexicon=entry("x"), irules=irules)
    result = grammar.count("x", max_depth=20)
    assert not result.complete
    assert "the rule grow" in result.reason and "irules.tdl, line 1" in result.reason
    assert [each.kind for each in grammar.check().findings] == ["endless-rule"]


def test_a_cycle_counts_only_if_it_is_one_with_the_hidden_values(tmp_path):
    config = "parsing-packing-restrictor := X."
    rules = "once := sign & [ CAT s, X b, ARGS < [ CAT s, X a ] > ]."
    assert counts(load(tmp_path, lexicon=entry("x", "CAT s, X a"), rules=rules, config=config), "x") == [2]
    result = load(tmp_path, lexicon=entry("x"), rules=step("again", "", "s"), config=config).count("x")
    assert (result.count, "again" in result.cycle) == (float("inf"), True)


@pytest.mark.parametrize("solver", ["auto", *SOLVERS])
def test_what_the_restrictor_hides_is_checked_in_decoding(tmp_path, solver):
    lexicon = entry("p", "CAT s, X a") + entry("q", "CAT s, X b") + entry("pq", "CAT s, X a", "r")
    lexicon += entry("qp", "CAT s, X b", "r")
    rules = "join := sign & [ CAT s, X #x, ARGS < [ CAT s, X #x ], [ CAT s, X #x ] > ]."
    grammar = load(tmp_path, lexicon=lexicon, rules=rules, config="parsing-packing-restrictor := X STEM.")
    assert counts(grammar, "p q", "r r r", "p r r r", "p r r q", solver=solver) == [0, 4, 5, 0]
    assert "X" in grammar.count("p q").stats["values_put_off"].split()
    assert len(list(grammar.generate(max_length=2))) == 3 + 7


def test_a_hidden_cycle_is_no_parse(tmp_path):
    lexicon = entry("x", "CAT a, X #1, Y < #1 >")
    rules = "r := sign & [ CAT s, X #1, ARGS < [ CAT a, X #1, Y #1 ] > ]."
    grammar = load(tmp_path, lexicon=lexicon, rules=rules, config="parsing-packing-restrictor := X Y.")
    assert counts(grammar, "x") == counts(grammar, "x", presolve="full") == [0]


def test_packing_changes_no_parse(hpsg, monkeypatch):
    words = ["she", "watches", "foxes", "the", "in", "her"]
    sentences = [*itertools.product(words, repeat=3), ATTACHED, ATTACHED + " in the garden"]

    def listed(**options):
        return [sorted(parse.to_udf() for parse in hpsg.parse(each, **options)) for each in sentences]

    expected = listed(presolve="full")
    assert sum(map(len, expected)) == 1 + 2 + 5
    assert listed() == expected
    monkeypatch.setattr(typed, "CROWDED", 0)
    assert listed() == expected


def test_a_lattice(hpsg):
    links = [(0, 1, "she"), (0, 1, "her"), (1, 2, "sleeps"), (1, 2, "barked"), (1, 2, "bark")]
    assert hpsg.count(csparse.Lattice.of_links(links)).count == 2


@pytest.mark.parametrize(
    ("condition", "count"),
    [
        ("NP over 2-7", 1),
        ("rule in_verb", 1),
        ("not rule in_verb and not N over 3-7", 0),
        ("count(rule specifier-head) = 2", 2),
        ("SYNSEM.CONT.HOOK.INDEX.TENSE = present", 2),
        ("SYNSEM.CONT.HOOK.INDEX.TENSE != present", 0),
        ("NP.SYNSEM.CONT.HOOK.INDEX.AGR = third over 2-4", 1),
        ("NP[SYNSEM.HEAD.CASE acc] over 2-7", 1),
        ("NP[SYNSEM.HEAD.CASE nom] over 2-7", 0),
    ],
)
def test_where(hpsg, condition, count):
    assert (
        counts(hpsg, ATTACHED, where=condition)
        == counts(hpsg, ATTACHED, where=condition, presolve="full")
        == [count]
    )


def test_minimize_and_start(hpsg):
    [parse] = hpsg.parse(ATTACHED, minimize="count(VP)")
    assert "in_noun" in parse.to_udf()
    assert counts(csparse.load("hpsg", start="PP"), "in her", "her") == [2, 0]


def test_brackets_and_hints(hpsg):
    assert counts(hpsg, "she watches [NP the fox] in the [garden]") == [1]
    assert hpsg.count("she sleps").unknown_words["sleps"][0] == "sleeps"


def test_what_is_not_supported_is_refused(hpsg):
    with pytest.raises(csparse.UsageError, match="--relax"):
        list(hpsg.parse("her sleeps", relax=1))
    with pytest.raises(csparse.UsageError, match="exported"):
        hpsg.export("cfg")


def test_output(hpsg):
    simplemrs, mrs = pytest.importorskip("delphin.codecs.simplemrs"), pytest.importorskip("delphin.mrs")
    expected = simplemrs.decode(
        """[ TOP: h0 INDEX: e2 [ e TENSE: past ] RELS: < [ _the_q LBL: h4 ARG0: x3 [ x PERS: 3 NUM: pl ] RSTR: h5
        BODY: h6 ] [ _goose_n_1 LBL: h7 ARG0: x3 ] [ _sleep_v_1 LBL: h1 ARG0: e2 ARG1: x3 ] >
        HCONS: < h0 qeq h1 h5 qeq h7 > ]"""
    )
    [parse] = hpsg.parse("the geese slept")
    assert mrs.is_isomorphic(parse.to_mrs(), expected)
    assert mrs.is_isomorphic(
        simplemrs.decode(run("parse", "hpsg", "the geese slept", "-f", "mrs").out), expected
    )
    assert str(parse) == "(S (NP (D the) (N (N geese))) (VP (VP slept)))"
    subject = json.loads(json.dumps(parse.to_dict()))["children"][0]
    assert subject["features"]["SYNSEM"]["HEAD"] == {"*type*": "noun", "CASE": "nom"}
    for picture in ("svg", "dot", "latex", "html"):
        assert "CASE" in run("parse", "hpsg", "she sleeps", "-f", picture).out
    assert run("parse", "telescope", "we saw the man", "-f", "udf").code == 2


@pytest.mark.parametrize(
    ("sentence", "path", "origins"),
    [
        ("her sleeps", "SYNSEM.SUBJ.FIRST.HEAD.CASE", {"nom": "verb-word", "acc": "her"}),
        ("a foxes bark", "SYNSEM.CONT.HOOK.INDEX.AGR", {"third-pl": "plural", "third-sg": "a"}),
    ],
)
def test_explain_names_the_path_the_types_and_their_lines(hpsg, sentence, path, origins):
    [cause] = hpsg.explain(sentence, max_edits=0).causes
    assert f"at {path} of" in cause.message
    assert "the types {} and {} do not meet".format(*origins) in cause.message
    for member, (name, definition) in zip(cause.core, origins.items(), strict=False):
        place = member.source.location
        assert member.text == f"{name}, from {definition}"
        assert place.source.text.startswith(name, place.offset)


def test_generate_and_ambiguity(hpsg):
    assert [words[2] for words in hpsg.generate("the geese _")] == ["bark", "barked", "sleep", "slept"]
    [witness] = hpsg.ambiguity(max_length=6).witnesses
    assert (len(witness.sentence), hpsg.count(witness.sentence).count) == (6, 2)
