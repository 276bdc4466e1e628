"""A reading's meaning in Minimal Recursion Semantics (Copestake et al. 2005), as PyDelphin has it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from csparse.display.escaping import one_line
from csparse.errors import UsageError
from csparse.grammar.dialect import Dialect
from csparse.grammar.typed import TypedGrammar
from csparse.grammar.typed.semantics import Semantics
from csparse.terms import Features
from csparse.terms.hierarchy import Type
from csparse.terms.typed import elements, features_of, follow, spelt_out, type_of
from csparse.trees import Parse

_QUOTE_ME = " \0"
"""PyDelphin quotes a predicate that has a space."""
_USUAL_SORTS = {"handle": "h", "event": "e", "ref-ind": "x", "individual": "i"}


def typed_for(dialect: Dialect, what: str) -> TypedGrammar:
    if dialect.typed is None:
        raise UsageError(f"only a TDL grammar has {what}")
    return dialect.typed


def library() -> Any:
    try:
        from delphin import mrs
    except ImportError:
        raise UsageError("MRS needs PyDelphin; install it with: pip install 'csparse[delphin]'") from None
    return mrs


def simple_mrs(parse: Parse) -> str:
    """Predicates are quoted and spelt as in the grammar. Unquoted, PyDelphin cannot read back `_when_subord_rel`."""
    meaning = _meaning(parse, lambda predicate: predicate + _QUOTE_ME)
    from delphin.codecs import simplemrs

    return one_line(simplemrs.encode(meaning).replace(_QUOTE_ME, ""))


def to_mrs(parse: Parse) -> Any:
    """Predicates are normalised, as in an MRS that PyDelphin has read."""
    library()
    from delphin.predicate import normalize

    return _meaning(parse, normalize)


def _meaning(parse: Parse, spell: Callable[[str], str]) -> Any:
    semantics, mrs = typed_for(parse.dialect, "an MRS").semantics, library()
    content = None if parse.feature_term is None else follow(parse.feature_term, semantics.path)
    if content is None:
        raise UsageError(f"this sign has no MRS at {'.'.join(semantics.path)}, the grammar's semantics-path")
    content, variables = spelt_out(content), _Variables(semantics)
    top = variables.new("h") if semantics.invents_top else None
    local_top, index = variables.at(content, *semantics.top), variables.at(content, *semantics.index)
    relations = []
    for relation in map(spelt_out, elements(follow(content, semantics.relations))):
        predicate, label = follow(relation, ["PRED"]), variables.at(relation, "LBL") or variables.new("h")
        arguments = {}
        for role in features_of(relation):
            if role not in ("PRED", "LBL") and role not in semantics.deleted_roles:
                value = type_of(follow(relation, [role]) or relation)
                is_constant = role == "CARG" or value.text is not None
                arguments[role] = _text(value) if is_constant else variables.at(relation, role)
        relations.append(mrs.EP(spell(_text(type_of(predicate or relation))), label, arguments))
    handles = [mrs.HCons(top, "qeq", local_top)] if top and local_top else []
    handles += [
        mrs.HCons(*each) for each in variables.pairs(content, semantics.handle_constraints, "HARG", "LARG")
    ]
    individuals = []
    if (path := semantics.individual_constraints) is not None:
        individuals = [
            mrs.ICons(*each) for each in variables.pairs(content, path, *semantics.individual_arguments)
        ]
    return mrs.MRS(top or local_top, index, relations, handles, individuals, variables.properties)


def _text(type_: Type) -> str:
    return type_.name if type_.text is None else type_.text


class _Variables:
    def __init__(self, semantics: Semantics) -> None:
        self._mapping = semantics.mapping
        self._names: dict[Features, str] = {}
        self.properties: dict[str, dict[str, str]] = {}

    def new(self, sort: str) -> str:
        name = f"{sort}{len(self.properties)}"
        self.properties[name] = {}
        return name

    def at(self, holder: Features, *path: str) -> str | None:
        node = follow(holder, path)
        if node is not None and node not in self._names:
            sort, properties = self._described(node)
            self._names[node] = name = self.new(sort)
            self.properties[name] = properties
        return None if node is None else self._names[node]

    def pairs(
        self, content: Features, path: tuple[str, ...], left: str, right: str
    ) -> list[tuple[str, str, str]]:
        """The constraints in a list, each with its type between its two variables."""
        found = []
        for each in map(spelt_out, elements(follow(content, path))):
            first, second = self.at(each, left), self.at(each, right)
            if first and second:
                found.append((first, type_of(each).name, second))
        return found

    def _described(self, node: Features) -> tuple[str, dict[str, str]]:
        own, mapping = type_of(node), self._mapping
        if mapping is None:
            above = {each.name for each in own.hierarchy.members(own.above)}
            sort = next((short for name, short in _USUAL_SORTS.items() if name in above), "u")
            return sort, {} if sort == "h" else _atoms(node, "")
        sort = mapping.sort(own)
        values = {path: follow(node, path) for block in mapping.blocks for path in block.paths}
        return sort, mapping.properties(
            sort, {path: value.type if value else None for path, value in values.items()}
        )


def _atoms(node: Features, prefix: str) -> dict[str, str]:
    """Without a mapping, a variable's properties are all its atomic values."""
    found: dict[str, str] = {}
    for name in features_of(node):
        value = follow(node, [name]) or node
        found |= _atoms(value, f"{prefix}{name}.") or {prefix + name: _text(type_of(value))}
    return found
