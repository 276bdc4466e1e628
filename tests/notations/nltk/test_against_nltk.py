"""Feature grammars give the counts and root values that NLTK gives."""

import random

import pytest

import csparse
from tests.oracles.nltk_parses import nltk, nltk_roots, our_roots
from tests.support import ROOT, outside_data

# A star marks a sentence with no parse.
SENTENCES = {
    "bindop": "john feeds a dog; a cat walks; a mouse walks a cat; * feeds john",
    "chat_pnames": "France; * France France",
    "discourse": "every boxer is a person; Mia does not dance; nobody knows a girl; "
    "Vincent is married; * all dog barks",
    "drt": "a dog barks; every girl chases a dog; Angus owns a dog; no boxer dances; * dogs barks",
    "event": "Angus gives a bone to every dog; Pat walks slowly in Stockbridge; "
    "Irene chases a dog; * Angus walk",
    "feat0": "dogs walk; Kim likes children; the dog saw these cars; Jody disappeared; * this dogs walk",
    "feat1": "who do you claim that you like; rarely do you sing; you like cats; cats you like; * you like",
    "german": "ich folge den Katzen; der Hund sieht mich; sie kommen; sie mag die Katze; * ich folge den Hund",
    "gluesemantics": "John sees a big gray cat; every man believes a dog yawns; John and Mary walk; "
    "David eats pizzas with a telescope; * him walks",
    "hole": "every girl chases a dog; a dog barks; * a dog chases",
    "np": "this boy; those students; you girls; we boys; * this girls",
    "sem0": "Cyril barks; * barks Cyril",
    "sem1": "a dog barks; every dog barks; * dog barks",
    "sem2": "John sees a girl with a dog in Noosa; all dogs bark; every boy chases Fido; * all dog barks",
    "simple-sem": "Angus gives a bone to every dog; Cyril bites an ankle; all dogs bark; * Irene give",
    "sql": "Which cities are in Japan; * Which cities are",
    "sql0": "What cities are located in China; Which cities are in Greece; * cities are in China",
    "sql1": "What cities are in China and have populations above 1,000,000; * What cities have",
    "storage": "every girl chases a dog; Angus gives a bone to every man; Cyril smiles; * Cyril gives",
}


def compare(text, sentences, logic_parser=None):
    ours = csparse.loads(text, "fcfg")
    theirs = nltk.grammar.FeatureGrammar.fromstring(text, logic_parser=logic_parser)
    for sentence in sentences.split(";"):
        tokens = sentence.replace("*", "").split()
        expected = nltk_roots(theirs, tokens)
        assert bool(expected) == ("*" not in sentence), sentence
        assert our_roots(ours, tokens, logic_parser) == expected, sentence
        assert ours.count(tokens).count == expected.total(), sentence


@pytest.mark.parametrize("name", SENTENCES)
def test_nltk_sample_grammars(name):
    text = outside_data(f"nltk/{name}.fcfg").read_text("latin-1")
    if name == "chat_pnames":
        text = "%start PropN\n" + text
    compare(text, SENTENCES[name], nltk.sem.drt.DrtParser() if name == "drt" else None)


def test_a_sample_grammar_that_is_too_old_for_nltk():
    grammar = csparse.load(outside_data("nltk/chat80.fcfg"))
    (parse,) = grammar.parse("every country borders seas")
    expected = "all x.(country(x) -> exists y.(border(x,y) & sea(y)))"
    read = nltk.sem.Expression.fromstring
    assert read(parse.features["SEM"][1:-1]) == read(expected)
    assert any("chat_pnames.fcfg is included instead" in warning for warning in grammar.warnings)


@pytest.mark.parametrize("name", ["concord", "questions", "meanings"])
def test_bundled_grammars(name):
    path = ROOT / "grammars" / "features" / f"{name}.fcfg"
    tests = [
        line.partition("=>")[0].split(":") for line in path.with_suffix(".suite").read_text().splitlines()
    ]
    compare(path.read_text(), ";".join(("*" if int(count) == 0 else "") + words for count, words in tests))


