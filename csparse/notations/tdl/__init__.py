"""DELPH-IN's HPSG grammars: ACE's config.tdl, and the TDL files that it names."""

from __future__ import annotations

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar
from csparse.grammar.typed import SIGN
from csparse.notations.options import ReadOptions
from csparse.notations.tdl.config import Config, is_config
from csparse.notations.tdl.dialect import TdlDialect
from csparse.notations.tdl.files import INSTANCE, Contents
from csparse.notations.tdl.lowering import Lowering
from csparse.notations.tdl.syntax import ListTypes
from csparse.notations.tdl.tokeniser import Tokeniser
from csparse.wording import plural


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    """A file that is no configuration is taken as the top file, with ACE's usual settings."""
    config = Config(source) if is_config(source) else Config()
    _refuse_unsupported(config)
    keys = [f"{field.replace('_', '-')}-type" for field in ListTypes._fields]
    lists = ListTypes(
        *(config.word(key, usual).lower() for key, usual in zip(keys, ListTypes(), strict=True))
    )
    contents = Contents(options, lists)
    contents.read(config.file("grammar-top", options) or source)
    if not config.settings and not contents.instances:
        cause = "this file is only a part of a grammar; give ACE's config.tdl, which has grammar-top"
        raise GrammarError(cause, source.at(0))
    label_file = config.file("parse-node-labels", options)
    if label_file is not None and label_file.name not in contents.files:
        contents.read(label_file, INSTANCE)

    typed = Lowering(contents, config, options, source).grammar
    if typed.faults and not options.tolerant:
        first, others = typed.faults[0], len(typed.faults) - 1
        more = f" (`csparse check` lists {plural(others, 'more fault')})" if others else ""
        raise GrammarError(first.message + more, first.location)
    tokeniser = Tokeniser(config, options.include) if config.word("preprocessor") else None
    dialect = TdlDialect(typed, lists, tokeniser)
    return CoreGrammar(list(typed.templates), Category(SIGN), dialect, notices=contents.notices)


def _refuse_unsupported(config: Config) -> None:
    if config.is_on("token-mapping"):
        cause = "token-mapping is enabled, and csparse does not support chart mapping"
        raise GrammarError(cause, config.settings["token-mapping"].location)
    if config.word("idiom-rules"):
        raise GrammarError("csparse does not support idiom-rules", config.settings["idiom-rules"].location)
