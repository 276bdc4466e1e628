"""TDL's syntax, its types, and what can be wrong with them."""

import pickle
import shutil
import sys

import pytest

import csparse
from tests.cli.running import run
from tests.notations.tdl.support import counts, entry, load, write

JOIN = "join := sign & [ CAT s, ARGS < [ CAT a, X #x ], [ CAT b, X #x ] > ]."


def unifies(folder, types, left, right):
    lexicon = entry("l", f"CAT a, X {left}") + entry("r", f"CAT b, X {right}")
    grammar = load(folder, types=types, lexicon=lexicon, rules=JOIN)
    [found] = {*counts(grammar, "l r"), *counts(grammar, "l r", presolve="full")}
    return bool(found)


DIAMOND = "p := *top* & [ F cat ]. q := *top* & [ G cat ]. "
COPYING = """copy := list & [ NEW list ]. null-copy := copy & null & [ NEW null ].
cons-copy := copy & cons & [ FIRST #x, REST copy & [ NEW #r ], NEW < #x . #r > ]."""


@pytest.mark.parametrize(
    ("types", "left", "right", "expected"),
    [
        ("", "a", "cat", True),
        ("", "A", "b", False),
        ("ab := a & b.", "a", "b", True),
        ("ab := a & b. ba := a & b.", "a", "b", True),
        ("", '"x"', "string", True),
        ("", '"x"', '"X"', False),
        ("", '"a"', "a", False),
        (DIAMOND, "[ F a ]", "[ G a ]", False),
        # The constraint of the type in which two others meet is unified in.
        (DIAMOND + "pq := p & q & [ F #x, G #x ].", "[ F a ]", "[ G a ]", True),
        (DIAMOND + "pq := p & q & [ F #x, G #x ].", "[ F a ]", "[ G b ]", False),
        (DIAMOND + "pq := p & q. pq :+ [ F b ].", "[ F a ]", "q", False),
        (DIAMOND + "pa := p & [ F a ].", "pa", "[ F b ]", False),
        ("", "< a, b >", "< a, ... >", True),
        ("", "< a, b >", "< a >", False),
        ("", "< a, b >", "< [ ] . < b > >", True),
        ("", "< >", "< ... >", True),
        ("", "<! a !>", "[ LIST < a, b >, LAST < b > ]", True),
        ("", "<! a !>", "[ LIST < a, b >, LAST < a > ]", False),
        ("", "<! !>", "[ LIST < a >, LAST < > ]", False),
        (COPYING, "< a, b >", "[ NEW < a, b > ]", True),
        (COPYING, "< a, b >", "[ NEW < a, a > ]", False),
        ('d := cat """A "doc". #| """. #| e := f. |# it\'s=x := d.', "it's=x", "d", True),
    ],
)
def test_unification(tmp_path, types, left, right, expected):
    assert unifies(tmp_path, types, left, right) == expected


@pytest.mark.parametrize(
    ("parts", "place", "message"),
    [
        ({"lexicon": "\nx := sign & [ CAT a b ]."}, "lexicon.tdl:2:21", "expected a comma or ]"),
        ({"lexicon": "x := sign\ny := sign."}, "lexicon.tdl:2:1", "the full stop that ends x"),
        ({"lexicon": 'x := sign & [ STEM < "x > ].'}, "lexicon.tdl:1:22", "never closed"),
        ({"lexicon": "x := sing."}, "lexicon.tdl:1:6", "sing is not defined; did you mean"),
        ({"lexicon": "x := sign & [ KAT a ]."}, "lexicon.tdl:1:15", "no type introduces the feature KAT"),
        ({"lexicon": "x := sign & [ X ^a$ ]."}, "lexicon.tdl:1:17", "chart mapping"),
        ({"rules": "r := sign & [ CAT a & b ]."}, "rules.tdl:1:23", "at CAT, a and b do not meet"),
        ({"rules": "r := sign."}, "rules.tdl:1:1", "r has 0 daughters"),
        ({"rules": "r := sign & [ ARGS #1 & < #1 > ]."}, "rules.tdl:1:1", "contains itself"),
        ({"rules": ':include "rules".'}, "rules.tdl:1:1", "includes itself"),
        ({"rules": ':include "lost".'}, "rules.tdl:1:1", "no such file"),
        ({"rules": ":end :type."}, "rules.tdl:1:1", "has no :begin"),
        (
            {"rules": ":begin :instance :status token-mapping-rule.\nm := sign."},
            "rules.tdl:2:1",
            "chart mapping",
        ),
        ({"types": "t := *top* & [ NEXT t ]."}, "types.tdl:6:1", "the type t expands without end"),
        ({"types": "t :+ [ CAT a ]."}, "types.tdl:6:1", "adds to t, which is not defined"),
        ({"config": "token-mapping := enabled."}, "config.tdl:3:18", "chart mapping"),
        ({"config": "parsing-roots := rot."}, "config.tdl:3:18", "did you mean root?"),
        ({"config": "orth-path := STEM\nx := y."}, "config.tdl:4:1", "full stop that ends orth-path"),
        ({"config": "irregular-forms := i.tab.", "i_tab": "\nwent go"}, "i.tab:2:1", "a form, a rule and"),
        ({"config": "variable-property-mapping := v.vpm.", "v_vpm": "A : B\n x y"}, "v.vpm:2:2", "operator"),
    ],
)
def test_an_error_is_located_in_its_own_file(tmp_path, parts, place, message):
    with pytest.raises(csparse.GrammarError) as caught:
        load(tmp_path, **parts)
    assert str(caught.value.location) == str(tmp_path / place)
    assert message in caught.value.cause


