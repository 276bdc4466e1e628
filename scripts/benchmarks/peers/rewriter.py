"""Counts derivation graphs by breadth-first rewriting: rewriter.py GRAMMAR SENTENCES SLACK.

The rules have no gaps or arguments, and no form is more than SLACK symbols longer than the sentence.
"""

import re
import sys
from pathlib import Path

Side = tuple[str, ...]


def side(text: str) -> Side:
    return tuple(symbol for symbol in text.split(", ") if symbol != "[]")


def count(rules: list[tuple[Side, Side]], goal: Side, slack: int) -> int:
    """A symbol is numbered by the step that wrote it, and a step by what it read, so order leaves no trace."""
    steps: dict[tuple[int, tuple[tuple[int, int], ...]], int] = {}
    level: set[tuple[Side, tuple[tuple[int, int], ...], int]] = {(("s",), ((-1, 0),), 0)}
    found = 0
    while level:
        following = set()
        for form, names, taken in level:
            found += form == goal
            for number, (left, right) in enumerate(rules):
                if len(form) - len(left) + len(right) > len(goal) + slack:
                    continue
                for start in range(len(form)):
                    end = start + len(left)
                    if form[start:end] == left:
                        step = steps.setdefault((number, names[start:end]), len(steps))
                        new = tuple((step, index) for index in range(len(right)))
                        after = form[:start] + right + form[end:]
                        following.add((after, names[:start] + new + names[end:], taken | 1 << step))
        level = following
    return found


def main(grammar: str, sentences: str, slack: str) -> None:
    found = re.findall(r"^([^%\n]+) --> (.+)\.$", Path(grammar).read_text(encoding="utf-8"), re.MULTILINE)
    rules = [(side(left), side(right)) for left, right in found]
    for line in Path(sentences).read_text(encoding="utf-8").splitlines():
        print(count(rules, tuple(f"[{word}]" for word in line.split()), int(slack)))


if __name__ == "__main__":
    main(*sys.argv[1:])
