"""Small TDL grammars, written to a folder."""

import csparse

TYPES = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
cat := *top*. a := cat. b := cat. s := cat.
sign := *top* & [ STEM list, ARGS list, CAT cat, X *top*, Y *top* ].
"""
TOP = """
:begin :type. :include "types". :end :type.
:begin :instance :status lex-entry. :include "lexicon". :end :instance.
:begin :instance :status rule. :include "rules". :end :instance.
:begin :instance :status lex-rule. :include "irules.tdl". :end :instance.
:begin :instance. :include "roots". :end :instance.
"""


def write(
    folder, types="", lexicon="", rules="", irules="", roots="root := sign & [ CAT s ].", config="", **more
):
    files = {"top": TOP, "types": TYPES + types, "lexicon": lexicon, "rules": rules, "irules": irules}
    files |= {"roots": roots, "config": f'grammar-top := "top.tdl".\ndeleted-daughters := ARGS.\n{config}'}
    for name, text in files.items():
        (folder / f"{name}.tdl").write_text(text, encoding="utf-8")
    for name, text in more.items():
        (folder / name.replace("_", ".")).write_text(text, encoding="utf-8")
    return folder / "config.tdl"


def load(folder, **parts):
    return csparse.load(write(folder, **parts))


def entry(name, features="CAT s", words=None):
    stem = ", ".join(f'"{word}"' for word in (words or name).split())
    return f"{name} := sign & [ STEM < {stem} >, {features} ].\n"


def counts(grammar, *sentences, **options):
    results = [grammar.count(sentence, **options) for sentence in sentences]
    assert all(result.complete for result in results)
    return [result.count for result in results]
