"""What a logic grammar still decides while it parses: variable symbols, the lexicon's look-up and the start."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from csparse.errors import CsparseError, GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar, Goal, Meta, Rule, Symbol
from csparse.grammar.entries import Described
from csparse.grammar.provenance import Constraint, ThreadedStack
from csparse.grammar.vocabulary import lexicon
from csparse.grammar.word_values import word_values
from csparse.notations.logic import control
from csparse.notations.logic.arguments import YIELD, Values
from csparse.notations.logic.bodies import Bodies, Body, with_mark
from csparse.notations.logic.syntax import equal
from csparse.notations.logic.yields import show_yields, thread_body
from csparse.notations.prolog_dialect import PrologDialect
from csparse.prolog import Operators, read_term, write_term
from csparse.prolog.features import is_compound
from csparse.prolog.program import OBSERVED, Outcome
from csparse.terms import Features, Struct, Term, Var, deref, make_list, most_general

if TYPE_CHECKING:
    from csparse.notations.logic.precedence import Precedence
    from csparse.notations.logic.stack import Stack
    from csparse.trees import Parse

_MAX_WORD_NESTING = 100


class _LateBodies(Bodies):
    """Lowers a variable symbol's value. No rule can be added by now, so what is enclosed is a variable again."""

    def enclose(self, term: Term) -> Category | Meta:
        return Meta(term)

    def goal(self, term: Term) -> Body:
        # What follows such a goal was not known when the grammar was read.
        return tuple(each for symbol in super().goal(term) for each in with_mark(symbol))

    def unknown(self, term: Term) -> Meta:
        raise GrammarError(f"{self.values.dialect.show_value(term)} is reached before its symbols are known")


