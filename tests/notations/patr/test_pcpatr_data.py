"""Other people's PC-PATR grammars, against what PC-PATR gives for them."""

from dataclasses import replace

import pytest
from defusedxml import ElementTree

import csparse
from csparse.engine.session import Session
from csparse.files import read_source
from csparse.grammar.core import Category
from csparse.grammar.descriptions.paths import facts
from csparse.settings import Settings
from csparse.terms import Features, Var
from encoders.budget import Budget
from tests.cli.running import run
from tests.support import outside_data


@pytest.fixture(scope="module")
def sentence():
    grammar = csparse.load(outside_data("pcpatr/Invoker.grm"))
    [(analysed, tokens)] = grammar.read_input(read_source(outside_data("pcpatr/Invoker.ana")))
    return analysed, tokens


@pytest.fixture(scope="module")
def theirs():
    text = outside_data("pcpatr/Invoker.and").read_text()
    analysis = text[text.index("<Analysis") : text.index("</Analysis>")] + "</Analysis>"
    return [parse[0] for parse in ElementTree.fromstring(analysis).iter("Parse")]


def their_shape(node):
    if node.tag == "Leaf":
        return node.get("cat"), node.get("gloss")
    return node.get("cat"), node.get("rule"), [their_shape(n) for n in node if n.tag in ("Node", "Leaf")]


def our_shape(node):
    if "gloss" in node.features:
        return node.name, node.features["gloss"]
    return node.name, node.core_rule.name, [our_shape(child) for child in node.children]


def their_structure(top, scope):
    labelled = {element.get("id"): element for element in scope.iter() if element.get("id")}
    made = {}

    def value(element):
        if element.tag == "Str":
            return element.text
        if element not in made:
            made[element] = Var() if element.tag == "Any" else Features()
            for pair in element:
                target = labelled[pair.get("fVal")] if pair.get("fVal") else pair[0]
                made[element].items[pair.get("name")] = value(target)
        return made[element]

    return value(top)


def test_trees_rules_and_root_features_are_pcpatrs(sentence, theirs):
    grammar, tokens = sentence
    ours = {str(our_shape(parse)): parse for parse in grammar.parse(tokens)}
    assert sorted(ours) == sorted(str(their_shape(root)) for root in theirs)
    assert len(ours) == 2
    for root in theirs:
        expected = their_structure(root.find("Fs"), root)
        assert list(facts(ours[str(their_shape(root))].feature_term)) == list(facts(expected))


def test_words_get_pcpatrs_features(sentence, theirs):
    grammar, tokens = sentence
    for token, leaf in zip(tokens, theirs[0].iter("Leaf"), strict=True):
        alone = replace(grammar.core, start=Category(leaf.get("cat")))
        ours = [
            list(facts(p.feature_term)) for p in Session.open(alone, [token], Settings(), Budget()).parses()
        ]
        assert list(facts(their_structure(leaf.find("Lexfs"), leaf))) in ours


def test_the_lexicon_of_another_grammar_loads():
    grammar = csparse.loads("Rule S -> art n", "grm", lexicons=[outside_data("pcpatr/Lexicon.lex")])
    assert grammar.count("a ball").count == 1
    assert any("the feature indefinite is not defined" in warning for warning in grammar.warnings)


FIGURE_WORDS = """
\\w we\n\\c PR\n\\f <head case> = NOM <head agr 3sg> = -
\\w us\n\\c PR\n\\f <head case> = ACC
\\w the\n\\c DT
\\w a\n\\c DT\n\\f <head number> = SG
\\w man\n\\c N\n\\f <head number> = SG <head agr 3sg> = +
\\w telescope\n\\c N\n\\f <head number> = SG <head agr 3sg> = +
\\w see\n\\c V\n\\f <head finite> = + <head agr 3sg> = -
\\w saw\n\\c V\n\\f <head finite> = + <head tense> = PAST
\\w with\n\\c PP
"""


@pytest.mark.parametrize(
    ("figure", "words", "count"),
    [
        ("figure1", "we see the man with a telescope", 2),
        ("figure1", "us see we", 1),
        ("figure5", "the man saw us with a telescope", 1),
        ("figure5", "we see the man with a telescope", 2),
        ("figure5", "us see we", 0),
        ("figure5", "the man see us", 0),
    ],
)
def test_the_manuals_grammars(tmp_path, figure, words, count):
    lexicon = tmp_path / "words.lex"
    lexicon.write_text(FIGURE_WORDS)
    grammar = csparse.load(outside_data(f"pcpatr/{figure}.grm"), lexicons=[lexicon])
    assert len(list(grammar.parse(words))) == count


def test_analysed_input_on_the_command_line():
    ran = run("count", outside_data("pcpatr/Invoker.grm"), "--input", outside_data("pcpatr/Invoker.ana"))
    assert (ran.code, ran.out) == (0, "2\n")
