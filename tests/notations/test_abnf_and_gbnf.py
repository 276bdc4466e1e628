"""ABNF and GBNF: what each sign means, bad files, and agreement with the `abnf` and `llguidance` packages."""

import random
from itertools import product

import pytest

import csparse
from tests.support import outside_data

PAGES = """\
   Greeting = word
              *( SP Word )

Someone, et al.             Standards Track                    [Page 7]
\f
RFC 9999                     Greetings                       April 2031

              / "?"
  word = 1*ALPHA ; letters, "unquoted
"""


def accepts(grammar, text):
    return grammar.count(list(text)).count != 0


@pytest.mark.parametrize(
    ("notation", "text", "good", "bad"),
    [
        ("abnf", 's = "ab" %s"Cd" %i"e"', ["abCde", "ABCdE"], ["abcde"]),
        ("abnf", "s = %x41.42 / %d48-57 / %b1111010", ["AB", "7", "z"], ["ab", "A", "Z"]),
        ("abnf", 's = 2"a" *1"b" 1*2"c" 2*"d"', ["aacdd", "aabccddd"], ["acdd", "aabbcdd", "aacd"]),
        ("abnf", 's = "a"\nS =/ "b"', ["a", "b"], [""]),
        ("abnf", PAGES, ["hi there", "?"], ["hi ", ""]),
        ("abnf", "s = HEXDIG digit CRLF\ndigit = %x21", ["f!\r\n", "7!\r\n"], ["!!\r\n", "f!\n"]),
        ("abnf", 's = WSP\nWSP =/ "_"', [" ", "_"], ["a"]),
        ("abnf", 's = 0<pchar> <t> ALPHA\nt = <see there>\nt = "1"\nALPHA = <RFC 5234>', ["1a"], ["a"]),
        ("abnf", 's = 1#2"a" ";" #"b"', ["a;", "a ,a;b,b"], [";", "a,a,a;", "a,;"]),
        ("abnf", "s = %x80-10FFFF", ["é", "😀"], ["e"]),
        ("gbnf", 't ::= "b"\nroot ::= "a" t{2} t{0,1} [x-z]{1,}', ["abbx", "abbbzy"], ["abx", "abbbbx"]),
        ("gbnf", r'root ::= [^\]\x41-\u0043-] . "\"\\#" # no', ['D\n"\\#'], [']a"\\#', 'Ba"\\#', '-a"\\#']),
        ("gbnf", 'root ::=\n | "a" |\n (\n "b"\n "c"\n )+?', ["", "a", "bcbc"], ["ab"]),
        ("gbnf", "root ::= <t> !</t>* </t> <[7]>", ["<t>a<b</t><[7]>"], ["<t></t></t><[7]>"]),
    ],
)
def test_sentences(notation, text, good, bad):
    grammar = csparse.loads(text, notation)
    assert [each for each in good + bad if accepts(grammar, each)] == good
    assert not grammar.warnings


def test_prose_is_an_undefined_category():
    assert csparse.loads('a = "x" / <any\n  text>', "abnf").undefined == ["<any text>"]


def test_a_long_count_makes_rules_of_linear_size():
    grammar = csparse.loads('s = *( *300t "." ) *300t\nt = "1"', "abnf")
    assert sum(len(rule.body) for rule in grammar.core.rules) < 20 * 1000
    assert [grammar.count("1." + "1" * length).count for length in (0, 17, 300, 301)] == [1, 1, 1, 0]


def test_a_start_in_any_case_and_a_core_rule_as_the_start():
    assert str(next(iter(csparse.loads(PAGES, "abnf", start="GREETING").parse("a")))).startswith(
        "(Greeting (word (ALPHA a"
    )
    assert accepts(csparse.loads(PAGES, "abnf", start="hexdig"), "c")


@pytest.mark.parametrize(
    ("notation", "text", "place", "cause"),
    [
        ("abnf", 'a = "x" | "y"', "1:9", "separated by /"),
        ("abnf", 'a = "x"\nThis is prose\n', "2:6", "= or =/ after This"),
        ("abnf", 'a = "x" b = "y"', "1:9", "the end of the line"),
        ("abnf", "a = %x4G", "1:5", "not a value"),
        ("abnf", "a = %x39-30", "1:5", "ends before"),
        ("abnf", 'a = 3*2"x"', "1:5", "at least 3"),
        ("abnf", 'a = ( "x"\nb = "y"', "2:1", ") for the ( on line 1"),
        ("abnf", 'a = "x" /', "1:10", "an element"),
        ("gbnf", 'top ::= "a"', "1:1", "no rule called root"),
        ("gbnf", r"root ::= [\d]", "1:11", "no escape"),
        ("gbnf", 'root ::= "a"{,3}', "1:13", "a count such as"),
        ("gbnf", 'root ::= "a\n', "1:10", "never closed"),
        ("gbnf", 'root ::= * "a"', "1:10", "an element"),
    ],
)
def test_mistakes_are_located(notation, text, place, cause):
    with pytest.raises(csparse.GrammarError) as raised:
        csparse.loads(text, notation)
    assert str(raised.value.location).endswith(place) and cause in raised.value.cause


