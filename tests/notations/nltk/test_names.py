"""What NLTK prints for a treebank grammar, and what textbooks write."""

import pytest

import csparse

TREE = """(S (NP-SBJ=2 (PRP$ my) (JJ big) (JJ old) (NN dog)) (, ,) (PRN (-LRB- -LRB-) (`` ``) (NN x) ('' '')
  (-RRB- -RRB-)) (VP (VBD ran)) (ADVP|PRT (RB n't)) (# #) ($ $) (: ;) (-NONE- *T*-1) (SYM 1\\/2) (X '"\u200b) (. .))"""


@pytest.mark.parametrize("has_header", [True, False])
@pytest.mark.parametrize("is_binary", [True, False])
def test_a_printed_treebank_grammar_gives_its_tree_back(is_binary, has_header):
    nltk = pytest.importorskip("nltk")
    tree = nltk.Tree.fromstring(TREE if has_header else TREE.replace("\\", "").replace("\u200b", ""))
    if is_binary:
        tree.collapse_unary(collapsePOS=True)
        tree.chomsky_normal_form(horzMarkov=2, vertMarkov=1)
    theirs = nltk.induce_pcfg(
        nltk.Nonterminal("S"), tree.productions()[::-1] if has_header else tree.productions()
    )
    grammar = csparse.loads(str(theirs) if has_header else "\n".join(map(str, theirs.productions())), "pcfg")
    [parse] = grammar.parse(tree.leaves())
    assert [node.name for node in parse.nodes()] == [node.label() for node in tree.subtrees()]
    assert (parse.probability, grammar.warnings) == (1 / 16, [])


def test_a_printed_feature_grammar():
    nltk = pytest.importorskip("nltk")
    theirs = nltk.grammar.FeatureGrammar.fromstring("%start S\nA[+F] -> 'a'\nS -> A[+F] B/A\nB/A ->")
    assert csparse.loads(str(theirs)).count("a").count == 1


def test_printed_tags_without_rules_are_categories():
    text = "Grammar with 1 productions (start state = S)\n    S -> `` VP+VBD '' # , 'x'"
    [rule] = csparse.loads(text).core.rules
    assert [symbol.term for symbol in rule.body] == ["``", "VP+VBD", "''", "#", ",", "x"]


@pytest.mark.parametrize("notation", ["cfg", "fcfg"])
@pytest.mark.parametrize("name", ["E'", "E''", "E’", "E′"])
def test_primes_and_epsilon(notation, name):
    text = f"E -> T {name}\n{name}-> '+' T {name}|ε # {name} is the tail\nT -> '(' E ')' | 'id'"
    grammar = csparse.loads(text, notation)
    assert [grammar.count(each).count for each in ("id", "id + ( id + id )", "id +")] == [1, 1, 0]
    assert csparse.loads(text, notation, start=name).count("+ id").count == 1
    assert not grammar.warnings


def test_a_prime_before_features():
    grammar = csparse.loads("S -> N'[N=a] N'[N=b]\nN'[N=a] -> 'a'\nN'[N=b] -> 'b'", "fcfg")
    assert [grammar.count(each).count for each in ("a b", "b a")] == [1, 0]


def test_a_textbook_grammar_without_quotes():
    grammar = csparse.loads(
        "E → T E'\nE' → + T E' | ε\nT → F T'\nT' → * F T' | ε\nF → ( E ) | id | Typo", "cfg"
    )
    assert [grammar.count(each).count for each in ("( id + id ) * id", "id id", "Typo")] == [1, 0, 0]
    assert any("no word has quotes" in note for note in grammar.check().notes)


def test_what_nltk_reads_keeps_its_meaning():
    grammar = csparse.loads("# -> '#'\nS -> A'b' ε '' # , A\nA -> 'a' | lower\nε -> 'e'", "cfg")
    assert [grammar.count(each).count for each in ("a b e", "a b", "lower b e")] == [1, 0, 0]
