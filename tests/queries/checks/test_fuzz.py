"""A damaged grammar either loads and can be checked, or gets an error with a place."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import csparse
from csparse.errors import GrammarError, LimitError
from tests.queries.checks.samples import CALCULATOR, LISTS

SAMPLES = {
    "yacc": ("y", CALCULATOR),
    "small yacc": ("y", "%token N \"n\"\n%left '+'\n%nonassoc N\n%%\ne: N | e '+' e %prec N | {} e e | ;"),
    **LISTS,
}
JUNK = [
    "%%",
    "%prec",
    "%empty",
    "::=",
    "→",
    "“",
    "ε",
    "\\",
    "\0",
    "#x",
    "~3",
    "-",
    "9" * 30,
    "%import",
    "?",
    "..",
]


def loads_or_is_located(text, notation):
    try:
        grammar = csparse.loads(text, notation, max_rules=20_000)
    except (GrammarError, LimitError) as error:
        assert error.location is not None, error
    else:
        report = grammar.check()
        assert all(finding.location for finding in report.findings)
        if (sentence := report.properties.get("shortest_sentence")) is not None:
            assert grammar.count(sentence).count


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=40)
@given(data=st.data())
def test_damaged_grammars(name, data):
    notation, text = SAMPLES[name]
    tokens = re.findall(r"'.'|\"[^\"\n]*\"|%?\w+|\s+|.", text)
    for _ in range(data.draw(st.integers(1, 3))):
        index = data.draw(st.integers(0, len(tokens) - 1))
        tokens[index] = data.draw(st.sampled_from(tokens) | st.sampled_from(JUNK) | st.text(max_size=2))
    loads_or_is_located("".join(tokens), notation)


@pytest.mark.parametrize("notation", ["y", "ebnf", "bnf", "lark"])
@settings(max_examples=50)
@given(text=st.text("ab<>:=|;%{}[]()'\"*+?-#x1 \n/\\,.", max_size=30))
def test_any_text(notation, text):
    loads_or_is_located(text, notation)
