"""Whatever the tokens, the line that shows them can be read back."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import csparse
from csparse.files import clean_text

TEXT = st.lists(st.sampled_from([*"a \n\r\t\\'$\x00\x85\xa0é", "$'", "\\n"]), min_size=1).map("".join)


@pytest.mark.parametrize("chars", [False, True])
@given(words=st.lists(TEXT, max_size=4))
def test_a_joined_sentence_splits_into_its_tokens(chars, words):
    dialect = csparse.loads("S -> 'a'", "cfg", chars=chars).core.dialect
    tokens = list("".join(words)) if chars else words
    line = dialect.join(tokens)
    assert line.isprintable() and dialect.split(clean_text(line).strip()) == tokens


def test_a_word_with_a_space_is_typed_in_quotes():
    grammar = csparse.loads("S -> 'to' 'Port Elm'", "cfg")
    assert grammar.count("to $'Port Elm'").count == 1
