"""Rules with gaps or several symbols on the left, with FIGG's controls, and the two sides of a metarule."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from csparse.grammar.core import (
    Absent,
    Category,
    Cut,
    Dominated,
    Gap,
    GappingRule,
    Goal,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
)
from csparse.notations.logic import control
from csparse.notations.logic.bodies import Body, with_goals
from csparse.notations.logic.gap_controls import control_goal
from csparse.notations.logic.helpers import Lowered, RuleBodies, renamed
from csparse.notations.logic.source_grammar import Statement
from csparse.notations.logic.syntax import is_words
from csparse.prolog import write_term
from csparse.prolog.features import is_compound
from csparse.terms import (
    NIL,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    split_list,
    subterms,
    undo,
    unifiable,
    unify,
    variables,
)

_GROUPING = {(",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), ("\\+", 1), ("!", 1), ("^", 2)}


def _leaves(side: Term) -> list[Term]:
    """The symbols of a side, whatever groups them."""
    found, todo = [], [side]
    while todo:
        term = todo.pop()
        if type(term) is Struct and (term.name, len(term.args)) in _GROUPING:
            todo += term.args[:1] if term.name == "^" else term.args[::-1]
        else:
            found.append(term)
    return found


def _gap_arity(term: Term) -> int:
    return len(term.args) if type(term) is Struct and term.name == "gap" and len(term.args) <= 3 else 0


def gap_arities(rules: Sequence[Statement]) -> set[int]:
    """Those at which `gap` means a gap: a plain DCG may have a category of that name."""
    defined = {_gap_arity(rule.left) for rule in rules if _gap_arity(rule.left) and not _has_gap(rule.right)}
    in_context = (rule.left for rule in rules if is_compound(rule.left, ",", 2) and not _is_pushback(rule))
    return {1, 2, 3} if any(map(_has_gap, in_context)) else {1, 2, 3} - defined


def _has_gap(side: Term, arities: Container[int] = (1, 2, 3)) -> bool:
    return any(_gap_arity(leaf) in arities for leaf in _leaves(side))


def has_variable_dominator(rule: Statement) -> bool:
    return any(
        is_compound(part, "^", 2) and isinstance(part.args[1], Var) for part in control.conjuncts(rule.left)
    )


def _is_category(term: Term) -> bool:
    if type(term) is Struct and ((term.name, len(term.args)) in _GROUPING or term.name == "{}"):
        return False
    if is_compound(term, "::", 2):
        return not isinstance(term.args[0], Var)
    return not isinstance(term, Var) and not is_words(term)


def _is_pushback(rule: Statement) -> bool:
    """Whether the left side is a category and words. A variable counts if the rule makes it a list of words."""
    first, *rest = control.conjuncts(rule.left)
    if not rest or not _is_category(first):
        return False
    values = set(variables([first, *(leaf for leaf in _leaves(rule.right) if not isinstance(leaf, Var))]))
    return all(is_words(part) or part in values for part in rest)


def is_gapping(rule: Statement, arities: set[int]) -> bool:
    """Pushback is not counted, though it is read as rewriting in a grammar that has other gapping rules."""
    if not _is_category(rule.left) and not _is_pushback(rule):
        return True
    return "gap" in rule.text and (_has_gap(rule.left, arities) or _has_gap(rule.right, arities))


def input_writers(command: Statement, rules: Sequence[Statement], has_gapping_rules: bool) -> frozenset[str]:
    """The names of the rules that FIGG's `sentence Name` lets write the words of the input."""
    wanted = command.left
    names = [rule.name for rule in rules if rule.name is not None and unifiable(wanted, copy(rule.name, {}))]
    if not names:
        raise command.error(f"no rule is named {write_term(wanted, max_length=60)}", wanted)
    if not has_gapping_rules:
        raise command.error("a dominator for the input needs a grammar with gapping rules", wanted)
    return frozenset(write_term(name, quoted=False) for name in names)