def test_a_part_of_a_grammar_asks_for_the_configuration(tmp_path):
    write(tmp_path)
    with pytest.raises(csparse.GrammarError, match=r"config\.tdl"):
        csparse.load(tmp_path / "types.tdl")


def test_check_lists_every_kind_of_fault(tmp_path):
    types = "u := nowhere.\nv := w.\nw := v.\nboth := sign & [ CAT a & b ].\nheir := both.\nrival := *top* & [ X a ].\n"
    path = write(tmp_path, types=types, lexicon=entry("x", "CAT s & a"))
    grammar = csparse.load(path, tolerant=True)
    assert [(each.kind, each.location.line) for each in grammar.check().errors] == [
        ("unsatisfiable", 1),
        ("undefined-type", 6),
        ("type-cycle", 7),
        ("unsatisfiable", 9),
        ("feature-introduced-twice", 11),
    ]
    with pytest.raises(csparse.GrammarError, match="nowhere"):
        grammar.count("x")
    assert run("check", path).code == 1
    code, _, err = run("count", path, "x")
    assert (code, "lists 2 more faults" in err) == (2, True)


def test_a_type_that_unrolls_a_list_for_ever_is_named(tmp_path):
    types = """copy := list & [ NEW list ].
    cons-copy := copy & cons & [ REST copy & [ NEW #r ], NEW [ REST #r ] ]."""
    lexicon = entry("l", "CAT a, X copy & [ NEW #n ], Y #n")
    rules = "r := sign & [ CAT s, ARGS < [ CAT a, X [ REST #n ], Y #n ] > ]."
    with pytest.raises(csparse.GrammarError, match="cons-copy expands without end, when r is applied"):
        load(tmp_path, types=types, lexicon=lexicon, rules=rules).count("l")


def test_a_later_definition_replaces_an_earlier_one_with_a_warning(tmp_path):
    grammar = load(tmp_path, lexicon=entry("x", words="old") + entry("x", words="new"))
    assert counts(grammar, "old", "new") == [0, 1]
    assert "replaces the definition of x" in grammar.warnings[0]


REPP = {
    "config": 'preprocessor := "main.rpp".\npreprocessor-modules := on.rpp.',
    "main_rpp": "<split.rpp\n>on\n>off\n",
    "split_rpp": ":[ ,.]\n",
    "on_rpp": "!n't\t\t not\n",
}


def test_the_tokeniser_cuts_the_text_even_once_its_files_are_gone(tmp_path):
    pytest.importorskip("delphin")
    grammar = load(tmp_path, lexicon=entry("x", words="do not"), **REPP)
    stored = pickle.dumps(grammar), pickle.dumps(next(iter(grammar.parse("Don't."))))
    shutil.rmtree(tmp_path)
    grammar, parse = map(pickle.loads, stored)
    assert grammar.split("Don't,.") == ["Do", "not"]
    assert list(map(str, grammar.parse("Don't."))) == [str(parse)] == ["(x Do not)"]


def test_a_missing_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "delphin", None)
    for arguments in ([write(tmp_path, **REPP), "x"], ["hpsg", "she sleeps", "--format", "mrs"]):
        code, _, err = run("parse", *arguments)
        assert (code, "pip install 'csparse[delphin]'" in err) == (2, True)
