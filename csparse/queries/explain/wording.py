"""How values, places and requirements are named in messages."""

from __future__ import annotations

from csparse.engine.decoding.steps import Step
from csparse.grammar.core import Category, Gap, GappingRule, Goal, Rule, Symbol, Word, leaf_symbols
from csparse.grammar.descriptions import formulas
from csparse.grammar.printing import show_symbol
from csparse.queries.explain.inquiry import Inquiry, listing
from csparse.queries.explain.requirements import Kind, Path, Requirement, parts_of
from csparse.terms import Features, Struct, Term, Var, deref, split_list

_LONGEST_VALUE = 120
_OPERATORS = {formulas.EQUAL: "=", formulas.SAME: "==", formulas.DEFAULT: "defaults to"}


def shorten(text: str, most: int = _LONGEST_VALUE) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def show_value(inquiry: Inquiry, term: Term) -> str:
    term = deref(term)
    if isinstance(term, bool):
        return "+" if term else "-"
    return shorten(inquiry.grammar.dialect.show_value(term))


def show_path(path: Path) -> str:
    """As `--where` writes it."""
    return ".".join(step.strip("*$") if isinstance(step, str) else f"arg{step + 1}" for step in path)


def show_argument(category: str, path: Path) -> str:
    """At the start of a message, a value that has no name."""
    return f"Argument {int(path[0]) + 1} of {category}" if path else f"The value of {category}"


def show_part(inquiry: Inquiry, part: Symbol) -> str:
    """A word or a category, without features."""
    dialect = inquiry.grammar.dialect
    if isinstance(part, Word):
        return f"“{dialect.spell(deref(part.term))}”"
    if isinstance(part, Category):
        return inquiry.name(label_served(inquiry, part) or part.name)
    return show_symbol(part, dialect)


def label_served(inquiry: Inquiry, part: Symbol) -> str | None:
    """For a helper that lowering made of a tree's node, the node's category. Its arguments have no numbers."""
    return inquiry.grammar.dialect.served_by(part.name) if isinstance(part, Category) else None


def is_of_foot(inquiry: Inquiry, part: Symbol, path: Path) -> bool:
    first = path[0] if path else None
    return (
        isinstance(part, Category)
        and isinstance(first, int)
        and inquiry.grammar.dialect.is_of_foot(part, first)
    )


def subject(step: Step) -> str:
    """The rule that a message is about, which is the first one cited after it."""
    return "the start category" if step.rule.head.term == "$root" else "this rule"


def words_of(inquiry: Inquiry, step: Step) -> str:
    name = "phrase" if step.rule.hidden else show_part(inquiry, step.rule.head)
    return inquiry.quote(step.spans) or f"the empty {name} {inquiry.place(step.spans[0][0])}"


def places(rule: Rule | GappingRule) -> dict[int, tuple[int, Path]]:
    """For each variable and feature set in a rule's categories, by `id`: its part and shortest path."""
    found: dict[int, tuple[int, Path]] = {}
    parts = enumerate(parts_of(rule))
    todo: list[tuple[int, Path, Term]]
    todo = [(n, (), part.features) for n, part in parts if isinstance(part, Category) and part.features]
    for index, path, term in todo:
        term = deref(term)
        if isinstance(term, Var | Features) and id(term) not in found:
            found[id(term)] = index, path
            if isinstance(term, Features):
                todo += [(index, (*path, name), value) for name, value in term.items.items()]
    return found


class Description:
    """A goal of the PATR notations, with paths in place of its terms. `paths` collects those that it has."""

    def __init__(self, inquiry: Inquiry, rule: Rule | GappingRule, goal: Term) -> None:
        self.inquiry, self.parts, self.places = inquiry, parts_of(rule), places(rule)
        self.paths: dict[str, tuple[int, Path]] = {}
        self.text = self.formula(goal)

    def formula(self, goal: Term) -> str:
        name, args = formulas.name_of(deref(goal)), formulas.arguments(deref(goal))
        if name == formulas.AND:
            return ", ".join(map(self.formula, formulas.conjuncts(goal)))
        if name in (formulas.EITHER, formulas.CHOOSE):
            return f"({' or '.join(map(self.formula, formulas.options_of(deref(goal))))})"
        if name == formulas.NOT:
            return f"not ({self.formula(args[0])})"
        if name == formulas.SATISFIES:
            return f"{self.designator(args[0])} == {self.test(args[1])}"
        if name in _OPERATORS:
            return f" {_OPERATORS[name]} ".join(map(self.designator, args))
        return name

    def test(self, test: Term) -> str:
        name, args = formulas.name_of(test), formulas.arguments(test)
        if name in ("has", "like"):
            steps = " ".join(map(str, split_list(args[0])[0]))
            return f"[{steps}: {args[1] if args[1:] else '[]'}]"
        inner = list(map(self.test, args))
        return f"not {inner[0]}" if name == "not" else f"({f' {name} '.join(inner)})"

    def designator(self, term: Term) -> str:
        term = deref(term)
        steps: Path = ()
        if isinstance(term, Struct) and term.name == formulas.PATH:
            steps = tuple(step if isinstance(step, str) else "(…)" for step in term.args[1:])
            term = deref(term.args[0])
        if id(term) not in self.places:
            return show_path(steps) or show_value(self.inquiry, term)
        index, path = self.places[id(term)]
        has_sisters = sum(isinstance(part, Category) for part in self.parts) > 1
        owner = (show_part(self.inquiry, self.parts[index]),) if has_sisters or not (path or steps) else ()
        text = show_path((*owner, *path, *steps))
        self.paths[text] = index, (*path, *steps)
        return text


def is_description(goal: Term) -> bool:
    return formulas.name_of(goal) in (
        *_OPERATORS,
        formulas.EITHER,
        formulas.CHOOSE,
        formulas.NOT,
        formulas.SATISFIES,
    )


def describe(inquiry: Inquiry, rule: Rule | GappingRule, requirement: Requirement) -> str:
    """One member of a core."""
    kind, made = requirement.group.kind, requirement.subject
    part = parts_of(rule)[requirement.part]
    if kind is Kind.VALUE:
        path, whole, owner = requirement.path, "the feature set", show_part(inquiry, part)
        if label_served(inquiry, part):
            owner = "the foot " * is_of_foot(inquiry, part, path) + owner
            path, whole = tuple(step for step in path if isinstance(step, str)), "a value"
        place = f"{show_path(path) or whole} of {owner}"
        return f"{place} is {'shared' if isinstance(made, Features) else show_value(inquiry, made)}"
    if kind is Kind.GOAL:
        assert isinstance(part, Goal)
        if is_description(part.term):
            return shorten(Description(inquiry, rule, part.term).text)
        return f"the goal {show_value(inquiry, made.term)}"
    if kind is Kind.GAP:
        if isinstance(made, Gap):
            allowed = [show_part(inquiry, each) for each in leaf_symbols(made.only or ())]
            return f"the gap may hold only {listing(allowed, 'and')}" if allowed else "the gap must be empty"
        return f"the gap may not hold {show_part(inquiry, made)}"
    if kind is Kind.DOMINATOR:
        return f"{show_part(inquiry, made.symbol)} must have been introduced by the rule {made.rule_name}"
    if kind is Kind.NEGATION:
        return f"{show_part(inquiry, made.category)} must not come next"
    return {
        Kind.CUT: "the cut commits to what was found before it",
        Kind.PRECEDENCE: "the daughters obey the precedence statements",
        Kind.UNUSED: "what is held must be used",
        Kind.MISSING: "only what was held last can be used",
    }[kind]
