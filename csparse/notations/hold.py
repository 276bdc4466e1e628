"""Karanikolas's HOLD and HELD: `s(act(X,I))-->np(X):vc(V):HOLD(np,X)<inf(I):>:.`

The rules are reworded as a DCG, token by token, and lowered like one. What is held must be used up inside its
brackets, so nothing in there can reach an earlier holding. The stack is therefore just its top, or `none`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar, Rule
from csparse.notations.logic.lowering import lower
from csparse.notations.logic.reading import read_files
from csparse.notations.logic.source_grammar import Statement
from csparse.notations.logic.stack import Stack, change
from csparse.notations.logic.syntax import braces, conjoin
from csparse.notations.options import ReadOptions
from csparse.prolog import operands
from csparse.prolog.features import is_compound
from csparse.prolog.tokens import SYMBOL_CHARACTERS, Tokens
from csparse.terms import Struct, Term, Var, make_list, most_general, unifiable

_OPERATIONS = {"HOLD": "HOLD(np,X)<s(S):>", "HELD": "HELD(np,X)", "PROLOG": "PROLOG(noun(N))"}
_PUNCTUATION = re.compile(r"-->|=\.\.|[:<>.]|[^:<>.]+")
_NONE = "none"


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    texts: dict[tuple[str, int], str] = {}
    written = read_files(source, options, lambda each: _reword(each, texts))
    stack = _HoldList()
    bare = {rule.left for rule in written.rules if isinstance(rule.left, str)}
    for rule in written.rules:
        rule.text = texts.get((rule.location.source.name, rule.location.offset), rule.text)
        # In `to-->to:.` the second is the word.
        rule.right = stack.body(rule.right, rule, bare - {rule.left} if rule.right == rule.left else bare)
    return lower(written, source, options, stack)


class _HoldList(Stack):
    def __init__(self) -> None:
        super().__init__(_NONE)
        self.holdings: list[tuple[Term, int, Statement]] = []
        """The type of each HOLD, and how many values it saves."""

    def body(self, term: Term, rule: Statement, categories: set[str]) -> Term:
        return conjoin([self.item(item, rule, categories) for item in operands(term, ",")])

    def item(self, item: Term, rule: Statement, categories: set[str]) -> Term:
        if isinstance(item, Struct) and item.name == "HOLD" and len(item.args) == 2:
            held, inside = item.args
            saved = operands(held, ",")
            self.holdings.append((saved[0], len(saved) - 1, rule))
            outer = Var("Outer")
            inner = self.body(inside, rule, categories)
            return conjoin([change(outer, _entry(saved)), inner, change(_NONE, outer)])
        if isinstance(item, Struct) and item.name == "HELD" and item.args:
            return change(_entry(list(item.args)), _NONE)
        if isinstance(item, Struct) and item.name == "PROLOG" and item.args:
            return braces(conjoin(item.args))
        if isinstance(item, Struct) and item.name in ("=", "\\=", "==", "\\==", "=..", "is"):
            return braces(item)
        if is_compound(item, ";", 2) or is_compound(item, "|", 2) or is_compound(item, "\\+", 1):
            assert isinstance(item, Struct)
            return Struct(item.name, tuple(self.body(arg, rule, categories) for arg in item.args))
        is_word = isinstance(item, Var | int) or (
            isinstance(item, str) and item not in (*categories, "!", "[]")
        )
        return make_list([item]) if is_word else item

    def filling_rules(self, rules: list[Rule]) -> list[Rule]:
        """`np(X)-->HELD(np,X):.` for each category of a held type. The saved values are its first arguments."""
        filling: dict[tuple[str, int], Rule] = {}
        for category in {rule.head.key: rule.head for rule in rules if not rule.hidden}.values():
            for kind, count, statement in self.holdings:
                term = most_general(category.term)
                args = term.args if isinstance(term, Struct) else ()
                if unifiable(kind, category.name) and count <= len(args):
                    text = _filling_text(category.name, count, len(args))
                    body = (Category(change(_entry([category.name, *args[:count]]), _NONE)),)
                    rule = Rule(Category(term), body, statement.location, text=text)
                    filling.setdefault((category.key, count), rule)
        last = max(rule.number for rule in rules)
        return [replace(rule, number=number) for number, rule in enumerate(filling.values(), last + 1)]


def _filling_text(name: str, saved: int, arity: int) -> str:
    values = [f"X{place}" if place else "X" for place in range(saved)]
    head = f"{name}({','.join(values + ['_'] * (arity - saved))})" if arity else name
    return f"{head}-->HELD({','.join([name, *values])}):"


def _entry(saved: list[Term]) -> Term:
    return Struct("held", tuple(saved))


def _reword(source: Source, texts: dict[tuple[str, int], str]) -> Tokens:
    """Tokens in which `a:HOLD(t,X)<b:>:.` has become `a,'HOLD'((t,X),(b)).` Clauses stay as they are."""
    tokens = Tokens(source)
    reworded: list[tuple[str, str, int]] = []
    start = 0
    while start < len(tokens.texts) and tokens.texts[start]:
        end = start
        is_rule, depth = False, 0
        while tokens.texts[end] and not (
            tokens.is_end(end) or (is_rule and not depth and _ends_rule(tokens, end))
        ):
            text = tokens.texts[end]
            depth += (text in ("(", "[", "{")) - (text in (")", "]", "}"))
            is_rule |= not depth and text.startswith("-->")
            if is_rule and not depth and _ends_rule(tokens, end):
                break
            end += 1
        clause = [(tokens.layouts[i], tokens.texts[i], tokens.offsets[i]) for i in range(start, end + 1)]
        if is_rule:
            texts[source.name, tokens.offsets[start]] = tokens.written(start, end + 1).removesuffix(".")
        reworded += _reword_rule(clause, source) if is_rule else clause
        start = end + 1
    reworded += [(" ", "", len(source.text))] * 3
    tokens.layouts, tokens.texts, tokens.offsets = map(list, zip(*reworded, strict=True))
    return tokens


def _ends_rule(tokens: Tokens, index: int) -> bool:
    text = tokens.texts[index]
    is_punctuation = text.removeprefix("-->").strip(":>") == "."
    return is_punctuation and bool(tokens.layouts[index + 1] or not tokens.texts[index + 1])


def _pieces(clause: list[tuple[str, str, int]]) -> Iterator[tuple[str, str, int, bool]]:
    """Each token and whether it is outside all brackets. There, runs such as `:>:.` are split."""
    depth = 0
    for layout, text, offset in clause:
        depth -= text in (")", "]", "}")
        if not depth and text and text[0] in SYMBOL_CHARACTERS and text != "/*":
            for match in _PUNCTUATION.finditer(text):
                yield " ", match.group(), offset + match.start(), True
        else:
            yield layout, text, offset, not depth
        depth += text in ("(", "[", "{")


def _reword_rule(clause: list[tuple[str, str, int]], source: Source) -> list[tuple[str, str, int]]:
    pieces = list(_pieces(clause))
    out: list[tuple[str, str, int]] = []
    holds: list[int] = []
    expects_bracket = False
    for index, (layout, text, offset, outside) in enumerate(pieces):
        following = pieces[index + 1][1] if index + 1 < len(pieces) else ""
        previous = out[-1][1] if out else ""
        made = [text]
        if (
            text in _OPERATIONS
            and following == "("
            and [piece[1] for piece in pieces[index + 2 : index + 3]] != [")"]
        ):
            made = ["'HOLD'", "("] if text == "HOLD" else [f"'{text}'"]
            expects_bracket |= text == "HOLD"
            holds += [offset] * (text == "HOLD")
            pieces[index + 1] = ("", *pieces[index + 1][1:])
            if text == "HOLD" and not outside:
                raise GrammarError("HOLD cannot stand inside other brackets", source.at(offset))
        elif not outside:
            pass
        elif text in _OPERATIONS:
            raise GrammarError(f"expected arguments, as in {_OPERATIONS[text]}", source.at(offset))
        elif text == ")" and expects_bracket and following != "<":
            raise GrammarError("expected < after HOLD(...), as in HOLD(np,X)<s(S):>", source.at(offset + 1))
        elif text == "<" and expects_bracket:
            expects_bracket = False
            made = [",", "(", *(["[", "]"] if following == ">" else [])]
        elif text == ">" and holds:
            holds.pop()
            made = [")", ")", *([] if following in (":", ">", ".") else [","])]
        elif text in ("<", ">"):
            raise GrammarError(
                f"this {text} belongs to no HOLD; a comparison goes in PROLOG(...)", source.at(offset)
            )
        elif text == ":":
            made = [] if following in (">", ".") or previous == "-->" else [","]
        elif text == "." and previous == "-->":
            made = ["[", "]", "."]
        out += [("" if place else layout, each, offset) for place, each in enumerate(made)]
    if holds:
        raise GrammarError("this HOLD is not closed by >", source.at(holds[-1]))
    return out
