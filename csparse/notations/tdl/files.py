"""The definitions in a grammar's files, by the environments in which they stand."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Notice
from csparse.notations.options import ReadOptions
from csparse.notations.tdl.syntax import Defined, Directive, Letters, ListTypes, Parser
from csparse.terms.definitions import Definition
from csparse.terms.hierarchy import TOP

TYPE, INSTANCE = ":type", ":instance"
_USED = ("rule", "lex-rule", "lex-entry", INSTANCE)
CHART_MAPPING = ("token-mapping-rule", "lexical-filtering-rule")


class Contents:
    def __init__(self, options: ReadOptions, lists: ListTypes) -> None:
        self._options, self.lists = options, lists
        self.files: set[str] = set()
        self.types: dict[str, list[Definition]] = {}
        self.instances: dict[str, dict[str, list[Defined]]] = defaultdict(dict)
        """By status and name: the definition, then its addenda."""
        self.letters: dict[str, str] = {}
        self.notices: list[Notice] = []
        self.orphans: list[Definition] = []
        """Addenda to what is never defined."""
        self._addenda: list[tuple[str, Defined]] = []
        self._open: list[tuple[str, str, Location]] = []
        self._reading: list[str] = []

    def read(self, source: Source, status: str = TYPE) -> None:
        """`status` is that of the definitions that stand in no environment."""
        self._read(source, status)
        if self._open:
            kind, _, location = self._open[-1]
            raise GrammarError(f"this :begin has no :end {kind}", location)
        for own, item in self._addenda:
            name = item.definition.name
            if own == TYPE and (name.lower() in self.types or name.lower() == TOP):
                self.types.setdefault(name.lower(), []).append(item.definition)
            elif own != TYPE and name in self.instances[own]:
                self.instances[own][name].append(item)
            else:
                self.orphans.append(item.definition)
        self._addenda = []

    def definitions(self) -> Iterator[Definition]:
        for own in self.types.values():
            yield from own
        for status in _USED:
            for items in self.instances.get(status, {}).values():
                yield from (item.definition for item in items)

    def _read(self, source: Source, status: str) -> None:
        self._reading.append(os.path.normpath(source.name))
        self.files.add(source.name)
        self._options.budget.check()
        for item in Parser(source, self.lists, self._options.max_nesting).items():
            if isinstance(item, Defined):
                self._define(item, self._open[-1][1] if self._open else status)
            elif isinstance(item, Letters):
                self.letters[item.name] = item.letters
            else:
                self._obey(item, status)
        self._reading.pop()

    def _define(self, item: Defined, status: str) -> None:
        name, location, _ = item.definition
        if status in CHART_MAPPING:
            raise GrammarError(f"{name} is a {status}, and csparse does not support chart mapping", location)
        if item.affix and status == TYPE:
            raise GrammarError(f"{name} is a type, and only an instance can have an affix", location)
        if item.is_addendum:
            self._addenda.append((status, item))
            return
        if status == TYPE:
            earlier = self.types.get(name.lower(), [None])[0]
            self.types[name.lower()] = [item.definition]
        else:
            twin = self.instances[status].get(name)
            earlier = twin[0].definition if twin else None
            self.instances[status][name] = [item]
        if earlier is not None:
            self.notices.append(
                Notice(f"this replaces the definition of {name} at {earlier.location}", location)
            )

    def _obey(self, directive: Directive, status: str) -> None:
        location = directive.location
        match directive.words:
            case [":begin", ":type" | ":instance" as kind]:
                self._open.append((kind, kind, location))
            case [":begin", ":instance", ":status", own]:
                self._open.append((INSTANCE, own.lower(), location))
            case [":end", kind] if self._open and self._open[-1][0] == kind:
                self._open.pop()
            case [":end", kind]:
                raise GrammarError(f"this :end has no :begin {kind}", location)
            case [":include", name] if len(name) > 2 and name[0] == name[-1] == '"':
                self._include(name[1:-1], location, status)
            case _:
                forms = ':begin :type, :begin :instance :status rule, :end :type or :include "file"'
                raise GrammarError(f"expected a directive such as {forms}", location)

    def _include(self, name: str, location: Location, status: str) -> None:
        source = self._options.include(name if name.endswith((".tdl", ".mtr")) else f"{name}.tdl", location)
        if os.path.normpath(source.name) in self._reading:
            raise GrammarError(f"{source.name} includes itself", location)
        self._read(source, status)
