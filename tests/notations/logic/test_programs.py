"""Files written for SWI-Prolog load unchanged, and give the answers that its phrase/2 gives.

Each file's first lines hold its inputs, as `% words: ...`, `% chars: ...` or `% codes: ...`.
"""

import re
from pathlib import Path

import pytest

import csparse
from csparse.errors import Source
from csparse.prolog import Operators, read_number, read_term, write_term
from csparse.terms import make_list, variant_key
from tests.notations.logic.support import needs_swipl, run_swipl

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.pl"))


def as_tokens(unit, text):
    if unit == "words":
        return [word if read_number(word) is None else read_number(word) for word in text.split()]
    return [ord(character) if unit == "codes" else character for character in text]


@needs_swipl
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_same_answers(path, tmp_path):
    inputs = re.findall(r"^% (words|chars|codes): (.*)$", path.read_text(encoding="utf-8"), re.MULTILINE)
    unit = inputs[0][0]
    grammar = csparse.load(path, chars=unit == "chars", codes=unit == "codes")
    assert grammar.warnings == []
    start = grammar.core.start.term
    lists = write_term(make_list(make_list(as_tokens(unit, text)) for _, text in inputs))
    lines = run_swipl(
        tmp_path,
        f""":- load_files({write_term(str(path))}, []).
        main :- forall(member(Tokens, {lists}), (functor(Start, {start.name}, {len(start.args)}),
            forall(phrase(Start, Tokens), (write_canonical(Start), write('\\t'))), nl)).""",
    )
    parsed = []
    for (_, text), line in zip(inputs, lines, strict=True):
        answers = [read_term(Source("swipl", each), Operators()).term for each in line.split("\t")[:-1]]
        result = grammar.parse(text)
        found = {variant_key([parse.term]): parse.label for parse in result}
        assert result.complete, result.reason
        assert set(found) == {variant_key([answer]) for answer in answers}, (text, line, found.values())
        parsed.append(bool(answers))
    assert parsed[0]
    assert not all(parsed)
