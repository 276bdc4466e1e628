"""Compare csparse's readings with those that ACE recorded: ace_readings.py FOLDER...

Each folder has ace/config.tdl, gold.suite and readings.jsonl. Some records are older than their grammar, and
name rules and entries that have since been renamed. Such a name, which the grammar does not define, matches any.
"""

from __future__ import annotations

import json
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

from delphin import derivation, mrs
from delphin.codecs import simplemrs

import csparse


def same_tree(theirs: Any, ours: Any, defined: Container[str] | None) -> bool:
    """Without the names that are `defined`, every name must be the same."""
    if not hasattr(theirs, "entity") or not hasattr(ours, "entity"):
        return getattr(theirs, "form", None) == getattr(ours, "form", None)
    is_renamed = defined is not None and theirs.entity not in defined
    return (
        (theirs.entity == ours.entity or is_renamed)
        and (theirs.start, theirs.end, len(theirs.daughters)) == (ours.start, ours.end, len(ours.daughters))
        and all(same_tree(*pair, defined) for pair in zip(theirs.daughters, ours.daughters, strict=True))
    )


def verdicts(folder: Path) -> Iterator[tuple[int, str]]:
    """For each recorded reading: its line in the suite, and how it compares. Each of ours is used once."""
    grammar = csparse.load(folder / "ace" / "config.tdl")
    defined = {str(rule.name) for rule in grammar.core.rules}
    lines = (folder / "gold.suite").read_text(encoding="utf-8").split("\n")
    recorded = defaultdict(list)
    # csparse composes accents in whatever it reads.
    records = unicodedata.normalize("NFC", (folder / "readings.jsonl").read_text(encoding="utf-8"))
    for record in map(json.loads, records.splitlines()):
        recorded[record["line"]].append((derivation.from_string(record["derivation"]), record["mrs"]))
    for line, left in recorded.items():
        parses = grammar.parse(lines[line - 1].partition(":")[2].strip())
        ours = [(derivation.from_string(parse.to_udf()), parse.to_mrs()) for parse in parses]
        for verdict in ("equal", "equal but for renamed rules", "only the MRS equal", "only the tree equal"):
            for tree, text in list(left):
                meaning = simplemrs.decode(text)
                for index, (own_tree, own_meaning) in enumerate(ours):
                    names = None if verdict == "equal" else defined
                    fits = verdict == "only the MRS equal" or same_tree(tree, own_tree, names)
                    if fits and (verdict == "only the tree equal" or mrs.is_isomorphic(meaning, own_meaning)):
                        left[:] = [each for each in left if each[0] is not tree]
                        del ours[index]
                        yield line, verdict
                        break
        yield from ((line, "missing") for _ in left)


if __name__ == "__main__":
    tally = Counter(verdict for folder in sys.argv[1:] for _, verdict in verdicts(Path(folder)))
    print(", ".join(f"{number} {verdict}" for verdict, number in sorted(tally.items())))
