"""Context-free grammars."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator
from operator import methodcaller

from scripts.benchmarks.harness import PEERS, Bench, Row, csparse, line_count, marpa, python, same_lines

_NLTK = "NLTK LeftCornerChartParser"


def rows(bench: Bench) -> Iterator[Row]:
    ours = bench.measure(
        "csparse",
        csparse("parse", "telescope", "we saw the man with a telescope", "--format", "bracket"),
        answer=line_count,
    )
    peer = bench.measure("`import nltk`", python("-c", "import nltk"))
    yield Row("One sentence, small grammar", ours, peer, expected="2", compare=False, faster=1)
    yield _catalan(bench, 100)
    yield _recursion(bench, "Left", "S -> S 'o' | 'o'")
    yield _recursion(bench, "Right", "S -> 'o' S | 'o'")
    yield from _counting(bench, "ATIS", "atis", faster=15)
    yield from _printing(bench, "ATIS", "atis")
    yield from _printing(bench, "CommandTalk", "commandtalk")


def _catalan(bench: Bench, words: int) -> Row:
    def count_and_trees(lines: Iterable[str]) -> str:
        results = [json.loads(line) for line in lines]
        return " ".join(f"{each['count']} {len(set(map(json.dumps, each['parses'])))}" for each in results)

    grammar = bench.write("catalan.cfg", "T -> T T | 'o'")
    command = csparse("parse", grammar, " ".join("o" * words), "--limit", "10", "--format", "json")
    ours = bench.measure("csparse", command, answer=count_and_trees)
    peer = bench.measure("Lark Earley, forest only", python(PEERS / "lark_forest.py", str(words)), slow=True)
    expected = f"{math.comb(2 * words - 2, words - 1) // words} 10"
    task = f"`T -> T T | 'o'`, {words} words: count and 10 trees"
    return Row(task, ours, peer, expected=expected, compare=False, faster=1)


def _recursion(bench: Bench, side: str, rules: str) -> Row:
    """Four times the words. The sizes are large enough that quadratic time would outweigh start-up."""
    grammar = bench.write(f"{side}.cfg", rules)
    short, long = (
        bench.measure(
            f"{words:,} words",
            csparse("parse", grammar, " ".join("o" * words), "--format", "bracket"),
            answer=line_count,
        )
        for words in (2000, 8000)
    )
    return Row(f"{side} recursion, 8,000 words", long, short, expected="1", growth=5)


def _counting(bench: Bench, title: str, name: str, faster: float) -> Iterator[Row]:
    grammar = bench.data(f"nltk/{name}.cfg")
    sentences, counts = bench.corpus(f"nltk/{name}_sentences.txt")
    ours = bench.measure("csparse", csparse("count", grammar, "--input", sentences, "--exact"))
    peer = bench.measure(_NLTK, python(PEERS / "nltk_chart.py", "count", grammar, sentences), slow=True)
    expected = "\n".join(map(str, counts))
    task = f"Count {title}, {len(counts)} sentences"
    yield Row(task, ours, peer, expected=expected, faster=faster)
    peer = bench.measure("Marpa", marpa("count", grammar, sentences), codes=[0])
    yield Row(task, ours, peer, expected=expected, faster=1)


def _printing(bench: Bench, title: str, name: str) -> Iterator[Row]:
    grammar = bench.data(f"nltk/{name}.cfg")
    sentences, counts = bench.corpus(f"nltk/{name}_sentences.txt")
    command = csparse("parse", grammar, "--input", sentences, "--exact", "--format", "bracket")
    ours = bench.measure("csparse", command, answer=same_lines)
    command = python(PEERS / "nltk_chart.py", "trees", grammar, sentences)
    peer = bench.measure(_NLTK, command, answer=same_lines, slow=True)
    expected = methodcaller("startswith", f"{sum(counts)} lines,")
    task = f"Print all {sum(counts):,} {title} trees"
    yield Row(task, ours, peer, expected=expected, faster=5, megabytes=500)
    peer = bench.measure("Marpa", marpa("trees", grammar, sentences), answer=same_lines, codes=[0], slow=True)
    yield Row(task, ours, peer, expected=expected, faster=1)
