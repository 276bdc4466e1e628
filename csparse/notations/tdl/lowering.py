"""From definitions and settings to a typed grammar."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Category, Notice, Rule, Symbol, Word
from csparse.grammar.typed import SIGN, Fault, Template, TypedGrammar
from csparse.grammar.typed.morphology import Change, Morphology
from csparse.grammar.typed.semantics import Semantics
from csparse.grammar.vocabulary import did_you_mean
from csparse.notations.options import ReadOptions
from csparse.notations.tdl.config import Config
from csparse.notations.tdl.files import INSTANCE, Contents
from csparse.notations.tdl.signature import make_hierarchy, operand_features, undefined, without_undefined
from csparse.notations.tdl.syntax import Defined
from csparse.notations.tdl.vpm import read_mapping
from csparse.terms.definitions import STRING, Definition, Path
from csparse.terms.typed import FIRST, REST, elements, follow, type_of
from csparse.wording import plural

_IRREGULAR = re.compile(r'^[ \t]*([^\s;"][^\n]*)', re.MULTILINE)


class Lowering:
    def __init__(self, contents: Contents, config: Config, options: ReadOptions, source: Source) -> None:
        self._contents, self._config, self._options, self._source = contents, config, options, source
        faults = [
            Fault("undefined-type", f"this adds to {each.name}, which is not defined", each.location)
            for each in contents.orphans
        ]
        hierarchy = make_hierarchy(contents.types, faults)
        unknown = undefined(contents.definitions(), hierarchy)
        self._is_whole = not unknown
        if unknown:
            types = {name: without_undefined(own, hierarchy) for name, own in contents.types.items()}
            hierarchy.definitions = types
        irregular_only = config.is_on("irregular-forms-only")
        self.grammar = TypedGrammar(
            hierarchy,
            self._semantics(),
            Morphology(config.number("ortho-max-rules", 20), irregular_only),
            daughters_path=config.path("rule-args-path", "ARGS"),
            deleted=frozenset(config.path("deleted-daughters", "" if config.settings else "ARGS")),
            faults=[*unknown, *faults],
        )
        self._orth = config.path("orth-path", "STEM")
        self._add_rules()
        self._add_entries()
        self._add_instances()
        self._add_irregular_forms()
        self._restrict()

    def _templates(self, status: str) -> Iterator[tuple[Template, Defined]]:
        hierarchy = self.grammar.hierarchy
        for items in self._contents.instances.get(status, {}).values():
            self._options.budget.check()
            definitions: Sequence[Definition] = [item.definition for item in items]
            if not self._is_whole:
                definitions = without_undefined(definitions, hierarchy)
            yield Template(hierarchy, definitions), items[0]

    def _holds(self, template: Template) -> bool:
        try:
            return bool(template.frozen)
        except GrammarError as error:
            self.grammar.note(Fault.of(error))
            return False

    def _malformed(self, message: str, location: Location) -> None:
        # After a fault in the types, this is most likely only its echo.
        if all(fault.kind == "malformed" for fault in self.grammar.faults):
            self.grammar.note(Fault("malformed", message, location))

    def _rule(self, template: Template, body: Sequence[Symbol]) -> Rule:
        number, name = len(self.grammar.templates) + 1, template.name
        rule = Rule(Category(SIGN), tuple(body), template.location, name, number, text=name)
        self.grammar.templates[rule] = template
        return rule

    def _add_rules(self) -> None:
        grammar = self.grammar
        for status in ("rule", "lex-rule"):
            for template, item in self._templates(status):
                if not self._holds(template):
                    continue
                arity = len(grammar.daughters(template.fresh()))
                is_lexical = status == "lex-rule" or item.affix is not None
                if not arity or (is_lexical and arity != 1):
                    wanted = "a lexical rule has one" if is_lexical else "a rule needs one"
                    found = f"{plural(arity, 'daughter')} in {'.'.join(grammar.daughters_path)}"
                    self._malformed(f"{template.name} has {found}, but {wanted}", template.location)
                    continue
                rule = self._rule(template, [Category(SIGN)] * arity)
                (grammar.lexical_rules if is_lexical else grammar.phrase_rules).append(rule)
                if item.affix is not None:
                    kind, pairs = item.affix
                    changes = [Change(rule, kind == "suffix", pair, self._contents.letters) for pair in pairs]
                    grammar.morphology.rules[rule] = changes
                    for name in dict.fromkeys(name for each in changes for name in each.undefined):
                        cause = f"there is no letter set {name}, so in {rule.name} it stands for itself"
                        self._contents.notices.append(Notice(cause, rule.location))
        spanning = self._config.words("spanning-only-rules")
        grammar.spanning = frozenset(rule for rule in grammar.phrase_rules if rule.name in spanning)

    def _add_entries(self) -> None:
        for template, _ in self._templates("lex-entry"):
            words: Sequence[str | None] = self._written_words(template)
            if not words:
                if not self._holds(template):
                    continue
                words = [type_of(word).text for word in elements(follow(template.fresh(), self._orth))]
            if not words or None in words:
                cause = f"the entry {template.name} is not used: it has no strings in {'.'.join(self._orth)}"
                self._contents.notices.append(Notice(cause, template.location))
                continue
            self.grammar.entries.append(self._rule(template, [Word(str(word)) for word in words]))
        for template, _ in self._templates("generic-lex-entry"):
            cause = f"the generic entry {template.name} is not used: csparse does not support chart mapping"
            self._contents.notices.append(Notice(cause, template.location))

    def _written_words(self, template: Template) -> list[str]:
        """Those of an entry that spells them out itself, which spares working out every entry's structure."""
        stated = {path: value for each in template.definitions for path, value, _ in each.statements}
        path, words = self._orth, []
        while (word := stated.get((*path, FIRST), " "))[0] == STRING:
            words.append(word[1:-1])
            path = (*path, REST)
        return words if stated.get(path) == self._contents.lists.null else []

    def _add_instances(self) -> None:
        grammar, config = self.grammar, self._config
        grammar.instances = {template.name: template for template, _ in self._templates(INSTANCE)}
        label_path = config.path("label-path", "LABEL-NAME")
        for template in grammar.instances.values():
            if (label := _string_at(template, label_path)) is not None:
                grammar.labels.append((label, _as_pattern(template, label_path)))
        setting = config.settings.get("parsing-roots")
        place = setting.location if setting else self._source.at(0)
        by_folded = {name.lower(): template for name, template in grammar.instances.items()}
        for name in config.words("parsing-roots") or ["root"]:
            root = grammar.instances.get(name) or by_folded.get(name.lower())
            if root is not None and self._holds(root):
                grammar.roots.append(root)
            elif root is None and self._options.start is None:
                hint = did_you_mean(name, grammar.instances)
                grammar.note(Fault("undefined-root", f"the root {name} is not defined{hint}", place))

    def _add_irregular_forms(self) -> None:
        source = self._config.file("irregular-forms", self._options)
        if source is None:
            return
        rules = {str(rule.name).lower(): rule for rule in self.grammar.lexical_rules}
        suffix = self._config.word("lex-rule-suffix").lower()
        for line in _IRREGULAR.finditer(source.text):
            place, words = source.at(line.start(1)), line[1].partition(";")[0].split()
            if len(words) != 3:
                raise GrammarError("expected a form, a rule and a stem, as in: went PAST go", place)
            form, name, stem = words
            if rule := rules.get(name.lower() + suffix) or rules.get(name.lower()):
                self.grammar.morphology.add_irregular(form, rule, stem)
            else:
                self._malformed(f"there is no lexical rule {name}{did_you_mean(name, rules)}", place)

    def _restrict(self) -> None:
        grammar, config = self.grammar, self._config
        needed = {*grammar.daughters_path, FIRST, REST}
        grammar.restrictor = frozenset(config.path("parsing-packing-restrictor")) - needed
        hierarchy, semantics = grammar.hierarchy, grammar.semantics
        lists = (semantics.relations, semantics.handle_constraints, semantics.individual_constraints or ())
        keys = {*config.path("lex-pred-path"), *config.path("lex-carg-path")} - {*semantics.path}
        handle = hierarchy.types.get(config.word("handle-type").lower())
        handles = [
            name for name, widest in hierarchy.widest.items() if widest.name == "handle" or widest is handle
        ]
        names = {
            *(name for path in lists for name in path[:1]),
            *keys,
            *handles,
            *operand_features(hierarchy),
        }
        for rule in (*grammar.phrase_rules, *grammar.lexical_rules):
            # A daughter that is not deleted would keep the whole derivation in her mother.
            whole = grammar.templates[rule].fresh()
            daughters = grammar.daughters(whole)
            names.update(name for name, value in whole.items.items() if value in daughters)
        grammar.bookkeeping = frozenset(names) - needed - grammar.label_features - grammar.deleted

    def _semantics(self) -> Semantics:
        config = self._config
        mapping = config.file("variable-property-mapping", self._options)
        return Semantics(
            config.path("semantics-path", "SYNSEM LOCAL CONT"),
            config.path("mrs-hook-ltop", "HOOK LTOP"),
            config.path("mrs-hook-index", "HOOK INDEX"),
            config.path("mrs-rels-list", "RELS"),
            config.path("mrs-hcons-list", "HCONS"),
            config.path("mrs-icons-list", "ICONS") if config.is_on("enable-icons") else None,
            (config.word("icons-left", "IARG1").upper(), config.word("icons-right", "IARG2").upper()),
            frozenset(config.path("mrs-deleted-roles")),
            config.is_on("invent-ltop"),
            None if mapping is None else read_mapping(mapping),
        )


def _as_pattern(label: Template, name_path: Path) -> Template:
    """Without its name and its own type, which no sign has."""
    definitions = [
        each._replace(statements=[own for own in each.statements if own[0][:1] not in ((), name_path[:1])])
        for each in label.definitions
    ]
    return Template(label.hierarchy, definitions)


def _string_at(template: Template, path: Path) -> str | None:
    stated = (value for each in template.definitions for own, value, _ in each.statements if own == path)
    return next((value[1:-1] for value in stated if value[0] == STRING), None)
