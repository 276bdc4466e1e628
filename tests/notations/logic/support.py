import shutil
import subprocess

import pytest

import csparse
from csparse.errors import CsparseError

needs_swipl = pytest.mark.skipif(shutil.which("swipl") is None, reason="SWI-Prolog is not installed")


def run_swipl(folder, program):
    """The lines that a program's `main` prints."""
    path = folder / "reference.pl"
    path.write_text(":- encoding(utf8).\n:- style_check(-singleton).\n" + program, encoding="utf-8")
    command = [
        "swipl",
        "-q",
        "--no-debug",
        "-g",
        "set_stream(user_output, encoding(utf8)), main",
        "-t",
        "halt",
        path,
    ]
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=120, stdin=subprocess.DEVNULL
    )
    return done.stdout.splitlines()


def counts(text, *sentences, notation="pl", **options):
    grammar = csparse.loads(text, notation, **options)
    results = [grammar.count(sentence) for sentence in sentences]
    assert all(result.complete for result in results), [result.reason for result in results]
    return [result.count for result in results]


def labels(text, sentence, notation="pl", **options):
    """The root of each parse."""
    return sorted(parse.label for parse in csparse.loads(text, notation, **options).parse(sentence))


def trees(text, sentence, notation="pl", **options):
    return sorted(map(str, csparse.loads(text, notation, **options).parse(sentence)))


def failure(text, notation="pl", **options):
    """The line, column and cause of the error that loading gives."""
    with pytest.raises(CsparseError) as caught:
        csparse.loads(text, notation, **options)
    return f"{caught.value.location.line}:{caught.value.location.column}: {caught.value.cause}"


def shape(node):
    """A tree without its values, as nested tuples."""
    return node.word if hasattr(node, "word") else (node.name, *map(shape, node.children))
