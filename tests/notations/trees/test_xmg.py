import pytest

import csparse
from csparse.errors import GrammarError, LimitError
from tests.notations.trees.xml_text import (
    coanchor,
    entry,
    equation,
    grammar,
    lemma,
    lemmas,
    morph,
    morphs,
    node,
)
from tests.support import outside_data

SUBJECT = node("subst", "np", name="subject", top={"num": "@N", "per": "@P"})
VERB = node("anchor", "v", bot={"num": "@N", "per": "@P"})
TREES = [
    entry("noun", "Noun", node("std", "np", node("nadjanc", "n", num="@N", per="@P"), num="@N", per="@P")),
    entry("active", "Verb", node("std", "s", SUBJECT, node("std", "vp", VERB), num="@N"), voice="active"),
    entry("middle", "Verb", node("std", "s", SUBJECT, VERB, node("lex", "well")), voice="middle"),
    entry("phrasal", "Phrasal", node("std", "s", SUBJECT, VERB, node("coanchor", "p", name="particle"))),
    entry("adverb", "Adverb", node("nadj", "vp", node("foot", "vp"), node("anchor", "adv"))),
    entry("fragment", "Fragment", node("std", "s", SUBJECT)),
]
LEMMAS = lemmas(
    *(lemma(noun, "n", "Noun") for noun in ("sheep", "bird", "I")),
    lemma("read", "v", "Verb"),
    lemma("sleep", "v", "Verb", voice="active"),
    lemma("gather", "v", "Verb", equation("subject", "top", num="pl")),
    lemma("rain", "v", "Verb", equation("nowhere", "top", num="pl")),
    lemma("give", "v", "Phrasal", coanchor("particle", "up", "in")),
    lemma("look", "v", "Phrasal"),
    lemma("often", "adv", "Adverb"),
)
MORPHS = morphs(
    morph("sheep", "sheep", "n", num="sg|pl", per="3"),
    morph("bird", "bird", "n", num="sg", per="3"),
    morph("I", "I", "n", num="sg", per="1"),
    morph("reads", "read", "v", num="sg", per="3"),
    morph("read", "read", "v", per="1|2"),
    morph("slept", "sleep", "v", num="sg|pl|du"),
    morph("gathered", "gather", "v"),
    morph("rained", "rain", "v"),
    morph("gave", "give", "v"),
    morph("looked", "look", "v"),
    morph("often", "often", "adv"),
    morph("very often", "often", "adv"),
    morph("out", "out", "p"),
)


@pytest.fixture
def load(tmp_path):
    def load(trees=None, lexicons=(LEMMAS, MORPHS), **options):
        paths = [tmp_path / f"{name}.xml" for name in ("trees", "first", "second")[: len(lexicons) + 1]]
        for path, text in zip(paths, [trees or grammar(*TREES), *lexicons], strict=True):
            path.write_text(text, encoding="utf-8")
        return csparse.load(paths[0], lexicons=paths[1:], **options)

    return load


COUNTS = {
    "bird reads": 1,
    "bird reads well": 1,
    "bird slept well": 0,
    "bird read": 0,
    "I read": 1,
    "I reads": 0,
    "sheep reads": 1,
    "sheep slept": 1,
    "sheep gathered": 1,
    "bird gathered": 0,
    "sheep rained": 0,
    "bird gave up": 1,
    "bird gave in": 1,
    "bird gave out": 0,
    "bird looked out": 1,
    "bird looked bird": 0,
    "bird slept very often": 1,
    "bird slept often often": 0,
    "bird": 0,
}


@pytest.mark.parametrize(
    "lexicons", [(LEMMAS, MORPHS), (MORPHS, LEMMAS)], ids=["lemmas first", "morphs first"]
)
def test_anchoring(load, lexicons):
    loaded = load(lexicons=lexicons)
    assert {sentence: loaded.count(sentence).count for sentence in COUNTS} == COUNTS


def test_an_open_disjunction_is_shown_as_what_is_left_of_it(load):
    (parse,) = load().parse("sheep slept often")
    assert (parse.name, parse.features) == ("s", {"num": "pl|sg"})
    assert [n.name for n in parse.nodes()] == ["s", "np", "n", "vp", "vp", "v", "adv"]
    assert [n.label for n in parse.derivation.nodes()] == ["active", "noun@1", "adverb@2"]


