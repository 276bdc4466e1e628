"""ANTLR 4 as an oracle: its own lexer and parser interpreters, in one Java process."""

import base64
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from csparse.trees import Leaf


def _find():
    """The jar that ANTLR_JAR names, or else that of conda-forge's `antlr4` on the path, and a Java for it."""
    program = shutil.which("antlr4")
    jars = sorted(Path(program).resolve().parent.parent.glob("lib/antlr4*-complete.jar")) if program else []
    jar = os.environ.get("ANTLR_JAR") or next(iter(jars), None)
    beside = jar and shutil.which("java", path=Path(jar).parent.parent / "bin")
    java = beside or shutil.which("java")
    return (java, jar) if java and jar else None


needs_antlr = pytest.mark.skipif(_find() is None, reason="ANTLR 4 is not installed")


class Antlr:
    def __enter__(self):
        java, jar = _find()
        program = Path(__file__).with_name("AntlrOracle.java")
        self.process = subprocess.Popen(
            [java, "-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", jar, program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    def ask(self, *fields):
        print(*fields, sep="\t", file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline().removesuffix("\n")
        assert answer, "the oracle has stopped"
        return None if answer == "refused" else answer.split("\t")

    def load(self, parser, lexer=None):
        """Whether ANTLR takes the grammar."""
        return self.ask("load", lexer or parser, parser) is not None

    def tokens(self, text):
        """The start, stop and name of each token that the parser gets, or None after an error."""
        answer = self.ask("lex", _encoded(text))
        return answer and [(int(start), int(stop), name) for start, stop, name in map(str.split, answer[1:])]

    def parse(self, start, text):
        """The tree, as `lisp` writes it, and whether ANTLR saw an exact ambiguity. None after an error."""
        answer = self.ask("parse", start, _encoded(text))
        return answer and (plain(answer[1]), answer[0] == "ambiguous")


def _encoded(text):
    return base64.b64encode(text.encode()).decode()


def plain(tree):
    """Without the end of the input, and without the numbers of alternatives, which the interpreter often gets wrong."""
    tree = re.sub(r"\((\w+:\d+)(?: <EOF>)+\)", r"\1", tree).replace(" <EOF>", "")
    return re.sub(r"(?<=\w):\d+", "", tree)


def lisp(parse):
    """A tree as ANTLR prints it, made `plain`."""

    def shown(node):
        if isinstance(node, Leaf):
            return node.word.replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t")
        return f"({node.name} {' '.join(map(shown, node.children))})" if node.children else node.name

    return plain(shown(parse))
