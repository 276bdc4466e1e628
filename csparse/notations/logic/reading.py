"""Sorting the terms of a file, and of those that it includes, into rules, clauses and declarations."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator

from csparse.errors import CsparseError, GrammarError, LimitError, Source
from csparse.grammar.core import Notice
from csparse.notations.logic.directives import Conditionals, goals_of, obey
from csparse.notations.logic.gap_controls import tokens_with_quotes
from csparse.notations.logic.source_grammar import SourceGrammar, Statement
from csparse.notations.logic.syntax import conjoin, first_symbol, grammar_operators, replace_first
from csparse.notations.options import ReadOptions
from csparse.prolog import ReadTerm, Text, operands, read_terms, write_term
from csparse.prolog.features import is_compound
from csparse.prolog.tokens import Tokens
from csparse.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Trail,
    copy,
    most_general,
    split_list,
    subterms,
    undo,
    unify,
)

_INCLUDES = ("include", "consult", "ensure_loaded", "use_module", "reexport", "load_files", "autoload")
_FIGG_FLAGS = ("topdown", "oneparse", "display")
_CONTROL = (",", ";", "|", "->", "*->", "...")
_SPECIAL = {*_CONTROL, "-->", "--->", "==>", ":-", "?-", "=>", ":", "!", "<", "+", "-", "[|]"}
_SPECIAL |= {"forall", "start_symbol", "lexicon", "prolog", "sentence"}
_SENTENCE_COMMAND = re.compile(r"(?:^|\.\s)[ \t]*sentence[ \t]+[\w'][^\s.]*\.(?:\s|$)", re.MULTILINE)


def read_files(
    main: Source, options: ReadOptions, tokenize: Callable[[Source], Tokens] | None = None
) -> SourceGrammar:
    reader = _Reader(options, tokenize)
    reader.read(main)
    for lexicon in options.lexicons:
        reader.read(lexicon)
        reader.written.has_lexicon = True
    return reader.written


class _Reader:
    def __init__(self, options: ReadOptions, tokenize: Callable[[Source], Tokens] | None) -> None:
        self.options = options
        self.tokenize = tokenize or self.tokens
        self.written = SourceGrammar(grammar_operators(options.notation))
        self.seen: set[str] = set()
        self.double_quotes = "string"
        self.made = 0
        self.arrows = ("-->", "==>", "--->") if options.notation == "xg" else ("-->", "==>")

    def tokens(self, source: Source) -> Tokens:
        return tokens_with_quotes(source, self.written.operators, self.written.shown_operators)

    def read(self, source: Source) -> None:
        """A file is read once, however often it is named."""
        path = os.path.realpath(source.name)
        if path in self.seen and os.path.exists(path):
            return
        self.seen.add(path)
        # So many grammars have a category of this name that it is an operator only where it has to be.
        if _SENTENCE_COMMAND.search(source.text):
            self.written.operators.add(1150, "fx", "sentence")
            self.written.operators.keywords.add("sentence")
        may_have_features = "::" in source.text
        conditionals = Conditionals(self.written.notices)
        for origin in read_terms(self.tokenize(source), self.written.operators, self.options.max_nesting):
            self.options.budget.check()
            if conditionals.skips(origin):
                continue
            if may_have_features and not self.written.has_feature_sets:
                self.written.has_feature_sets = any(is_compound(p, "::", 2) for p in subterms(origin.term))
            self.statement(origin.term, origin)
        conditionals.finish()

    def statement(self, term: Term, origin: ReadTerm) -> None:
        if type(term) is Struct and term.name not in _SPECIAL:
            self.written.clauses.append(self.as_clause(term, "true", origin))
        elif is_compound(first_symbol(term), "forall", 1):
            for instance in self.instances(term, origin):
                self.statement(instance, origin)
        elif is_compound(term, "forall", 2) and is_compound(term.args[0], "in", 2):
            self.statement(conjoin([Struct("forall", term.args[:1]), term.args[1]]), origin)
        elif is_compound(term, ":-", 1) or is_compound(term, "?-", 1):
            for goal in goals_of(term.args[0]):
                self.directive(goal, origin)
        elif not self.command(term, origin) and not self.rule(term, origin):
            self.clause(term, origin)

    def instances(self, schema: Term, origin: ReadTerm) -> Iterator[Term]:
        """The statements that `forall Pattern in List, Body` stands for."""
        header, body = first_symbol(schema), replace_first(schema, None)
        assert isinstance(header, Struct)
        choice = header.args[0]
        if body is None or not is_compound(choice, "in", 2) or split_list(choice.args[1])[1] != NIL:
            raise GrammarError("a schema is: forall Variable in [a, b, ...], Rules", origin.locate(header))
        parts = []
        while is_compound(body, ",", 2) and not is_compound(body.args[0], "forall", 1):
            parts.append(body.args[0])
            body = body.args[1]
        parts.append(body)
        for item in split_list(choice.args[1])[0]:
            self.options.budget.check()
            self.made += len(parts)
            if self.made > self.options.max_rules:
                cause = f"forall makes more than {self.options.max_rules:,} rules; raise --max-rules"
                raise LimitError(cause, origin.location)
            trail: Trail = []
            fits = unify(choice.args[0], item, trail)
            instances = [copy(_asserted(part) or part, {}) for part in parts]
            undo(trail)
            if not fits:
                cause = f"{write_term(item, max_length=60)} does not match {write_term(choice.args[0])}"
                raise GrammarError(cause, origin.locate(item))
            yield from instances

    def rule(self, term: Term, origin: ReadTerm) -> bool:
        """Take a rule or a metarule, if the term is one."""
        text = origin.text if term is origin.term else write_term(term, True, self.written.shown_operators)
        name, committed = None, False
        while True:
            first = first_symbol(term)
            if is_compound(first, ":", 2) and name is None:
                name, term = first.args[0], replace_first(term, first.args[1]) or term
            elif is_compound(term, "!", 1):
                committed, term = True, term.args[0]
            else:
                break
        if not any(is_compound(term, arrow, 2) for arrow in self.arrows):
            return False
        assert isinstance(term, Struct)
        left, right = term.args
        if _defines_unordered(left):
            message = "unordered daughters, !([...]), are built in; this rule for them is ignored"
            self.written.notices.append(Notice(message, origin.location))
            return True
        found = self.written.metarules if term.name == "==>" else self.written.rules
        if committed:
            right = conjoin([right, "!"])
        found.append(Statement(left, right, origin, self.double_quotes, name, text, len(found) + 1))
        return True

    def clause(self, term: Term, origin: ReadTerm) -> None:
        head, body = term.args if is_compound(term, ":-", 2) else (term, "true")
        if is_compound(term, "=>", 2):
            head, body = _one_way(term)
        while is_compound(head, ":", 2):
            head = head.args[1]
        if not isinstance(head, str | Struct) or (isinstance(head, Struct) and head.name in _CONTROL):
            hint = "; a rule's arrow is -->" if "->" in origin.text else ""
            if is_compound(first_symbol(head), "<", 2):
                hint = "; each precedence statement ends with a full stop"
            raise GrammarError(f"expected a rule, a clause or a directive{hint}", origin.location)
        found = self.written.precedence if is_compound(head, "<", 2) else self.written.clauses
        found.append(self.as_clause(head, body, origin))

    def as_clause(self, head: Term, body: Term, origin: ReadTerm) -> Statement:
        return Statement(head, body, origin, self.double_quotes, number=len(self.written.rules))

    def command(self, term: Term, origin: ReadTerm) -> bool:
        """Take one of FIGG's commands, if the term is one."""
        if is_compound(term, "[|]", 2):
            self.include(term, origin)
            return True
        if type(term) is not Struct or len(term.args) != 1:
            return False
        argument = term.args[0]
        if term.name == "start_symbol":
            # After the slash stands what FIGG prints for a parse.
            shown = is_compound(argument, "/", 2) and not isinstance(argument.args[1], int)
            self.directive(Struct("start", (argument.args[0] if shown else argument,)), origin)  # type: ignore[union-attr]
        elif term.name in ("lexicon", "prolog") and _is_file_list(argument, origin, term.name):
            self.include(argument, origin)
            self.written.has_lexicon |= term.name == "lexicon"
        elif term.name == "sentence" and re.match(r"sentence\s", origin.text):
            self.written.sentence = Statement(argument, "true", origin, self.double_quotes)
        else:
            return term.name in "+-" and argument in _FIGG_FLAGS
        return True

    def directive(self, goal: Term, origin: ReadTerm) -> None:
        if is_compound(goal, "[|]", 2):
            self.include(goal, origin)
        elif type(goal) is Struct and goal.name in _INCLUDES and goal.args:
            self.include(goal.args[0], origin)
        elif (clause := _asserted(goal)) is not None:
            self.clause(copy(clause, {}), origin)
        elif is_compound(goal, "set_prolog_flag", 2) and goal.args[0] == "double_quotes":
            flag = goal.args[1]
            if not isinstance(flag, str) or flag not in ("codes", "chars", "atom", "string"):
                raise GrammarError("double_quotes is codes, chars, atom or string", origin.locate(flag))
            self.double_quotes = flag
        else:
            obey(Statement(goal, "true", origin, self.double_quotes), self.written)

    def include(self, files: Term, origin: ReadTerm) -> None:
        listed, tail = split_list(files)
        for file in listed if tail == NIL else [files]:
            file = file.args[0] if is_compound(file, "-", 1) else file
            if is_compound(file, "library", 1):
                if file.args[0] == "dcgs":
                    # Only Scryer Prolog and Trealla have this library, and that is their default.
                    self.double_quotes = "chars"
                obey(Statement(file, "true", origin, self.double_quotes), self.written)
            elif file != "user":
                self.read(self.open(file, origin))

    def open(self, file: Term, origin: ReadTerm) -> Source:
        steps = operands(file, "/")
        location = origin.locate(file)
        if not all(isinstance(step, str | Text) for step in steps):
            raise GrammarError(f"{write_term(file, max_length=60)} is not the name of a file", location)
        name = "/".join(map(str, steps))
        extensions = dict.fromkeys([".pl", f".{self.options.notation}", ""])
        failures = []
        for extension in [""] if os.path.splitext(name)[1] else extensions:
            try:
                return self.options.include(name + extension, location)
            except CsparseError as failure:
                # Only a file that is missing is a reason to try the next name.
                if isinstance(failure, LimitError) or failure.location not in (None, location):
                    raise
                failures.append(failure.cause)
        raise GrammarError(failures[0], location)


def _is_file_list(argument: Term, origin: ReadTerm, command: str) -> bool:
    """`lexicon [words].` is a command, but `lexicon([words]).` is a fact."""
    return split_list(argument)[1] == NIL and not origin.text.startswith(command + "(")


def _defines_unordered(left: Term) -> bool:
    """Abramson's grammars carry their own rules for `!(List)` and `!(History, List)`."""
    if not is_compound(left, "!", 1) and not is_compound(left, "!", 2):
        return False
    return left.args[-1] == NIL or is_compound(left.args[-1], CONS, 2)


def _asserted(goal: Term) -> Term | None:
    return goal.args[0] if is_compound(goal, "assert", 1) or is_compound(goal, "assertz", 1) else None


def _one_way(rule: Struct) -> tuple[Term, Term]:
    """`Head, Guard => Body` as a plain clause: the head must subsume the call, and then the clause commits."""
    head, *guard = operands(rule.args[0], ",")
    if type(head) is not Struct:
        return head, conjoin([*guard, "!", rule.args[1]])
    call = most_general(head)
    match = [Struct("subsumes_term", (head, call)), Struct("=", (head, call))]
    return call, conjoin([*match, *guard, "!", rule.args[1]])
