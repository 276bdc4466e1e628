import csparse


def trace(grammar, sentence):
    lines = []
    grammar.count(sentence, trace=lines.append)
    return lines


def test_a_clash_is_traced_with_both_values():
    lines = trace(csparse.load("concord"), "these heron dives")
    assert any(line.startswith("refused") and "sg" in line and "pl" in line for line in lines)


def test_what_no_parse_uses_is_traced_as_discarded():
    lines = trace(csparse.load("telescope"), "we saw the man")
    assert any(line.startswith("built") and "0-4 S" in line for line in lines)
    assert any(line.startswith("discarded") and "0-2 S" in line for line in lines)