@pytest.mark.parametrize(
    ("notation", "text", "warning"),
    [
        ("abnf", 'a =/ "x"', "only extended"),
        ("abnf", 'a = "x"\nA = "y"', "already defined on line 1"),
        ("gbnf", 'root ::= "a"\n | "b"', "llama.cpp ends the rule"),
        ("gbnf", 'root ::= "a"\nroot ::= "b"', "replaces the rule"),
    ],
)
def test_doubts_are_warned_of(notation, text, warning):
    assert warning in csparse.loads(text, notation).warnings[0]


@pytest.mark.parametrize(
    ("name", "start", "text", "count"),
    [
        ("rfc3986.abnf", "host", "1.1.1.1", 2),
        ("rfc3986.abnf", None, "ldap://[2001:db8::7]/c=GB?objectClass?one", 1),
        ("json.abnf", None, ' {"é":1}', 2),
        ("http.abnf", "HTTP-message", "HTTP/1.1 200 OK\r\nA:b\r\n\r\nhi", 1),
        ("toml.abnf", None, "[a]\nb=1979-05-27", 1),
        ("chess.gbnf", None, "1. e4 e5\n2. Nf3 O-O\n", 1),
        ("json.gbnf", None, '{"a": [1, "\\u00e9"]}', 1),
        ("japanese.gbnf", None, "猫 です", 1),
    ],
)
def test_published_grammars(name, start, text, count):
    assert csparse.load(outside_data(f"languages/{name}"), start=start).count(list(text)).count == count


SIGNS = {
    "abnf": (
        ['"a"', '%s"A"', "%x62", "%d97-98", "%x61.62"],
        " / ",
        ["[{}]", "*({})", "1*({})", "2({})", "*2({})", "1*2({})"],
        "{} = {}\n",
    ),
    "gbnf": (
        ['"a"', "[Ab]", r'"\x62"', "[a-b]", '"ab"', "[^a]"],
        " | ",
        ["({})?", "({})*", "({})+", "({}){{2}}", "({}){{2,}}", "({}){{1,2}}"],
        "{} ::= {}\n",
    ),
}
TEXTS = ["".join(letters) for length in range(5) for letters in product("abA", repeat=length)]


def random_grammar(notation, seed):
    """A rule uses only later ones, so that a parser by recursive descent can read it."""
    (atoms, bar, repeats, rule), chance = SIGNS[notation], random.Random(seed)

    def expression(names, depth):
        if not depth or chance.random() < 0.2:
            return chance.choice(atoms + names * 2)
        parts = [expression(names, depth - 1) for _ in range(2)]
        # llguidance cannot read one repeat straight after another.
        repeated = chance.choice(repeats).format(f"{parts[0]} {chance.choice(atoms)}")
        return chance.choice([" ".join(parts), f"({bar.join(parts)})", repeated])

    names = ["root", "one", "two"]
    return "".join(rule.format(name, expression(names[n + 1 :], 3 - n)) for n, name in enumerate(names))


def sentences_of(text, notation):
    grammar = csparse.loads(text, notation)
    return [each for each in TEXTS if accepts(grammar, each)]


@pytest.mark.parametrize("seed", range(15))
def test_random_abnf_has_the_sentences_that_the_abnf_package_accepts(seed):
    abnf, text = pytest.importorskip("abnf"), random_grammar("abnf", seed)
    rules = type("Rules", (abnf.Rule,), {})
    rules.load_grammar(text)

    def is_accepted(sentence):
        try:
            rules("root").parse_all(sentence)
        except abnf.ParseError:
            return False
        return True

    assert sentences_of(text, "abnf") == list(filter(is_accepted, TEXTS)), text


@pytest.mark.parametrize("seed", range(15))
def test_random_gbnf_has_the_sentences_that_llguidance_accepts(seed):
    """Its lexer is greedy, so the whole grammar is put under one name, which it makes one lexeme."""
    llguidance, text = pytest.importorskip("llguidance"), random_grammar("gbnf", seed)
    text = "root ::= whole\n" + text.replace("root", "whole")
    matcher = llguidance.LLMatcher(llguidance.LLTokenizer("byte"), llguidance.grammar_from("gbnf", text))
    assert not matcher.is_error()

    def is_accepted(sentence):
        copy = matcher.deep_copy()
        return copy.try_consume_tokens(list(sentence.encode())) == len(sentence) and copy.is_accepting()

    assert sentences_of(text, "gbnf") == list(filter(is_accepted, TEXTS)), text