@pytest.mark.parametrize(
    ("rules", "sentences"),
    [
        (
            "S -> A[+F]; A[F=1] -> 'one'; A[F=True] -> 'true'; A[-F] -> 'no'; A[F='1'] -> 'text'",
            "one; true; *no; *text",
        ),
        ("S -> A[F=None]; A[F=None] -> 'none'; A[F='None'] -> 'text'; A -> 'any'", "none; *text; any"),
        (
            "S -> A[F=B[G=a]]; A[F=B[]] -> 'b'; A[F=C[]] -> 'c'; A[F=[G=a]] -> 'open'; A[F=B] -> 'atom'",
            "b; *c; open; *atom",
        ),
        ("S[T=?t] -> A[F=?t[G=a]]; A[F=B[H=b]] -> 'b'", "b"),
        ("S[X=?x] -> A[F=[N=a], G=?x]; A[F=(1)[M=b], G->(1)] -> 'a'", "a"),
        ("S -> A[F=[N=a], G=[N=b]]; A[F=(1)[], G->(1)] -> 'same'; A[F=[], G=[]] -> 'apart'", "*same; apart"),
        ("S[X=?x] -> A[L=[a, ?x]]; A[L=[?y, b]] -> 'two'; A[L=[a, b, c]] -> 'three'", "two; *three"),
        ("S[X=?x] -> A/?x; A/B[F=a] -> 'slash'; A -> 'none'", "slash; *none"),
        ("S -> A[F=[]]; A[F=[]/B] -> 'slash'; A[F=[G=a]] -> 'none'; C/D -> 'x'", "*slash; none"),
        ("S -> A[-*slash*]; A/B -> 'slash'; A -> 'none'", "*slash; none"),
        ("S -> A/B/C; A/B/C -> 'two'; A/B -> 'one'; A[*slash*=B/C] -> 'long'", "two; *one; long"),
        (
            "S -> A[F={a, b}]; A[F={b, a, b}] -> 'same'; A[F={a}] -> 'less'; A[F=(a, b)] -> 'tuple'",
            "same; *less; *tuple",
        ),
        (
            "S[U={?x+?y}, C=(?x+?y)] -> A[F=?x] A[F=?y]; A[F={a, b}] -> 's'; A[F=(a, c)] -> 't'; A[F=a] -> 'a'",
            "s s; s t; t t; a t",
        ),
        ("S -> B[F=(a, b, a)]; B[F=(?x+a)] -> A[F=?x]; A[F=(a, b)] -> 'ab'; A[F=(/)] -> 'e'", "ab; *e"),
        ("S[F=?f] -> A[F=?f, G=b]; A[F=(a+?g), G=?g] -> 'a'", "a"),
        ("S -> A[F=(a, b)]; A[F=(a, ?x)] -> 'open'; A[F=(a, b)] -> 'closed'", "*open; closed"),
        ("S[F=(?x, ?y)] -> A[F=?x] A[F=?y]; A[F=a] -> 'a'; A -> 'open'", "a a; a open; open open"),
        ("S[M=<?f(?a)>] -> A[M=?f] A[M=?a]; A[M=<\\x.pp(x)>] -> 'f'; A -> 'open'", "f open; open open"),
        ("S[M=?m] -> A[M=?m, X=<kim>]; A[M=<run(?x)>, X=?x] -> 'run'", "run"),
        ("S -> A[M=<\\y.pp(y)>]; A[M=<\\x.pp(x)>] -> 'same'; A[M=<\\x.qq(x)>] -> 'other'", "same; *other"),
        ("S -> B; B[M=<?f(kim)>] -> A[M=?f]; B[M=<pp(kim)>] -> A[M=<pp>]; A[M=<pp>] -> 'a'", "a"),
        ("S[F=?f] -> A[F=?f]; A[F='it\\'s\\n'] -> 'a'; A[F=-12] -> 'n'; A[F=r'\\d'] -> 'r'", "a; n; r"),
    ],
)
def test_each_kind_of_value(rules, sentences):
    compare("%start S\n" + rules.replace("; ", "\n"), sentences)


def random_grammar(rng):
    """Unary rules lead down the alphabet and no right side is empty, so NLTK terminates and is an oracle."""

    def category(name, variables):
        features = []
        for feature in rng.sample("FGH", rng.choice([0, 1, 1, 2])):
            if feature == "H":
                value = rng.choice([f"[K={rng.choice(['a', 'b', *variables[:1]])}]", "T[L=a]", "U[]", "?h"])
            else:
                value = rng.choice(["a", "b", *variables, *variables])
            features.append(f"{feature}={value}")
        if rng.random() < 0.2:
            features.append(rng.choice(["+P", "-P"]))
        slash = rng.choice(["/B", "/?s"]) if slashes and rng.random() < 0.15 else ""
        return f"{name}[{', '.join(features)}]{slash}"

    slashes = rng.random() < 0.4
    lines = ["%start A"]
    for number in range(rng.randint(3, 6)):
        # NLTK keeps apart edges that differ only in the names of variables, so no two rules have one shape.
        head = rng.choice("AAB")
        body = (
            rng.choice([["B"], ["C"]] if head == "A" else [["C"]])
            if number % 3 == 0
            else rng.choices("ABC", k=2)
        )
        if not any(line.endswith(f"# {head} {body}") for line in lines):
            daughters = " ".join(category(name, ["?x", "?y"]) for name in body)
            lines.append(f"{category(head, ['?x', '?y'])} -> {daughters} # {head} {body}")
    lines += [
        f"{category(name, ['?x'])} -> '{word}'" for name in "ABC" for word in "uv" if rng.random() < 0.8
    ]
    return "\n".join([*(line.partition(" #")[0] for line in lines), "D -> 'u' 'v'"])


def test_random_grammars():
    rng = random.Random(4)
    parsed = 0
    for _ in range(40):
        text = random_grammar(rng)
        ours, theirs = csparse.loads(text, "fcfg"), nltk.grammar.FeatureGrammar.fromstring(text)
        for length in (1, 2, 3, 3):
            tokens = rng.choices("uv", k=length)
            expected = nltk_roots(theirs, tokens)
            assert our_roots(ours, tokens) == expected, (text, tokens)
            parsed += bool(expected)
    assert parsed > 40
