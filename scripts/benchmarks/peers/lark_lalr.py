"""Lark's LALR parser parses a file and prints the tree: `lark_lalr.py GRAMMAR FILE [START]`.

With a start, the grammar is Python's, and has indentation.
"""

import sys
from pathlib import Path

from lark import Lark
from lark.indenter import PythonIndenter


def main(grammar: str, file: str, start: str | None = None) -> None:
    options = {"start": start, "postlex": PythonIndenter()} if start else {}
    parser = Lark(Path(grammar).read_text(encoding="utf-8"), parser="lalr", **options)
    print(parser.parse(Path(file).read_text(encoding="utf-8")).pretty())


if __name__ == "__main__":
    main(*sys.argv[1:])
