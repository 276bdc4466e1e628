"""From a logic grammar as it was written to the core grammar."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from csparse.errors import GrammarError, Source
from csparse.grammar.core import (
    Category,
    CoreGrammar,
    GappingRule,
    Goal,
    Key,
    Notice,
    Rule,
    key_of,
    leaf_symbols,
)
from csparse.grammar.step_numbers import number_steps
from csparse.grammar.vocabulary import did_you_mean
from csparse.notations.logic.arguments import Values
from csparse.notations.logic.bridges import Bridges, lexicon_look_up
from csparse.notations.logic.bundled import Library, Uses, head_of
from csparse.notations.logic.dialect import LogicDialect, resolve_start
from csparse.notations.logic.extraposition import Extraposition
from csparse.notations.logic.gapping import (
    GappingBodies,
    RewritingBodies,
    gap_arities,
    has_variable_dominator,
    input_writers,
    is_gapping,
)
from csparse.notations.logic.helpers import Lowered, RuleBodies, body_symbols
from csparse.notations.logic.observed import observed_rules
from csparse.notations.logic.open_categories import UNKNOWN_WORD, UnknownWord
from csparse.notations.logic.phrases import Phrases
from csparse.notations.logic.precedence import MAY_PRECEDE, Precedence, make_link
from csparse.notations.logic.source_grammar import SourceGrammar, Statement
from csparse.notations.logic.stack import Stack
from csparse.notations.logic.syntax import conjoin
from csparse.notations.logic.warnings import doubts
from csparse.notations.logic.yields import thread_yields
from csparse.notations.options import ReadOptions
from csparse.prolog import operands
from csparse.prolog.features import is_compound
from csparse.prolog.program import GLOBAL_NAMES, Clause, Program
from csparse.terms import Struct, most_general, variant_key

_UNMATCHED = "this metarule matches no rule; a pattern must match a whole rule, ordered or not as the rule is"


def lower(
    written: SourceGrammar, source: Source, options: ReadOptions, stack: Stack | None = None
) -> CoreGrammar:
    if not written.rules and not (written.clauses and (written.start or options.start)):
        hint = " If clauses over difference lists are the grammar, give --start." if written.clauses else ""
        if "--->" in source.text:
            hint = " If it is an extraposition grammar, give --notation xg."
        raise GrammarError(f"the grammar has no rules; a rule is written Head --> Body.{hint}", source.at(0))
    return _Lowering(written, source, options, stack).run()


class _Lowering:
    def __init__(
        self, written: SourceGrammar, source: Source, options: ReadOptions, stack: Stack | None
    ) -> None:
        self.written = written
        self.source = source
        self.options = options
        characters, codes = (
            options.chars or written.tokens != "words",
            options.codes or written.tokens == "codes",
        )
        self.dialect = LogicDialect(written.operators, written.shown_operators, characters, codes)
        self.dialect.has_feature_sets = written.has_feature_sets
        self.dialect.double_quotes = (written.rules or written.clauses)[-1].double_quotes
        self.dialect.stack = stack
        heads = {rule.left.name for rule in written.rules if type(rule.left) is Struct}
        hints = tuple(hint for hint in ("\\", "@") if hint not in heads)
        self.lowered = Lowered(self.dialect, options, hints)
        self.program = Program({indicator: [] for indicator in written.declared}, tabled=written.tabled)
        self.gapping_rules: list[GappingRule] = []
        self.arities = gap_arities(written.rules)
        self.uses = Uses()
        self.defined: set[Key] = set()

    def run(self) -> CoreGrammar:
        written, dialect = self.written, self.dialect
        unknown_word = UnknownWord()
        for statement in written.open_categories:
            written.rules.append(replace(statement, number=len(written.rules) + 1))
            self.program.primitives[UNKNOWN_WORD] = unknown_word
            dialect.has_open_categories = True
        for clause in written.clauses:
            self.add_clause(clause)
        self.read_precedence()
        self.lower_rules()
        self.apply_metarules()
        start = self.declared_start()
        self.link(start)
        self.thread_globals()
        rules = self.lowered.rules
        grammar = CoreGrammar(
            rules, start or self.first_category(), dialect, self.program, self.gapping_rules
        )
        grammar.top_down = True
        if written.sentence:
            grammar.input_writers = input_writers(written.sentence, written.rules, bool(self.gapping_rules))
        grammar.notices = [
            *written.notices,
            *dict.fromkeys(self.lowered.notices),
            *doubts(written, grammar, self.uses, self.lowered),
        ]
        self.finish_dialect(grammar)
        if written.open_categories:
            unknown_word.learn(grammar)
        grammar.start = resolve_start(grammar.start, grammar)
        if written.start and grammar.start.key not in self.defined:
            name = grammar.start.name
            hint = did_you_mean(name, {rule.head.name for rule in rules if not rule.hidden} - {name})
            raise written.start.error(f"no rule defines the start, {name}{hint}", written.start.left)
        stack = dialect.stack
        if stack is not None:
            grammar = replace(grammar, rules=[*rules, *stack.filling_rules(rules)])
        if written.has_feature_sets or self.uses.is_open or any("=:" in rule.text for rule in written.rules):
            grammar = replace(grammar, rules=thread_yields(grammar, dialect))
        if stack is not None:
            grammar = replace(grammar, rules=stack.thread_rules(grammar.rules))
            grammar.start = stack.at_root(grammar.start)
        return self.examine_goals(grammar)

    def examine_goals(self, grammar: CoreGrammar) -> CoreGrammar:
        goals = [(symbol.term, None) for symbol in body_symbols(grammar) if type(symbol) is Goal]
        if not goals:
            return grammar
        # Late, because a grammar without goals needs no evaluator.
        from csparse.notations.logic.observers import mark_observed_goals
        from csparse.prolog.goals.analysis import reachable_goals
        from csparse.prolog.goals.arithmetic import valueless_atoms

        for goal, _ in reachable_goals(goals, self.program):
            self.program.misspelt.update(valueless_atoms(goal))
        if self.gapping_rules:
            return grammar
        return replace(grammar, rules=mark_observed_goals(grammar.rules, self.program))

    def values(self, statement: Statement) -> Values:
        dialect = self.dialect
        return Values(statement.origin.locate, dialect, dialect.has_feature_sets, statement.double_quotes)

    def add_clause(self, statement: Statement) -> None:
        head, body = statement.left, statement.right
        if self.dialect.has_feature_sets or statement.double_quotes != "string":
            values = self.values(statement)
            head, body = values.value(head), values.value(body)
            body = conjoin([body, *values.goals])
        indicator = (head.name, len(head.args)) if type(head) is Struct else (str(head), 0)
        self.program.clauses.setdefault(indicator, []).append(Clause(head, body, statement.location))

    def read_precedence(self) -> None:
        links = []
        for statement in self.written.precedence:
            values = self.values(statement)
            chain = [values.convert(symbol) for symbol in operands(statement.left, "<")]
            condition = conjoin([values.convert(statement.right), *values.goals])
            links += [make_link(*pair, condition, statement.location) for pair in pairwise(chain)]
        statements = (*self.written.rules, *self.written.metarules)
        # In a file that has no unordered rules, forbidden/2 is a predicate like any other.
        if ("forbidden", 2) in self.program.clauses and any("!(" in each.text for each in statements):
            for clause in self.program.clauses["forbidden", 2]:
                assert isinstance(clause.head, Struct)
                links.append(
                    make_link(clause.head.args[1], clause.head.args[0], clause.body, clause.location)
                )
        if links:
            precedence = self.dialect.precedence = Precedence(links, self.program)
            self.program.primitives[MAY_PRECEDE] = precedence.may_precede
            precedence.check_cycles(self.dialect, self.options.budget)

    def lower_rules(self) -> None:
        rules, stack = self.written.rules, self.dialect.stack
        gapping = (
            [] if isinstance(stack, Extraposition) else [r for r in rules if is_gapping(r, self.arities)]
        )
        if gapping and stack is not None:
            raise gapping[0].error(
                "in this notation a rule has one category on its left side", gapping[0].left
            )
        if gapping:
            self.lower_rewriting({*gapping, *(rule for rule in rules if is_compound(rule.left, ",", 2))})
            return
        observed = observed_rules(self.written)
        for rule in rules:
            bodies = RuleBodies(rule, self.lowered, rule in observed)
            if isinstance(stack, Extraposition):
                stack.lower(bodies)
            else:
                bodies.lower()

    def lower_rewriting(self, gapping: set[Statement]) -> None:
        rules = self.written.rules
        if any(map(has_variable_dominator, gapping)):
            for rule in rules:
                rule.name = Struct("rule", (rule.number,)) if rule.name is None else rule.name
        names = list(
            {variant_key([rule.name]): rule.name for rule in rules if rule.name is not None}.values()
        )
        for rule in rules:
            if rule not in gapping:
                RewritingBodies(rule, self.lowered).lower()
                continue
            for made in GappingBodies(rule, self.lowered, self.arities).gapping_rules(names):
                self.gapping_rules.append(made)
                self.lowered.check_size(len(self.gapping_rules), rule)
        number_steps([*self.lowered.rules, *self.gapping_rules], self.program)

    def apply_metarules(self) -> None:
        if not self.written.metarules:
            return
        from csparse.grammar.metarules import Metarule, derive_rules

        metarules = []
        for statement in self.written.metarules:
            bodies = GappingBodies(statement, self.lowered, {1, 2, 3})
            metarules += [
                Metarule(*sides, bodies.name, statement.location) for sides in bodies.metarule_sides()
            ]
        rules, options = self.lowered.rules, self.options
        derived, matched = derive_rules(
            rules, metarules, self.dialect, self.program, options.max_rules, options.budget
        )
        rules += derived
        places = {metarule.location for metarule in matched}
        self.written.notices += [
            Notice(_UNMATCHED, each.location)
            for each in self.written.metarules
            if each.location not in places
        ]

    def declared_start(self) -> Category | None:
        statement = self.written.start
        if statement is None:
            return None
        head, goals = RuleBodies(statement, self.lowered).head(statement.left)
        if goals:
            raise statement.error("a feature of the start has one value and no goal", statement.left)
        return head

    def first_category(self) -> Category:
        """The first that a rule has on its left. The main file comes before those that it includes."""
        rules: list[Rule | GappingRule] = [*self.lowered.rules, *self.gapping_rules]
        for rule in sorted(
            rules, key=lambda r: (r.location is None or r.location.source is not self.source, r.number)
        ):
            for symbol in leaf_symbols(rule.left if isinstance(rule, GappingRule) else [rule.head]):
                if isinstance(symbol, Category) and not symbol.name.startswith("$"):
                    return Category(most_general(symbol.term))
        raise GrammarError("no rule has a category on its left side, so there is no start", self.source.at(0))

    def link(self, start: Category | None) -> None:
        """Add what the grammar uses but does not define: library definitions, and rules for predicates."""
        uses, rules = self.uses, self.lowered.rules
        uses.note_symbols([start] if start else [])
        for rule in self.gapping_rules:
            uses.note_symbols(rule.left + rule.body)
        clauses = [clause for own in self.program.clauses.values() for clause in own]
        for body in (clause.body for clause in clauses if clause.body != "true"):
            uses.note_goal(body)
        defined = self.defined
        for rule in self.gapping_rules:
            defined.update(s.key for s in leaf_symbols(rule.left) if isinstance(s, Category))
        written = self.written
        library = Library(written.libraries, self.options)
        is_prolog = not (
            written.has_feature_sets or written.metarules or self.gapping_rules or self.dialect.stack
        )
        bridges = Bridges(written, is_prolog)
        for name in self.start_names(start) - {rule.head.name for rule in rules}:
            uses.categories.update(bridges.keys_named(name))
        done, number = -1, len(written.rules)
        statements = list(written.rules)
        while done < len(rules):
            for each in rules[max(done, 0) :]:
                defined.add(each.head.key)
                uses.note_values(each.head)
                uses.note_symbols(each.body)
            done = len(rules)
            while uses.is_open and clauses:
                uses.note_values(Category(clauses.pop().head))
            while added := library.take_clauses(uses):
                for clause in added:
                    self.add_clause(clause)
                    uses.note_goal(clause.right)
            made = bridges.take_rules(uses, defined, number)
            number += len(made)
            defined.update(key_of(head_of(rule)) for rule in made)
            for statement in library.take_rules(uses, defined):
                number = statement.number = number + 1
                statements.append(statement)
                made.append(statement)
            for statement in made:
                RuleBodies(statement, self.lowered).lower()
        bridges.put_in_order(rules)
        is_called = bridges.add_predicates(rules, uses, self.program) or "phrase" in uses.goal_names
        if is_called and is_prolog:
            phrases = Phrases(statements, bridges.mixed, self.dialect)
            phrases.threads_state |= not GLOBAL_NAMES.isdisjoint(uses.goal_names)
            phrases.add_to(self.program)

    def start_names(self, declared: Category | None) -> set[str]:
        """The names of the start that the file declares, and of the one that the user chose."""
        starts = [declared] if declared else []
        if self.options.start:
            # Loading reports a start that cannot be read.
            with suppress(GrammarError):
                starts.append(self.dialect.read_category(Source("--start", self.options.start)))
        terms = [start.term for start in starts]
        return {
            Category(t.args[0] if is_compound(t, "//", 2) or is_compound(t, "/", 2) else t).name
            for t in terms
        }

    def thread_globals(self) -> None:
        """Where there is a stack already, or the order of words is free, a use is an error when it is reached."""
        if GLOBAL_NAMES.isdisjoint(self.uses.goal_names) or self.dialect.stack or self.gapping_rules:
            return
        from csparse.notations.logic.global_variables import Globals

        self.dialect.stack = Globals(self.written.globals, self.program)

    def finish_dialect(self, grammar: CoreGrammar) -> None:
        written, dialect = self.written, self.dialect
        dialect.grammar = grammar
        if (
            written.has_lexicon
            and ("lookup", 2) in self.program.clauses
            and "lookup" not in self.uses.goal_names
        ):
            dialect.look_up = lexicon_look_up(self.program, written.clauses[-1].double_quotes)
