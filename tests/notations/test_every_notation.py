"""What holds for a grammar file whatever its notation: it may be saved any way, and misspelt any way."""

import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import csparse
from csparse.detection import detect_notation
from csparse.files import read_source
from csparse.loading import bundled_paths
from csparse.notations import notation_names
from tests.cli.running import run
from tests.notations.trees import xml_text as xmg

SENTENCE = "café noir"
# Each gives the sentence one parse.
SAMPLES = {
    "cfg": "# coffee\nS -> N 'noir' | S S\nN -> 'café'\n",
    "pcfg": "S -> N 'noir' [1.0]\nN -> 'café' [0.5] | 'thé' [0.5]\n",
    "fcfg": "S -> N[G=?g] A[G=?g]\nN[G=m] -> 'café'\nA[G=m] -> 'noir'\nA[G=f] -> 'noire'\n",
    "pl": "% coffee\ns(X) --> n(X), ['noir'], {X > 0}.\nn(1) --> ['café'].\n",
    "xg": "s --> mark, ['noir'], trace.\nmark ... trace --> ['café'].\n",
    "hold": "s(X)-->n(X):HOLD(n,X)<a(X):>:.\na(X)-->HELD(n,X):noir:.\nn(x)-->café:.\n",
    "qpatr": "s(F) :- F/cat *= s.\nn(F) :- F/cat *= n.\n1 # s(S) ---> n(N), n(A) :: N/g *= A/g.\n"
    "'café' lex n(F) :: F/g *= m.\nnoir lex n(F) :: F/g *= m.\n",
    "grm": "Rule S -> N A\n  <N g> = <A g>\n",
    "tag": "initial a: s - [n - [['café']]].\nauxiliary b: n - [foot(n), [noir]].\n",
    "lepda": ":- start(s(In, End), In, End).\ns(['café'|P], Q) <- [a(P, Q)]-[]-[].\na([noir|P], P) <- []-[]-[].\n",
    "mcfg": 'S --> A N [1,0;0,0]\nN --> "café"\nA --> "noir"\n',
    "y": '%%\ns : n "noir" ;\nn : "café" | ;\n',
    "g4": "grammar G;\ns : n 'noir'? ;\nn : 'café' ;\nWS : ' ' -> skip ;\n",
    "tdl": ":begin :type.\nlist := *top*. null := list. cons := list & [ FIRST *top*, REST list ].\n"
    "sign := *top* & [ STEM list, ARGS list ].\n:end :type.\n:begin :instance :status lex-entry.\n"
    'n := sign & [ STEM < "café", "noir" > ].\n:end :instance.\n:begin :instance.\nroot := sign.\n:end :instance.\n',
    "ebnf": 's = n, ["noir"];\nn = "café";\n',
    "abnf": 's = n [SP %s"noir"]\nn = "caf" %xE9\n',
    "gbnf": 'n ::= "café"\nroot ::= n " noir"?\n',
    "lark": 'start: n "noir"?\nn: "café"\n',
    "xml": "<all>"
    + xmg.grammar(xmg.entry("e", "F", xmg.node("std", "s", xmg.node("anchor", "n"), xmg.node("lex", "noir"))))
    + xmg.lemmas(xmg.lemma("c", "n", "F"))
    + xmg.morphs(xmg.morph("café", "c", "n"))
    + "</all>",
}
LEXICON = "\\w café\n\\c N\n\n\\w noir\n\\c A\n"
SAVED = {
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": lambda text: text.encode("utf-16"),
    "mac": lambda text: unicodedata.normalize("NFD", text).replace("\n", "\r").encode("utf-8-sig"),
    "pasted": lambda text: text.replace(" ", "\xa0").encode(),
    "curly": lambda text: re.sub('"(.*?)"', r"“\1”", re.sub("'(.*?)'", r"‘\1’", text)).encode(),
    "arrows": lambda text: re.sub("-+>", "→", text).encode(),
}


def test_every_notation_has_a_sample():
    """These are second names."""
    assert set(notation_names()) - set(SAMPLES) == {"dcg", "yy", "bnf", "wmcfg"}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("notation", SAMPLES)
def test_every_way_of_saving_and_naming_gives_the_same_parse(tmp_path, notation, form):
    lexicons = [tmp_path / "words.lex"] * (notation == "grm")
    for lexicon in lexicons:
        lexicon.write_bytes(SAVED[form](LEXICON))
    clean = csparse.loads(SAMPLES[notation], notation, lexicons=lexicons)
    [wanted] = map(str, clean.parse(SENTENCE))
    for path in (tmp_path / f"g.{notation.upper()}", tmp_path / "g.txt"):
        path.write_bytes(SAVED[form](SAMPLES[notation]))
        assert list(map(str, csparse.load(path, lexicons=lexicons).parse(SENTENCE))) == [wanted]


@pytest.mark.parametrize("notation", SAMPLES)
def test_a_lexicon_is_read_or_said_to_be_unused(tmp_path, notation):
    lexicon = tmp_path / "words.txt"
    lexicon.write_text("][ no lexicon in any notation")
    try:
        said = csparse.loads(SAMPLES[notation], notation, lexicons=[lexicon]).warnings[0]
    except csparse.GrammarError as error:
        assert error.location.source.name == str(lexicon)
    else:
        assert f"{lexicon} is not used" in said and notation in (
            "tag",
            "tdl",
            "lepda",
            "mcfg",
            "y",
            "abnf",
            "gbnf",
            "ebnf",
            "lark",
        )


def test_the_notation_of_every_example_is_detected():
    paths = bundled_paths().values()
    detected = {path.name: detect_notation(read_source(path).text) for path in paths}
    assert detected == {path.name: path.suffix[1:] for path in paths}


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        ("Rule -> Let '-->' | '%%'  # s --> a:.", "cfg"),
        ("<grammar> ::= <rule> | <grammar> <rule>", "ebnf"),
        ("s -> a ('b' | c)*", "ebnf"),
        ("/* S -> A[x=y] */\ns --> [a].", "pl"),
        ('<?xml version="1.0"?>\n<grammar/>', "xml"),
        ("Dear reader,", None),
    ],
)
def test_words_and_comments_do_not_mislead_detection(text, notation):
    assert detect_notation(text) == notation


def test_a_detected_notation_is_named_and_a_mistake_is_not_read_as_another(tmp_path):
    path = tmp_path / "g.txt"
    path.write_text("S -> 'a' [1.0]")
    assert run("count", path, "a") == (0, "1\n", f"note: read {path} as pcfg; --notation names another\n")
    path.write_text("s --> a, b.\na --> [a]\nb --> [b].")
    code, _, err = run("count", path, "a b")
    assert (code, "read as pl" in err, "g.txt:3:" in err) == (2, True, True)


PIECES = st.sampled_from([*"()[]{}<>'\"“|.,;:%#*/\\=-+?_ \n0Xé", "-->", "->", "::", "...", "(*", ""])


@pytest.mark.parametrize("notation", SAMPLES)
@settings(max_examples=60)
@given(edits=st.lists(st.tuples(st.integers(0, 1000), st.integers(0, 4), PIECES), min_size=1, max_size=3))
def test_a_damaged_file_is_a_grammar_or_a_located_error(notation, edits):
    text = SAMPLES[notation]
    for place, removed, piece in edits:
        place %= len(text)
        text = text[:place] + piece + text[place + removed :]
    try:
        csparse.loads(text, notation)
    except csparse.CsparseError as error:
        assert error.location is not None and error.location.line <= text.count("\n") + 1, text
