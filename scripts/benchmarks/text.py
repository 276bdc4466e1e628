"""Source text and long input."""

from __future__ import annotations

import argparse
import json
import random
from collections.abc import Iterable, Iterator
from pathlib import Path

import lark

from scripts.benchmarks.harness import PEERS, Bench, Row, csparse, marpa, python

_JSON = r"""
?start: value
?value: object | array | string | SIGNED_NUMBER | "true" | "false" | "null"
array: "[" [value ("," value)*] "]"
object: "{" [pair ("," pair)*] "}"
pair: string ":" value
string: ESCAPED_STRING
%import common (ESCAPED_STRING, SIGNED_NUMBER, WS)
%ignore WS
"""
_RECORDS = 3200
"""Each has 30 tokens, with its comma."""
_PAIRS = 6


def rows(bench: Bench) -> Iterator[Row]:
    yield _json(bench, "tree")
    yield _json(bench, "bracket")
    yield _python(bench)
    grammar, tokens = bench.data("languages/c.cfg"), bench.data("languages/c-tokens.txt")
    ours = bench.measure("csparse", csparse("count", grammar, "--input", tokens), answer=_is_parsed)
    peer = bench.measure("Marpa, forest only", marpa("forest", grammar, tokens), codes=[0])
    yield Row(
        "Count the parses of 75,898 tokens of C", ours, peer, expected="parsed", growth=6, megabytes=500
    )


def _is_parsed(lines: Iterable[str]) -> str:
    count = "".join(lines).strip()
    return "parsed" if count.isdigit() and count != "0" else "rejected"


def _json(bench: Bench, format: str) -> Row:
    def pairs(lines: Iterable[str]) -> str:
        return str(sum(line.count("pair") for line in lines))

    rng = random.Random(0)
    records = [
        {
            "id": number,
            "name": f"item {rng.randrange(10**6)}",
            "price": round(rng.uniform(0, 100), 2),
            "sold": rng.random() < 0.5,
            "tags": [rng.choice(["red", "green", "blue"]), rng.choice(["new", "used"])],
            "note": None,
        }
        for number in range(_RECORDS)
    ]
    grammar, data = bench.write("json.lark", _JSON), bench.write("data.json", json.dumps(records, indent=2))
    ours = bench.measure(
        "csparse", csparse("parse", grammar, "--file", data, "--format", format), answer=pairs
    )
    peer = bench.measure("Lark LALR", python(PEERS / "lark_lalr.py", grammar, data), answer=pairs)
    task = f"Parse and print 96,000 tokens of JSON, as `{format}`"
    return Row(task, ours, peer, expected=str(_RECORDS * _PAIRS), growth=2, megabytes=200)


def _python(bench: Bench) -> Row:
    def functions(lines: Iterable[str]) -> str:
        return str(sum(line.split()[-1:] == ["funcdef"] for line in lines))

    grammar, file = Path(lark.__file__).parent / "grammars" / "python.lark", argparse.__file__
    command = csparse("parse", grammar, "--start", "file_input", "--file", file, "--limit", "1")
    ours = bench.measure("csparse", command, answer=functions)
    peer = bench.measure(
        "Lark LALR", python(PEERS / "lark_lalr.py", grammar, file, "file_input"), answer=functions
    )
    return Row("Parse and print argparse.py with python.lark", ours, peer)
