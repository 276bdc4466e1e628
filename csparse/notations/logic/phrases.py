"""`phrase/2` and `phrase/3` on a list that is not known yet, as when a goal uses rules to make one.

The chart needs its words, so for such a call the rules are translated to clauses in the way that Prolog does.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from csparse.grammar.core import Key, key_of
from csparse.notations.logic.arguments import Values, string_value
from csparse.notations.logic.bundled import name_of
from csparse.notations.logic.source_grammar import Statement
from csparse.notations.logic.syntax import conjoin, equal, is_words, with_arguments, without_lists
from csparse.notations.prolog_dialect import PrologDialect
from csparse.prolog import Text, operands
from csparse.prolog.features import is_compound
from csparse.prolog.program import Clause, Outcome, Program
from csparse.terms import NIL, Struct, Term, Trail, Var, deref, make_list, open_parts, split_list


def _by_chart(*args: Term) -> Term:
    return Struct(":", ("system", Struct("phrase", args)))


class Phrases:
    def __init__(
        self, rules: Sequence[Statement], mixed: Mapping[Key, list[Statement]], dialect: PrologDialect
    ) -> None:
        """`mixed` has the clauses of the categories that have both rules and clauses."""
        clauses = [clause for own in mixed.values() for clause in own]
        self.clauses = set(clauses)
        self.rules = sorted([*rules, *clauses], key=lambda each: (each.number, each in self.clauses))
        self.dialect = dialect
        sides = [operands(rule.left, ",") for rule in rules]
        self.defined = {key_of(head) for head, *_ in sides}
        self.threads_state = bool(mixed) or any(open_parts(pushed) for _, *pushed in sides)
        """Whether rules pass on what the chart cannot hold, such as a pushed-back word that is not known yet."""

    def add_to(self, program: Program) -> None:
        for rule in self.rules:
            values = Values(rule.origin.locate, self.dialect, False, rule.double_quotes)
            head, *pushed = operands(values.convert(rule.left), ",")
            body = values.convert(rule.right)
            if rule in self.clauses:
                head, before, after = without_lists(head)
            else:
                before, middle, after = Var("S0"), Var("S1"), Var("S")
                body = self.goal(body, before, middle if pushed else after)
                if pushed:
                    body = conjoin([body, self.goal(conjoin(pushed), after, middle)])
            call = self.call(head, before, after)
            indicator = (call.name, len(call.args))
            program.clauses.setdefault(indicator, []).append(Clause(call, body, rule.location))
            if (name_of(head), len(call.args)) in program.tabled:
                program.tabled.add(indicator)
        program.primitives["phrase", 2] = program.primitives["phrase", 3] = self.phrase

    def phrase(self, args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome | Term:
        body, words, rest = (*args, NIL)[:3]
        while isinstance(body, Struct) and body.args and (body.name == "call" or is_compound(body, ":", 2)):
            closure, *extra = map(deref, body.args[body.name == ":" :])
            if not isinstance(closure, str | Struct):
                return Outcome.WAITS if isinstance(closure, Var) else Outcome.FAILS
            body = with_arguments(closure, *extra) if extra else closure
        if isinstance(body, Var):
            return Outcome.WAITS
        is_defined = not isinstance(body, str | Struct) or key_of(body) in self.defined
        if is_defined and not self.threads_state and not open_parts([words]):
            return _by_chart(body, words, rest)
        return self.goal(body, words, rest)

    def call(self, category: Term, before: Term, after: Term) -> Struct:
        """A category without rules is the predicate of its name. One with rules must not clash with that."""
        call = with_arguments(category, before, after)
        if key_of(category) not in self.defined:
            return call
        return Struct(f"{call.name}//{len(call.args) - 2}", call.args)

    def goal(self, body: Term, before: Term, after: Term) -> Term:
        body = deref(body)
        if is_words(body):
            return self.words(body, before, after)
        if body in ("!", "{}"):
            return conjoin(["!" if body == "!" else "true", equal(before, after)])
        if not isinstance(body, str | Struct):
            return Struct("phrase", (body, before, after))
        name, args = (body.name, body.args) if isinstance(body, Struct) else (body, ())
        middle = Var("S")
        match name, len(args):
            case "," | "->" | "*->", 2:
                return Struct(name, (self.goal(args[0], before, middle), self.goal(args[1], middle, after)))
            case ";" | "|", 2:
                return Struct(";", tuple(self.goal(branch, before, after) for branch in args))
            case "{}", 1:
                return conjoin([args[0], equal(before, after)])
            case "\\+", 1:
                return conjoin([Struct("\\+", (self.goal(args[0], before, middle),)), equal(before, after)])
            case "phrase", 1:
                return Struct("phrase", (args[0], before, after))
            case (":", 2) | ("call", _) if args:
                return Struct("phrase", (body, before, after))
            case ("!", 1 | 2) | ("=:" | "::" | "==>*", 2):
                return _by_chart(body, before, after)
        return self.call(body, before, after)

    def words(self, listed: Term, before: Term, after: Term) -> Term:
        dialect, is_text = self.dialect, isinstance(listed, Text)
        if isinstance(listed, Text):
            unit = "chars" if dialect.characters and not dialect.codes else "codes"
            listed = string_value(listed.text, unit)
        words, tail = split_list(listed)
        tests: list[Term] = []
        for index, word in enumerate(words):
            if isinstance(word, str | int) and (is_text or dialect.characters):
                token = chr(word) if is_text and isinstance(word, int) else dialect.spell(word)
                if len(token) == 1:
                    # A character matches however it is written, and an unknown one gets the first form.
                    words[index] = Var("Word")
                    forms = make_list(dict.fromkeys([word, token, ord(token)]))
                    tests.append(Struct(":", ("lists", Struct("memberchk", (words[index], forms)))))
        if tail != NIL:
            tests.append(Struct("phrase", (tail, rest := Var("S"), after)))
            after = rest
        return conjoin([equal(before, make_list(words, after)), *tests])
