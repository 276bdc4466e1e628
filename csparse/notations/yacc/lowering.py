"""From a yacc file's declarations and rules to the core grammar."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from csparse.errors import GrammarError, Source, UsageError
from csparse.grammar.analysis.backbone import backbone
from csparse.grammar.analysis.cfg import END, Cfg
from csparse.grammar.analysis.end_of_input import erase_end
from csparse.grammar.analysis.graphs import bits
from csparse.grammar.analysis.lalr import Automaton, Work
from csparse.grammar.analysis.source_rules import Filter, ReshapingDialect, Settled, SourceRules, filter_of
from csparse.grammar.core import Category, CoreGrammar, Notice, Omission, Rule, Symbol, Word
from csparse.grammar.resolving import Resolver
from csparse.notations.cursor import Token
from csparse.notations.options import ReadOptions
from csparse.notations.yacc.resolution import Precedence, Resolution
from csparse.notations.yacc.syntax import Alternative, YaccFile
from csparse.notations.yacc.variants import split_categories
from csparse.notations.yacc.words import Words
from encoders.budget import Budget


class YaccDialect(ReshapingDialect):
    end: str | None = None
    """The word for the end of the input."""
    signals = frozenset({"error", "YYUNDEF"})
    texts: Mapping[str, str]

    def as_text(self, tokens: Sequence[str]) -> str:
        return self.separator.join(self.texts.get(token, token) for token in tokens)

    def split(self, sentence: str) -> list[str]:
        """The end of the input need not be typed, but may be."""
        tokens = super().split(sentence)
        while tokens and self.readings(tokens[-1]) == (self.end,):
            tokens.pop()
        return tokens


def lower(file: YaccFile, source: Source, options: ReadOptions) -> CoreGrammar:
    grammar = _Lowering(file, source, options).grammar()
    grammar.dialect.resolver = partial(_resolver, file, source, options.without_files())
    return grammar


def _resolver(
    file: YaccFile, source: Source, options: ReadOptions, read: CoreGrammar, budget: Budget
) -> Resolver:
    """The grammar of just the trees that Bison's parser builds. It may have fewer sentences."""
    notes = [str(omission) for omission in file.omissions]
    if (declared := filter_of(read)) and not declared.conflicts_left:
        return Resolver(read, notes=notes)
    options = replace(options, start=read.start.key, budget=budget)
    grammar = _Lowering(file, source, options, by_default=True).grammar()
    if file.glr is not None and filter_of(grammar):
        raise UsageError("a GLR parser follows every action, so --resolve has no default to apply", file.glr)
    grammar.dialect.lexer = read.dialect.lexer
    return Resolver(grammar, notes=notes)


def _with_end(cfg: Cfg, word: str | None) -> Cfg:
    """The grammar with that word as the terminal that follows the last one."""
    if word is None or word not in cfg.names[: cfg.terminals]:
        return cfg
    number = cfg.names.index(word)
    productions = [
        production._replace(body=tuple(END if symbol == number else symbol for symbol in production.body))
        for production in cfg.productions
    ]
    return replace(cfg, names=[word, *cfg.names[1:]], productions=productions)


