"""Categories that the start leads to and that no rule defines. They silently take sentences out of a language."""

from __future__ import annotations

from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.source_rules import as_written, original_name, written_of
from csparse.grammar.core import Category, CoreGrammar, Key, Notice, Rule, leaf_symbols
from csparse.terms import Var

_MOST_NAMED = 5


def reachable(grammar: CoreGrammar) -> dict[Key, Rule | None]:
    """Each category that the start leads to in the rules as written, with the first rule that uses it."""
    rules_by_key, written = as_written(grammar).rules_by_key, written_of(grammar)
    users: dict[Key, Rule | None] = {grammar.start.key: None}

    def daughters(key: Key) -> list[Key]:
        found = []
        for rule in rules_by_key.get(key, ()):
            for symbol in leaf_symbols(rule.body):
                if type(symbol) is Category and type(symbol.term) is not Var:
                    found.append(symbol.key)
                    users.setdefault(found[-1], rule)
        return found

    reach([grammar.start.key], daughters)
    for user, used in written.inlined if written else ():
        if user in users and used in rules_by_key:
            users.setdefault(used, None)
    return users


def undefined(grammar: CoreGrammar) -> dict[Key, Rule | None]:
    """Under gapping rules, or a rule for any category, one without rules of its own may still be rewritten."""

    def find() -> dict[Key, Rule | None]:
        if grammar.gapping_rules or any(type(rule.head.term) is Var for rule in grammar.rules):
            return {}
        defined = as_written(grammar).rules_by_key
        return {
            key: user
            for key, user in reachable(grammar).items()
            if key not in defined
            and original_name(grammar, key) == key
            and not grammar.dialect.served_by(key)
        }

    return grammar.compiled.shared(undefined, find)


def listed(names: list[Key]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (" and others" if len(names) > _MOST_NAMED else "")


def all_notices(grammar: CoreGrammar) -> list[Notice]:
    """The reader's, and one for undefined categories. Input with its own entries may yet define those."""
    if any(notice.kind == "no-lexicon" for notice in grammar.notices):
        return grammar.notices
    told = {notice.message.partition(" ")[0] for notice in grammar.notices}
    missing = {key: user for key, user in undefined(grammar).items() if key not in told}
    if not missing:
        return grammar.notices
    user = next(iter(missing.values()))
    message = f"no rule defines {listed(list(missing))}, so no sentence that needs one has a parse"
    return [*grammar.notices, Notice(message, user.location if user else None, "no-lexicon")]
