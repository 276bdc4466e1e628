"""`--resolve`: the one parse of Bison or Lark, and what it does on every command. ANTLR's is tested with its reader."""

import itertools
from random import Random

import lark
import pytest

import csparse
from tests.cli.running import run
from tests.oracles.bison import Tables, needs_bison

DANGLING = {
    "y": "%token IF ELSE X\n%%\ns: IF s | IF s ELSE s | X ;",
    "g4": "grammar G; s: 'IF' s ('ELSE' s)? | 'X'; WS: ' ' -> skip;",
    "lark": 'start: s\ns: "IF" s | "IF" s "ELSE" s | "X"\n%ignore " "',
}


def trees(grammar, sentence, **options):
    return [str(parse) for parse in grammar.parse(sentence, resolve=True, **options)]


@pytest.mark.parametrize("notation", DANGLING)
def test_an_else_goes_to_the_nearest_if_on_every_command(notation, tmp_path):
    path, suite = tmp_path / f"g.{notation}", tmp_path / "g.suite"
    path.write_text(DANGLING[notation])
    suite.write_text("1 : IF IF X ELSE X\n0 : X ELSE X\n")
    for solver in ("auto", "z3"):
        parsed = run("parse", path, "IF IF X ELSE X", "--resolve", "--format", "bracket", "--solver", solver)
        assert parsed.out.count("\n") == 1 and "(s IF (s IF (s X) ELSE (s X)))" in parsed.out
    assert [run("count", path, "IF IF X ELSE X", *flags).out for flags in ([], ["--resolve"])] == [
        "2\n",
        "1\n",
    ]
    assert [run("test", path, *flags).code for flags in ([], ["--resolve"])] == [1, 0]
    assert csparse.load(path).test(resolve=True).unused_rules == []


def test_a_condition_applies_to_the_parse_that_is_picked():
    grammar = csparse.loads(DANGLING["y"], "y")
    assert grammar.count("IF IF X ELSE X", where="s over 1-3").count == 1
    assert trees(grammar, "IF IF X ELSE X", where="s over 1-3") == []


def test_bisons_default_can_lose_a_sentence():
    grammar = csparse.loads("%%\ns: a 'x' 'y' | 'w' 'x' 'z' ; a: 'w' ;", "y")
    assert (grammar.count("w x y").count, grammar.count("w x y", resolve=True).count) == (1, 0)


@pytest.mark.parametrize(
    ("text", "notation", "message"),
    [("S -> 'X'", "cfg", "needs a grammar for one of them"), ("%glr-parser\n" + DANGLING["y"], "y", "GLR")],
)
def test_a_grammar_without_such_a_parser_is_refused(text, notation, message):
    with pytest.raises(csparse.UsageError, match=message):
        csparse.loads(text, notation).parse("X", resolve=True)


def test_a_long_ambiguous_input_is_resolved_without_listing_its_parses():
    grammar = csparse.loads("grammar G; s: x* EOF; x: 'a' | 'a' 'a';", "g4")
    [parse] = grammar.parse("a" * 1000, resolve=True)
    assert len(parse.children) == 1000


def test_the_result_says_that_predicates_count_as_true():
    result = csparse.loads("grammar G; s: {no()}? 'a' | t; t: 'a';", "g4").parse("a", resolve=True)
    assert list(map(str, result)) == ["(s a)"] and "predicates count as true" in result.notes[0]


def sentences(words, longest):
    return (list(each) for size in range(longest + 1) for each in itertools.product(words, repeat=size))


@needs_bison
def test_random_grammars_against_bisons_tables(tmp_path):
    ambiguous = 0
    for seed in range(16):
        random = Random(seed)
        symbols = ["A", "B", "A", "B", "s", "x", "y", "{ }"]
        levels = [f"{random.choice(['%left', '%right', '%nonassoc'])} {word}" for word in "AB"]
        rules = [
            f"{head}: {' | '.join(' '.join(random.choices(symbols, k=random.randint(0, 3))) for _ in range(3))} | B;"
            for head in "sxy"
        ]
        text = "\n".join(["%token A B", *levels[: random.randint(0, 2)], "%%", *rules])
        tables, grammar = Tables(text, tmp_path), csparse.loads(text, "y")
        for words in sentences("AB", 4):
            expected = tables.default_tree(words)
            assert trees(grammar, words) == ([expected] if expected else []), (text, words)
            ambiguous += bool(expected) and grammar.count(words).count > 1
    assert ambiguous > 20


def lark_grammar(random, operators):
    def row(names):
        first, *rest = random.choices(['"a"', '"b"', *names], k=random.randint(1, 3))
        return " ".join([first, *(part + random.choice(operators) for part in rest)])

    priorities = {head: random.choice([0, 0, 1, 2, -1]) for head in "xyz"}
    lines = ["start: x | y | start y"]
    for head, names in (("x", ["y", "z"]), ("y", ["z"]), ("z", [])):
        lines.append(
            f"{head}.{priorities[head]}: {' | '.join(row(names) for _ in range(random.randint(1, 3)))}"
        )
    return "\n".join(lines), priorities


def nodes(tree):
    """Each node of a tree of Lark's or of ours, mothers first: its name, its daughters' names and their words."""
    daughters = [each for each in tree.children if hasattr(each, "children")]
    name = tree.data if isinstance(tree, lark.Tree) else tree.name
    shape = [nodes(each)[0][0] if each in daughters else words_of(each) for each in tree.children]
    return [
        (name, shape, list(map(words_of, tree.children))),
        *(n for each in daughters for n in nodes(each)),
    ]


def words_of(tree):
    return (
        "".join(map(words_of, tree.children))
        if hasattr(tree, "children")
        else str(getattr(tree, "word", tree))
    )


@pytest.mark.parametrize("operators", [[""], ["", "", "?", "+", "*"]])
def test_random_grammars_against_lark(operators):
    """Where one rule divides the words in two ways of equal priority, Lark takes whichever its chart met first."""
    ambiguous = same = 0
    for seed in range(14):
        text, priorities = lark_grammar(Random(seed), operators)
        theirs, ours = lark.Lark(text, keep_all_tokens=True), csparse.loads(text, "lark")
        for words in (each for each in sentences("ab", 4) if ours.count(each).count > 1):
            mine, other = nodes(next(ours.parse(words, resolve=True))), nodes(theirs.parse("".join(words)))
            ambiguous, same = ambiguous + 1, same + (mine == other)
            totals = [sum(priorities.get(node[0], 0) for node in tree) for tree in (mine, other)]
            assert totals[0] == totals[1], (text, words)
            if mine != other and operators == [""]:
                parting = next(pair for pair in zip(mine, other, strict=False) if pair[0] != pair[1])
                assert parting[0][:2] == parting[1][:2], (text, words)
    assert ambiguous > 20 and same > 0.9 * ambiguous
