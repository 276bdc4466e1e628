"""Bison as an oracle: its tables, run on every action that the precedence declarations leave."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

needs_bison = pytest.mark.skipif(not shutil.which("bison"), reason="bison is not installed")


class Tables:
    def __init__(self, text, folder, kind="lalr"):
        (folder / "grammar.y").write_text(text)
        options = [f"-Dlr.type={kind}", "-Dlr.default-reduction=accepting", "-Wnone", "--xml=tables.xml"]
        subprocess.run(["bison", *options, "grammar.y"], cwd=folder, check=True)
        root = ElementTree.parse(folder / "tables.xml").getroot()
        self.rules = {
            rule.get("number"): (rule.findtext("lhs"), len(rule.findall("rhs/symbol")))
            for rule in root.iterfind("grammar/rules/rule")
        }
        self.moves, self.reductions, self.has_conflicts = {}, {}, False
        self.defaults = {}
        for state in root.iterfind("automaton/state"):
            number = state.get("number")
            errors = {error.get("symbol") for error in state.iter("error")}
            for move in state.iter("transition"):
                self.moves[number, move.get("symbol")] = move.get("state")
            for reduction in state.iter("reduction"):
                if reduction.get("symbol") not in errors:
                    self.reductions.setdefault((number, reduction.get("symbol")), []).append(
                        reduction.get("rule")
                    )
                    if reduction.get("enabled") == "true":
                        self.defaults[number, reduction.get("symbol")] = reduction.get("rule")
                    self.has_conflicts |= reduction.get("enabled") == "false"

    def trees(self, words):
        """In the bracket format. The grammar must not be able to reduce for ever."""
        found, todo = [], [(["0"], [], 0)]
        while todo:
            states, values, position = todo.pop()
            word = words[position] if position < len(words) else "$end"
            if (states[-1], word) in self.moves:
                if word == "$end":
                    found.append(values[0])
                else:
                    todo.append(([*states, self.moves[states[-1], word]], [*values, word], position + 1))
            for rule in self.reductions.get((states[-1], word), ()):
                head, size = self.rules[rule]
                kept = len(values) - size
                tree = None if "@" in head else f"({head} {' '.join(filter(None, values[kept:]))})"
                if len(values) < 3 * len(words) + 4:
                    target = self.moves[states[kept], head]
                    todo.append(([*states[: kept + 1], target], [*values[:kept], tree], position))
        return sorted(found)

    def default_tree(self, words):
        """The tree that Bison's own parser builds. None if it fails, or reduces for ever."""
        states, values, left = ["0"], [], [*words, "$end"]
        for _ in range(200 * len(left)):
            if (states[-1], left[0]) in self.moves:
                if left[0] == "$end":
                    return values[0]
                states.append(self.moves[states[-1], left[0]])
                values.append(left.pop(0))
                continue
            if (states[-1], left[0]) not in self.defaults:
                break
            head, size = self.rules[self.defaults[states[-1], left[0]]]
            kept = len(values) - size
            values[kept:] = [None if "@" in head else f"({head} {' '.join(filter(None, values[kept:]))})"]
            states[kept + 1 :] = [self.moves[states[kept], head]]
        return None