def test_the_start_may_have_features(load):
    assert load(start="np").count("sheep").count == 1
    assert [load(start="s[num=pl]").count(s).count for s in ("sheep slept", "bird slept")] == [1, 0]


@pytest.mark.parametrize(("cat", "sentences"), [("np|vp", {"a x", "b x"}), ("@C", {"a x", "b x", "c x"})])
def test_a_category_may_be_open(cat, sentences):
    roots = {"a": "np", "b": "vp", "c": "ap"}
    loaded = csparse.loads(
        grammar(
            entry("x", "x", node("std", "s", node("subst", cat), node("lex", "x"))),
            *(entry(word, word, node("std", root, node("lex", word))) for word, root in roots.items()),
        ),
        "xml",
    )
    found = {f"{word} x": [p.children[0].name for p in loaded.parse(f"{word} x")] for word in roots}
    assert found == {f"{w} x": [root] if f"{w} x" in sentences else [] for w, root in roots.items()}


def test_curly_quotes_and_a_document_type_are_accepted(load):
    text = '<!DOCTYPE grammar SYSTEM "absent.dtd">' + grammar(*TREES).replace('type="std"', "type=“std”")
    assert load(text).count("bird reads").count == 1


def test_entities_are_refused(load, tmp_path):
    (tmp_path / "word.txt").write_text("well")
    for declaration in ('"well"', f'SYSTEM "{tmp_path / "word.txt"}"'):
        with pytest.raises(GrammarError, match=r"trees.xml:2:\d+: the entity word is refused"):
            load(f"<!DOCTYPE grammar [\n<!ENTITY word {declaration}>]>\n<grammar>&word;</grammar>")


def auxiliary(*children):
    return grammar(TREES[0], entry("adverb", "Adverb", node("std", "vp", node("anchor", "adv"), *children)))


@pytest.mark.parametrize(
    ("trees", "line", "cause"),
    [
        (auxiliary(node("foot", "np")), 8, "the foot np of auxiliary tree adverb does not match its root vp"),
        (auxiliary(node("foot", "vp"), node("foot", "vp")), 9, "has 2 feet"),
        (auxiliary(node("anchor", "v")), 8, "has 2 anchors"),
        (auxiliary(node("fot", "vp")), 8, "fot is no type of node"),
        (auxiliary(node("foot", "vp", node("lex", "a"))), 8, "cannot have children"),
        (auxiliary(node("lex", "@W")), 8, "needs its word"),
        ("<grammar>\n<entry>\n</grammar>", 3, "bad XML: mismatched tag"),
        ("<grammar>\n<mcset/></grammar>", 2, "multi-component"),
        (LEMMAS, 1, "given with --lexicon"),
    ],
    ids=range(9),
)
def test_bad_grammars_are_located(load, trees, line, cause):
    with pytest.raises(GrammarError, match=cause) as raised:
        load(trees)
    assert raised.value.location.line == line


def test_missing_and_wrong_lexicons_are_named(load):
    with pytest.raises(GrammarError, match="give a morph file with --lexicon"):
        load(lexicons=[LEMMAS])
    with pytest.raises(GrammarError, match=r"second.xml:1:1: a lexicon .* holds <lemmas> or <morphs>"):
        load(lexicons=[LEMMAS, grammar(*TREES)])


def test_nesting_is_limited(load):
    with pytest.raises(LimitError, match="--max-nesting"):
        load("<a>" * 50 + "</a>" * 50, max_nesting=20)


def test_every_sentence_that_tulipa_parses_parses():
    folder = outside_data("xmg")
    loaded = csparse.load(folder / "syn_dimension.xml", lexicons=[folder / "lemma.xml", folder / "morph.xml"])
    lines = [line.split(" : ") for line in (folder / "tulipa_counts.txt").read_text().splitlines()]
    parsed = [(int(count), sentence) for count, sentence in lines if int(count)]
    assert len(parsed) > 20
    for count, sentence in parsed:
        assert len(list(loaded.parse(sentence))) >= count, sentence
    assert loaded.count("breaks Queequeg the").count == 0