class RewritingBodies(RuleBodies):
    """An ordinary rule in a grammar with gapping rules, where a cut prefers parses and hides none of a choice."""

    def may_multiply(self, before: Sequence[Sequence[Symbol]], choice: Term, later: Sequence[Term]) -> bool:
        self.lowered.check_size(len(before) * len(control.branches(choice)), self.statement)
        return True

    def local_cut(self, region: Term) -> Body:
        return (Cut(local=True), *self.one_sequence(region), Cut(local=True))

    def one_sequence(self, term: Term) -> Body:
        bodies = self.alternatives(term)
        return bodies[0] if len(bodies) == 1 else (self.enclose(term),)


class GappingBodies(RewritingBodies):
    def __init__(self, statement: Statement, lowered: Lowered, arities: set[int]) -> None:
        super().__init__(statement, lowered)
        self.arities = arities
        self.is_metarule = False
        self.dominators: list[Term] = []
        """What follows each `^`. Until they are resolved, a `Dominated` holds its index here as its name."""

    def symbols(self, term: Term) -> Body:
        if _gap_arity(term) in self.arities:
            assert isinstance(term, Struct)
            return self.gap(term)
        if not is_compound(term, "^", 2):
            return super().symbols(term)
        inner = self.symbols(term.args[0])
        if not inner or not all(isinstance(symbol, Category | Word | Gap | Meta | Goal) for symbol in inner):
            raise self.error("a dominator follows a category, a word or a gap", term)
        self.dominators.append(term.args[1])
        index = str(len(self.dominators) - 1)
        return tuple(s if isinstance(s, Goal) else Dominated(s, index) for s in inner)  # type: ignore[arg-type]

    def gap(self, term: Struct) -> Body:
        *controls, contents = term.args
        if not isinstance(contents, Var) and not is_words(contents):
            raise self.error("a gap's last argument is a variable, as in gap(G)", term)
        gap, goals = Gap(contents), []
        for each in controls:
            if each in ("+", "-"):
                gap.direction = str(each)
            elif is_compound(each, "~", 1):
                gap.never += self.restriction(each.args[0], term)
            elif isinstance(each, Var) and len(controls) == 2 and controls[1] in ("+", "-"):
                if each.name != "_":
                    goals.append(Goal(control_goal(each, contents)))
            elif isinstance(each, Struct) and not is_words(each):
                goals.append(Goal(control_goal(each, contents)))
            elif gap.only is not None:
                raise self.error("a gap has one list of the symbols that it may hold", term)
            else:
                gap.only = self.restriction(each, term)
        if goals and self.is_metarule:
            raise self.error("a metarule's gap is restricted by a list, not by a goal", term)
        return gap, *goals

    def restriction(self, listed: Term, gap: Term) -> tuple[Category | Word, ...]:
        items, tail = split_list(listed)
        symbols = [symbol for item in items for symbol in self.symbols(item)]
        allowed = tuple(symbol for symbol in symbols if isinstance(symbol, Category | Word))
        if tail != NIL or not len(allowed) == len(symbols) == len(items):
            cause = (
                "a gap is controlled by +, -, a list of the symbols that it may hold, ~ and a list, or a goal"
            )
            raise self.error(cause, gap)
        return allowed

    def enclose(self, term: Term) -> Category | Meta:
        for leaf in _leaves(term):
            if _gap_arity(leaf) in self.arities:
                raise self.error("a gap cannot stand inside a condition, a negation or a call", leaf)
        return super().enclose(term)

    def side(self, term: Term, other: Term) -> list[Body]:
        self.around = [other]
        bodies = self.alternatives(term)
        for body in bodies:
            seen = set()
            for symbol in leaf_symbols(body):
                if isinstance(symbol, Gap) and isinstance(contents := symbol.contents, Var):
                    if contents in seen:
                        uses = [p for p in subterms(term) if _gap_arity(p) and p.args[-1] is contents]  # type: ignore[union-attr]
                        last = max(uses, key=lambda use: self.statement.origin.locate(use).offset)
                        raise self.error(
                            f"the gap {contents.name} is used twice on one side of the rule", last
                        )
                    seen.add(contents)
        return bodies

    def gapping_rules(self, names: Sequence[Term]) -> Iterator[GappingRule]:
        statement = self.statement
        bodies = self.side(statement.right, statement.left)
        if self.dominators:
            raise self.error("a dominator belongs on the left side of a rule", self.dominators[0])
        lefts = self.side(statement.left, statement.right)
        for dominator in self.dominators:
            if not any(unifiable(dominator, copy(name, {})) for name in names):
                raise self.error(f"no rule is named {write_term(dominator, max_length=60)}", dominator)
        if self.pending and any(self.is_helper(symbol) for left in lefts for symbol in leaf_symbols(left)):
            raise self.error("a left side cannot hold a condition, a negation or a call", statement.left)
        self.lowered.check_size(len(lefts) * len(bodies), statement)
        for left in lefts:
            if any(isinstance(symbol, Absent | Unordered) for symbol in left):
                raise self.error("a left side cannot hold a negation or unordered symbols", statement.left)
            for named in self.resolve(left, 0, names):
                for body in bodies:
                    sides = renamed(named, body)
                    yield GappingRule(
                        sides[0], sides[1], statement.location, self.name, statement.number, statement.text
                    )
        self.add_helpers()

    def is_helper(self, symbol: Symbol) -> bool:
        return isinstance(symbol, Category) and symbol.name in self.enclosed.values()

    def resolve(self, left: Body, start: int, names: Sequence[Term]) -> Iterator[Body]:
        """The left side for each way in which its dominators name rules, with their variables bound."""
        place = next((i for i in range(start, len(left)) if isinstance(left[i], Dominated)), None)
        if place is None:
            yield left
            return
        symbol = left[place]
        assert isinstance(symbol, Dominated)
        dominator = self.dominators[int(symbol.rule_name)]
        trail: Trail = []
        for name in names:
            if unify(dominator, copy(name, {}), trail):
                named = replace(symbol, rule_name=write_term(name, quoted=False))
                yield from self.resolve((*left[:place], named, *left[place + 1 :]), place + 1, names)
            undo(trail)

    def metarule_sides(self) -> list[tuple[Rule, Rule]]:
        """Each pattern with each template."""
        statement, self.is_metarule = self.statement, True
        sides = []
        for written, other in ((statement.left, statement.right), (statement.right, statement.left)):
            if not is_compound(written, "-->", 2):
                raise self.error("a metarule is (Head --> Body) ==> (Head --> Body)", written)
            head = written.args[0]
            if is_compound(head, ",", 2) or control.is_choice(head):
                raise self.error("a metarule's rules have one category on the left", head)
            heads, goals = (self.symbols(head), []) if not _is_category(head) else self.category(head)
            if len(heads) != 1 or not isinstance(heads[0], Category | Meta):
                raise self.error("a metarule's rules have one category on the left", head)
            bodies = self.side(written.args[1], Struct(",", (head, other)))
            sides.append(
                [(Category(heads[0].term, heads[0].features), with_goals(body, goals)) for body in bodies]
            )
        if self.dominators:
            raise self.error("a metarule has no dominators", self.dominators[0])
        self.lowered.check_size(len(sides[0]) * len(sides[1]), statement)
        pairs = []
        for pattern in sides[0]:
            for template in sides[1]:
                heads, before, after = renamed((pattern[0], template[0]), pattern[1], template[1])
                old, new = heads
                assert isinstance(old, Category) and isinstance(new, Category)
                pairs.append((Rule(old, before, statement.location), Rule(new, after, statement.location)))
        self.add_helpers()
        return pairs

    def category(self, term: Term) -> tuple[Body, list[Term]]:
        head, goals = self.head(term)
        return (head,), goals
