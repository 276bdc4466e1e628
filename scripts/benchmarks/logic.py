"""Logic grammars, beside SWI-Prolog with tabling."""

from __future__ import annotations

import random
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from scripts.benchmarks.harness import ROOT, Bench, Figures, Row, Run, csparse, line_count

_FACTS = 50_000
_FACTS_IN_USE = 1_000
_SENTENCES = 500

# Prolog cannot wait for a scale, so its version reads the bits first and then sums them.
_NUMERALS = """
numeral(V) --> shape(Bits), { length(Bits, L), S is L - 1, value(Bits, S, V) }.
shape([]) --> [].
shape([B|Bs]) --> [B], { memberchk(B, ['0', '1']) }, shape(Bs).
value([], _, 0).
value([B|Bs], S, V) :- Next is S - 1, value(Bs, Next, W), ( B == '1' -> V is W + 2 ** S ; V = W ).
"""
_SENTENCE_RULES = """
s(saw(A, V, B)) --> np(A), [W], { entry(W, verb, V) }, np(B).
np(N) --> [the], [W], { entry(W, noun, N) }.
"""
_COUNT_EACH_LINE = """
main :- read_file_to_string('{input}', Text, []), split_string(Text, "\\n", "", Lines),
    forall((member(Line, Lines), Line \\== ""),
        ({split}, aggregate_all(count, phrase({start}, Words), N), print(N), nl)).
"""
_WORDS = 'split_string(Line, " ", "", Strings), maplist(atom_string, Words, Strings)'


def swipl(bench: Bench, rules: str, tabled: str, start: str, sentences: Path, split: str = _WORDS) -> Run:
    name = "SWI-Prolog, tabled"
    if shutil.which("swipl") is None:
        return Run(name, lambda: Figures(0, 0, 0, "", "not installed"))
    main = _COUNT_EACH_LINE.format(input=sentences, split=split, start=start)
    program = bench.write(f"{sentences.stem}-peer.pl", f":- table {tabled}.\n{rules}{main}")
    return bench.measure(name, ["swipl", "-q", "-g", "main", "-t", "halt", program], answer=total)


def total(lines: Iterable[str]) -> str:
    return str(sum(map(int, lines)))


def _lexicon(others: str) -> str:
    """The facts that the sentences use come last. The rest belong to the predicate `others`."""
    names = [others] * (_FACTS - _FACTS_IN_USE) + ["entry"] * _FACTS_IN_USE
    facts = (f"{name}(w{n}, {'verb' if n % 2 else 'noun'}, stem{n}).\n" for n, name in enumerate(names))
    return _SENTENCE_RULES + "".join(facts)


def rows(bench: Bench) -> Iterator[Row]:
    draw = random.Random(0)

    def parse(grammar: str, sentences: Path) -> Run:
        command = csparse("parse", grammar, "--input", sentences, "--format", "bracket")
        return bench.measure("csparse", command, answer=line_count)

    sentences = bench.write("abc.txt", " ".join(letter for letter in "abc" for _ in range(100)))
    rules = (ROOT / "grammars/logic/counters.pl").read_text(encoding="utf-8")
    peer = swipl(bench, rules, "s//1, run//2", "s(_)", sentences)
    yield Row("Parse aⁿbⁿcⁿ by counters, n = 100", parse("counters", sentences), peer, "1", seconds=2)

    sentences = bench.write("bits.txt", "1" + "".join(draw.choices("01", k=199)))
    peer = swipl(
        bench, _NUMERALS, "numeral//1, shape//1", "numeral(_)", sentences, "string_chars(Line, Words)"
    )
    yield Row("Parse a 200-bit numeral", parse("binary", sentences), peer, "1", seconds=2)

    nouns = range(_FACTS - _FACTS_IN_USE, _FACTS, 2)
    lines = (
        f"the w{draw.choice(nouns)} w{draw.choice(nouns) + 1} the w{draw.choice(nouns)}\n"
        for _ in range(_SENTENCES)
    )
    sentences = bench.write("lexical.txt", "".join(lines))

    def count(name: str, others: str) -> Run:
        command = csparse("count", bench.write(f"{others}.pl", _lexicon(others)), "--input", sentences)
        return bench.measure(name, command, answer=total)

    ours, task = count("csparse", "entry"), f"Count {_SENTENCES} sentences with a lexicon of {_FACTS:,} facts"
    peer = swipl(bench, _lexicon("entry"), "s//1, np//1", "s(_)", sentences)
    yield Row(task, ours, peer, str(_SENTENCES))
    smaller = count(f"csparse, {_FACTS_IN_USE:,} facts in a file as long", "unused")
    yield Row("The same, against a small lexicon", ours, smaller, growth=1.5)