class LogicDialect(PrologDialect):
    plumbing = ("$join_yields", OBSERVED)

    def __init__(self, reading: Operators, showing: Operators, characters: bool, codes: bool) -> None:
        super().__init__(showing, characters, codes)
        self.reading = reading
        self.has_feature_sets = False
        self.double_quotes = "string"
        self.grammar: CoreGrammar | None = None
        """Its own, whose rules tell which tokens are terms."""
        self.precedence: Precedence | None = None
        self.stack: Stack | None = None
        self.look_up: Callable[[str], tuple[Term, ...]] | None = None

    def readings(self, token: str) -> tuple[Term, ...]:
        if self.look_up is not None:
            return self.look_up(token)
        term = None if token.isalnum() or len(token) < 2 else self._as_compound(token)
        if term is None:
            return super().readings(token)
        # A variable gets the first, and must still get the word `well-known` beside a word `X-Y`.
        assert self.grammar is not None
        is_atom = token in lexicon(self.grammar).mentioned
        return (token, term) if is_atom else (term, token)

    def _as_compound(self, token: str) -> Struct | None:
        """The term that a token spells, if the grammar may have such a word."""
        if self.grammar is None:
            return None
        try:
            term = read_term(Source("word", token), self.reading, _MAX_WORD_NESTING).term
        except CsparseError:
            return None
        if not isinstance(term, Struct) or not term.ground:
            return None
        values = word_values(self.grammar)
        is_wanted = (term.name, len(term.args)) in values.functors
        if is_wanted or (token.endswith(")") and (values.functors or values.takes_words_apart)):
            return term
        return None

    def spell(self, word: Term) -> str:
        if isinstance(word, Struct):
            return write_term(word, operators=self.operators, spaces=False)
        return super().spell(word)

    def read_value(self, source: Source) -> Term:
        clause = read_term(source, self.reading)
        has_features = self.has_feature_sets or is_compound(clause.term, "::", 2)
        values = Values(clause.locate, self, has_features, self.double_quotes)
        value = values.value(clause.term)
        if values.goals:
            raise GrammarError("a feature here has one value and no goal", clause.location)
        return value

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        category = resolve_start(category, grammar)
        return self.stack.at_root(category) if self.stack else category

    def takes_features(self, grammar: CoreGrammar) -> bool:
        return self.has_feature_sets

    def entries_for(self, described: Described) -> list[Rule]:
        asked = described.category.features
        if isinstance(asked, Features) and YIELD in asked.items:
            described = described._replace(
                features={**described.features, YIELD: make_list([described.word])}
            )
        rules, stack = super().entries_for(described), self.stack
        return [stack.thread_rule(rule) if stack and stack.uses(rule.head) else rule for rule in rules]

    def expand(self, term: Term, features: Term | None) -> Iterable[tuple[Symbol, ...]]:
        if self.stack is None:
            return self._expand(term, features)
        before, after, features = self.stack.split(features)
        threaded = [
            self.stack.thread(self.stack.prepare(body), before) for body in self._expand(term, features)
        ]
        return [(*body, Goal(equal(last, after))) for body, last in threaded]

    def _expand(self, term: Term, features: Term | None) -> list[Body]:
        term = deref(term)
        if isinstance(term, Var):
            which = "a variable" if term.name == "_" else f"the variable {term.name}"
            raise GrammarError(f"{which} stands for a symbol, but has no value when it is reached")
        bodies = _LateBodies(Values(lambda _: None, self, has_feature_sets=False), self.precedence)
        features = None if features is None else deref(features)
        alternatives = bodies.whole(term)
        if features is None:
            return alternatives
        is_one = not control.is_choice(term) and not is_compound(term, ",", 2) and len(alternatives) == 1
        if is_one and len(alternatives[0]) == 1 and isinstance(symbol := alternatives[0][0], Category | Meta):
            if symbol.features is None:
                return [(type(symbol)(symbol.term, features),)]
            return [(Goal(equal(symbol.features, features)), symbol)]
        if not isinstance(features, Features) or YIELD not in features.items:
            return alternatives
        threaded = [thread_body(body, self) for body in alternatives]
        return [(*body, Goal(equal(features.items[YIELD], words))) for body, words in threaded]

    def precedence_statements(self) -> list[Constraint]:
        statements = []
        for link in self.precedence.links if self.precedence else ():
            text = " < ".join(self.show_category(*side.args) for side in (link.earlier, link.later))
            text += "" if link.condition == "true" else f" if {self.show_value(link.condition)}"
            statements.append(Constraint(text, link.location, text, link))
        return statements

    def may_precede(self, pair: tuple[Term, Term], statements: Iterable[Constraint]) -> bool:
        if self.precedence is None:
            return True
        some = type(self.precedence)([each.key for each in statements], self.precedence.program)
        return some.may_precede(pair, [], True) is not Outcome.FAILS

    def threaded_stack(self) -> ThreadedStack | None:
        if self.stack is None or not self.stack.must_be_emptied:
            return None
        verb = "extraposed" if isinstance(self.stack.empty, Struct) else "held"
        return ThreadedStack(self.stack.empty, verb, self._top_of)

    def _top_of(self, stack: Term) -> str | None:
        """A stack is `held(Type, ...)`, or `x(Context, Symbol, Below)` with `word(W)` or `category(C, _)`."""
        top = deref(stack)
        if not isinstance(top, Struct):
            return None
        symbol = deref(top.args[0] if top.name == "held" else top.args[1])
        if top.name != "held":
            if not isinstance(symbol, Struct):
                return None
            if symbol.name == "word":
                return f"“{self.spell(deref(symbol.args[0]))}”"
            symbol = deref(symbol.args[0])
        return None if isinstance(symbol, Var | Features) else Category(symbol).name

    def present(self, parse: Parse) -> Parse:
        return show_yields(parse, self) if self.has_feature_sets and parse.graph is None else parse


def resolve_start(category: Category, grammar: CoreGrammar) -> Category:
    """`s//2`, and `s` where only that is defined, stand for `s(_, _)`."""
    term = category.term
    sides = [*([rule.head] for rule in grammar.rules), *(rule.left for rule in grammar.gapping_rules)]
    defined = [symbol for side in sides for symbol in side if isinstance(symbol, Category)]
    if all(symbol.key != category.key for symbol in defined):
        is_indicator = is_compound(term, "//", 2) or is_compound(term, "/", 2)
        name, arity = term.args if isinstance(term, Struct) and is_indicator else (term, None)
        for symbol in defined:
            args = symbol.term.args if isinstance(symbol.term, Struct) else ()
            if symbol.name == name and arity in (None, len(args)):
                return Category(most_general(symbol.term), category.features)
    return category