class _Lowering:
    def __init__(
        self, file: YaccFile, source: Source, options: ReadOptions, by_default: bool = False
    ) -> None:
        """`by_default` also settles the conflicts that the declarations leave."""
        self.file, self.source, self.options, self.by_default = file, source, options, by_default
        self.words = Words(file, source, options.chars)
        self.dialect = YaccDialect(options.chars)
        self.dialect.aliases = self.words.aliases
        self.dialect.end, self.dialect.texts = self.words.end, self.words.texts
        self.dialect.signals -= self.words.texts.keys()
        self.notices = list(file.notices)
        self.of_word = self.read_levels()
        self.of_rule: dict[object, Precedence | None] = {}
        self.actions: set[str] = set()
        """The empty categories that stand for actions in the middle of rules, as they do in Bison."""

    def grammar(self) -> CoreGrammar:
        file = self.file
        start = file.start or file.alternatives[0].head
        if start.text not in {alternative.head.text for alternative in file.alternatives}:
            raise GrammarError(f"the start symbol {start.text} has no rules", self.source.at(start.offset))
        rules = [rule for n, written in enumerate(file.alternatives, 1) for rule in self.rules_of(written, n)]
        in_prec = {self.words.of(written.prec) for written in file.alternatives if written.prec}
        declared = {
            word: self.source.at(token.offset)
            for token in file.tokens
            if (word := self.words.of(token)) is not None and word not in in_prec and word != self.words.end
        }
        name = self.options.start.strip() if self.options.start else start.text
        self.dialect.written = SourceRules(
            self.without_end(rules, name), declared=declared, expected=file.expected
        )
        grammar = CoreGrammar(rules, Category(name), self.dialect, notices=self.notices)
        needs_automaton = self.of_word or file.expected or self.by_default
        filtered = self.apply_precedence(grammar) if needs_automaton else rules
        kept = [replace(rule, body=self.without_actions(rule)) for rule in filtered if not rule.hidden]
        omissions = [*file.omissions, *self.rivals_in_actions(rules)]
        return replace(grammar, rules=self.without_end(kept, name), omissions=omissions)

    def without_end(self, rules: list[Rule], start: str) -> list[Rule]:
        if self.words.end is None:
            return rules
        erased = erase_end(rules, start, self.words.end, self.dialect.new_name)
        self.dialect.has_variants |= erased != rules
        return erased

    def rivals_in_actions(self, rules: list[Rule]) -> Iterator[Omission]:
        """Actions are not in a tree, so two rules that only they tell apart give one parse."""
        firsts: dict[Hashable, Rule] = {}
        for rule in rules:
            symbols = [
                (type(s) is Word, s.term)
                for s in self.without_actions(rule)
                if isinstance(s, Category | Word)
            ]
            first = firsts.setdefault((rule.head.term, *symbols), rule)
            if first is not rule and first.location and len(first.body + rule.body) > 2 * len(symbols):
                message = (
                    f"this rule and one on line {first.location.line} differ only in actions inside them; "
                    "they give one parse here, and are a conflict to Bison"
                )
                yield Omission(message, rule.location, keeps_sentences=True)

    def read_levels(self) -> dict[str | None, Precedence]:
        found: dict[str | None, Precedence] = {}
        for level, (associativity, symbols) in enumerate(self.file.levels):
            for token in symbols:
                if self.words.of(token) in found:
                    raise GrammarError(f"{token.text} already has a precedence", self.source.at(token.offset))
                found[self.words.of(token)] = Precedence(level, associativity)
        return found

    def rules_of(self, written: Alternative, number: int) -> list[Rule]:
        head, location = written.head.text, written.location
        if self.words.of(written.head) is not None:
            raise GrammarError(
                f"{head} is a token, so it cannot have rules", self.source.at(written.head.offset)
            )
        shown = " ".join(token.text for token in written.body if token.kind != "code") or "%empty"
        text = f"{head}: {shown}" + (f" %prec {written.prec.text}" if written.prec else "")
        body = tuple(self.symbol(token) for token in written.body)
        rule = Rule(Category(head), body, location, number=number, text=text)
        words = [word for token in written.body if (word := self.words.of(token)) is not None]
        if written.prec:
            self.of_rule[rule] = self.of_word.get(self.words.of(written.prec))
            if self.of_rule[rule] is None:
                where = self.source.at(written.prec.offset)
                self.notices.append(Notice(f"{written.prec.text} has no precedence to give", where))
        elif words and self.file.default_prec:
            self.of_rule[rule] = self.of_word.get(words[-1])
        actions = [symbol for symbol in body if self.is_action(symbol) and isinstance(symbol, Category)]
        inside = f"an action inside {text}"
        return [
            rule,
            *(Rule(action, (), location, number=number, hidden=True, text=inside) for action in actions),
        ]

    def symbol(self, token: Token) -> Symbol:
        if token.kind == "code":
            name = self.dialect.new_name("{...}")
            self.actions.add(name)
            return Category(name)
        word = self.words.of(token)
        return Category(token.text) if word is None else Word(word)

    def is_action(self, symbol: Symbol) -> bool:
        return isinstance(symbol, Category) and symbol.term in self.actions

    def without_actions(self, rule: Rule) -> tuple[Symbol, ...]:
        return tuple(symbol for symbol in rule.body if not self.is_action(symbol))

    def apply_precedence(self, grammar: CoreGrammar) -> list[Rule]:
        cfg = backbone(grammar).reduced
        if not cfg.productions:
            return grammar.rules
        cfg = _with_end(cfg, self.words.end)
        automaton = Automaton(cfg, Work(self.options.budget, sys.maxsize))
        of_terminal = {
            t: self.of_word[cfg.names[t]] for t in range(cfg.terminals) if cfg.names[t] in self.of_word
        }
        resolution = Resolution(automaton, of_terminal, [self.of_rule.get(p.rule) for p in cfg.productions])
        self.dialect.written = replace(self.dialect.written, conflicts=resolution.counts)
        if self.by_default:
            resolution.settle_by_default(automaton)
        if not resolution.choices and not (self.by_default and resolution.conflicts_left):
            return grammar.rules
        settled = [
            Settled(cfg.productions[production].rule, tuple(cfg.names[word] for word in bits(words)), action)
            for (production, action), words in sorted(resolution.choices.items())
        ]
        # A rule that goes on after the start and the end of the input competes with accepting.
        accepting = automaton.goto[automaton.goto[0][cfg.start]][END]
        goes_on = bool(automaton.goto[accepting] or automaton.reductions[accepting])
        conflicts_left = resolution.conflicts_left + goes_on
        self.dialect.written = replace(self.dialect.written, filter=Filter(settled, conflicts_left))
        self.dialect.has_variants = True
        # A start that the declarations leave without a sentence still has to be a category of the grammar.
        return self.rules_from(split_categories(automaton, resolution, self.options)) or [
            Rule(grammar.start, (grammar.start,), grammar.rules[0].location)
        ]

    def rules_from(self, variants: Cfg) -> list[Rule]:
        """The first variant of each category keeps its name, so the start does."""
        symbols: list[Category | Word] = [Word(name) for name in variants.names[: variants.terminals]]
        taken: set[str] = set()
        for symbol in variants.nonterminals:
            name = variants.names[symbol]
            if variants.alternatives[symbol] and name not in self.actions:
                name = self.dialect.new_name(name) if name in taken else name
                taken.add(name)
            symbols.append(Category(name))
        return [
            replace(rule, head=category, body=tuple(symbols[symbol] for symbol in body))
            for head, body, rule in variants.productions
            if isinstance(rule, Rule) and isinstance(category := symbols[head], Category)
        ]
