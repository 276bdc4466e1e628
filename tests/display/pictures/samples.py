"""Sentences with their parses, in the form that the picture formats take."""

import csparse

AWKWARD_WORDS = [
    "</script><script>document.title='run'</script>",
    "<!--<script>",
    "&amp;]]>",
    '"];x[label="\\N',
    "\\input{x}%$&#_^~[a,b=c]",
    "back\\",
    "--",
]


def parsed(name, sentence):
    return sentence.split(), list(csparse.load(name).parse(sentence))


def awkward():
    """Two parses, with such text in words, in a category and in values."""
    grammar = csparse.loads(
        "s --> 'x<b>&%'::{'a_&' = '\\\\G<i>]'}, rest.\ns --> rest.\n"
        "'x<b>&%' --> [].\nrest --> [].\nrest --> [_], rest.",
        "pl",
    )
    return AWKWARD_WORDS, list(grammar.parse(AWKWARD_WORDS))


def every_kind():
    shared = csparse.loads("S[A=(1)T[B=[]], C->(1), +D]/X -> 'a' E\nE ->", "fcfg")
    return [
        parsed("telescope", "we saw the man with a telescope"),
        parsed("telescope", "saw we"),
        (["a"], list(shared.parse("a"))),
        parsed("dinner", "george is eating"),
        parsed("respectively", "Ada and Bo sings and sleeps respectively"),
        parsed("abc", "a a b b c c"),
        awkward(),
    ]


def deep(levels):
    tokens = ["a"] * levels
    return tokens, list(csparse.loads("S -> 'a' S | 'a'", "cfg").parse(tokens))
