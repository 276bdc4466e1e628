"""Seeded random DCGs have the distinct trees that SWI-Prolog's phrase/2 finds."""

import itertools
import random
import re

import pytest

import csparse
from tests.notations.logic.support import needs_swipl, run_swipl

SENTENCES = [list(words) for length in range(4) for words in itertools.product("ab", repeat=length)]
CATEGORIES = 4
MOST_TREES = 40


class RandomDcg:
    """Each part is made twice: as written, and with a list of daughters threaded through it for Prolog."""

    def __init__(self, seed, kinds):
        self.random = random.Random(seed)
        self.kinds = kinds
        self.fresh = (f"C{number}" for number in itertools.count())
        self.plain, self.building = [], []
        for self.index in range(CATEGORIES):
            for _ in range(self.random.randint(2, 3)):
                self.add_rule()

    def category(self, index):
        return f"n{index}({self.value()})" if "goal" in self.kinds else f"n{index}"

    def value(self):
        return self.random.choice(["X", "X", "Y", "a", "b"])

    def add_rule(self):
        head = self.category(self.index)
        back = ", [a]" if "pushback" in self.kinds and self.index and self.random.random() < 0.25 else ""
        plain, building = self.sequence(2, "Cs", "[]")
        self.plain.append(f"{head}{back} --> {plain}.")
        self.building.append(f"{with_tree(head, 'T')}{back} --> {building}, {{T = t({head}, Cs)}}.")

    def sequence(self, depth, first, last):
        links = [first, *(next(self.fresh) for _ in range(self.random.randint(0, 2))), last]
        parts = [self.part(depth, *pair) for pair in itertools.pairwise(links)]
        return ", ".join(plain for plain, _ in parts), ", ".join(building for _, building in parts)

    def part(self, depth, first, last):
        kind = self.random.choice(["word", "word", "category", "category", "category", "empty", *self.kinds])
        nothing = f"{{{first} = {last}}}"
        if kind in ("category", "call") and self.index + 1 < CATEGORIES:
            category, tree = (
                self.category(self.random.randrange(self.index + 1, CATEGORIES)),
                next(self.fresh),
            )
            building = f"{with_tree(category, tree)}, {{{first} = [{tree}|{last}]}}"
            return category if kind == "category" else f"{{{tree} = {category}}}, {tree}", building
        if kind == "goal":
            goal = self.random.choice(["X = a", "X = Y", "Y = b", "member(X, [a, b])", "X \\== a", "var(X)"])
            return f"{{{goal}}}", f"{{{goal}}}, {nothing}"
        if kind in ("cut", "empty"):
            text = "[]" if kind == "empty" else self.random.choice(["!", "!", "{!}"])
            return text, f"{text}, {nothing}"
        if depth and kind == "not":
            plain, building = self.sequence(depth - 1, "_", "_")
            return f"\\+ ({plain})", f"\\+ ({building}), {nothing}"
        if depth and kind in ("or", "if"):
            middle = next(self.fresh)
            parts = [
                self.sequence(depth - 1, *ends) for ends in ((first, middle), (middle, last), (first, last))
            ]
            form = "({}, {} ; {})" if kind == "or" else self.random.choice(CONDITIONALS)
            return tuple(form.format(*side) for side in zip(*parts, strict=True))
        word = self.value() if "goal" in self.kinds else self.random.choice("ab")
        return f"[{word}]", f"[{word}], {{{first} = [{word}|{last}]}}"


CONDITIONALS = ["({} -> {} ; {})", "({} -> {} ; {})", "({} -> {})", "({} *-> {} ; {})"]


def with_tree(category, tree):
    return f"{category[:-1]}, {tree})" if category.endswith(")") else f"{category}({tree})"


def as_term(node):
    if hasattr(node, "word"):
        return node.word
    return f"t({node.category},[{','.join(map(as_term, node.children))}])"


def comparable(tree, kinds):
    """Without the names of variables. A word that was pushed back is no leaf here, so those go too."""
    tree = re.sub(r"\b[A-Z_]\w*", "_", tree)
    return re.sub(r"\b[ab]\b|,", "", tree) if "pushback" in kinds else tree


def compare(folder, seeds, kinds):
    grammars = {seed: RandomDcg(seed, kinds) for seed in seeds}
    program = [
        re.sub(r"\bn(\d)\((?=[^)]*T|[^)]*C)", rf"g{seed}_\1(", "\n".join(g.building))
        for seed, g in grammars.items()
    ]
    arguments = "[_, T]" if "goal" in kinds else "[T]"
    program.append(f"""
        main :- forall((member(Seed, {list(seeds)}), member(Words, {SENTENCES})), (
            format(atom(Name), 'g~w_0', [Seed]), Start =.. [Name|{arguments}],
            forall(phrase(Start, Words), (print(T), write(' '))), nl)).""")
    expected = iter(run_swipl(folder, "\n".join(program)))
    parsed = 0
    for seed, made in grammars.items():
        text = "\n".join(made.plain)
        grammar = csparse.loads(text, "pl")
        for words in SENTENCES:
            wanted = {comparable(tree, kinds) for tree in next(expected).split()}
            if len(wanted) > MOST_TREES:
                continue
            result = grammar.parse(words)
            found = [comparable(as_term(parse), kinds) for parse in result]
            assert result.complete
            assert set(found) == wanted, (
                f"seed {seed}, {words}: {set(found) - wanted}, {wanted - set(found)}\n{text}"
            )
            if kinds == ["or"]:
                assert len(found) == len(wanted), f"seed {seed}, {words}\n{text}"
            parsed += bool(found)
    assert parsed > len(seeds)


@needs_swipl
@pytest.mark.parametrize(
    "kinds",
    [
        ["or"],
        ["or", "cut"],
        ["or", "if", "not", "cut"],
        ["or", "if", "not", "cut", "goal", "call"],
        ["or", "not", "cut", "pushback"],
    ],
    ids="-".join,
)
def test_random_grammars(tmp_path, kinds):
    compare(tmp_path, range(12), kinds)
