"""What the shell does with a line."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from difflib import get_close_matches
from functools import partial
from pathlib import Path

import click

from csparse import Grammar
from csparse.cli.common import options
from csparse.cli.common.exits import INTERRUPTED, guarded, note
from csparse.cli.common.loader import KeptGrammars, Loader
from csparse.cli.interactive.flags import Flags
from csparse.cli.interactive.typed import Typed, consulted, consulting, is_statement, takes_rules
from csparse.display.escaping import visible
from csparse.errors import UsageError
from csparse.files import Line
from csparse.grammar.printing import show_rule
from csparse.grammar.vocabulary import vocabulary
from csparse.loading import find_grammar

# A quote counts only around a whole argument, so that words may hold apostrophes.
_ARGUMENT = re.compile(r""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_WITHOUT_GRAMMAR = ("grammars", "completion")
_ON_A_SENTENCE = ("parse", "count", "explain", "encode", "chart")
_SWITCHES = {"+oneparse": "one", "-oneparse": "all", "+display": "translation"}


@click.command()
@click.argument("grammar")
@options.loading_options
def _load(grammar: str, loader: Loader) -> None:
    loader.load(grammar)


class Session:
    """The command line's commands on the current grammar, and a few of the shell's own."""

    def __init__(self, ctx: click.Context) -> None:
        self._ctx = ctx
        self._kept = ctx.obj = KeptGrammars()
        self.name: str | None = None
        """The current grammar, as the user named it."""
        self._last_sentence: str | None = None
        self._output: str | None = None
        self._is_over = False
        self._typed: Typed | None = None
        self.flags = Flags(self.command("parse"))
        self.flags.take_from(ctx)
        self.own: dict[str, tuple[str, str, Callable[[list[str]], None]]] = {
            "load": ("GRAMMAR", "Make this the current grammar.", lambda words: self.load(_one(words))),
            "reload": ("", "Read the grammar again, even if it has not changed.", self._reload),
            "save": ("FILE", "Write the rules that were typed to a new file.", self._save),
            "translation": ("", "Show the rules as the engine has them.", self._translation),
            "lex": ("WORD", "Show a word's entries.", self._lex),
            "one": ("", "Show only the first parse.", lambda _: self.flags.set("limit", ["1"])),
            "all": ("", "Show all parses.", lambda _: self.flags.unset("limit")),
            "set": ("FLAG [VALUE]", "Keep an option set, as in `:set solver z3`.", self._set),
            "unset": ("FLAG", "Return a flag to its default.", lambda words: self.flags.unset(_one(words))),
            "flags": ("", "Show the grammar, the output file and the flags.", self._show_flags),
            "clear": ("", "Forget the grammar, the output file and the flags.", self._clear),
            "input": ("FILE", "Parse each line of a file.", self._input),
            "output": ("FILE", "Append results to a file.", self._set_output),
            "close": ("", "Show results here again.", self._close),
            "help": ("[COMMAND]", "List the commands, or describe one.", self._help),
            "quit": ("", "Leave. So does Ctrl-D.", self._quit),
        }
        self.own["exit"] = self.own["quit"]

    @property
    def _group(self) -> click.Group:
        group = self._ctx.find_root().command
        assert isinstance(group, click.Group)
        return group

    def command_names(self) -> list[str]:
        return [name for name in self._group.list_commands(self._ctx) if name != "shell"]

    def command(self, name: str) -> click.Command:
        command = self._group.get_command(self._ctx, name) if name != "shell" else None
        if command is None:
            near = get_close_matches(name, [*self.own, *self.command_names()], 1)
            raise UsageError(
                f"there is no command :{name}; " + (f"did you mean :{near[0]}?" if near else "try :help")
            )
        return command

    def words(self) -> list[str]:
        grammar = self._kept.latest(self.name)
        if grammar is None and self._typed is not None and self.name == self._typed.path:
            grammar = self._typed.grammar
        return [] if grammar is None else vocabulary(grammar.core)

    def run(self, lines: Iterable[Line]) -> None:
        for line in lines:
            if line.error is not None:
                note(f"error: {line.error}")
            elif line.text.strip():
                self._heed(guarded(partial(self._obey, line.text.strip())))
            if self._is_over:
                return

    def _heed(self, code: int | None) -> None:
        # Ctrl-C can strike anywhere, and so leave a grammar's caches half made.
        if code == INTERRUPTED:
            self._kept.distrust()

    def _obey(self, line: str) -> None:
        name, *words = (found[found.lastindex or 0] for found in _ARGUMENT.finditer(line))
        # FIGG ends each command with a full stop.
        bare = name.removesuffix(".")
        try:
            if re.match(r":[a-z]", name):
                self._do(bare[1:], words)
            elif self._splits_characters():
                self._do("parse", ["--", line])
            elif name not in self.words() and "[" not in self.words() and (files := consulted(line)):
                self._consult(*files)
            elif is_statement(line, self.words()) and (takes_rules(self.name) or "-->" in line):
                self._add(line)
            elif not {name, bare, bare.capitalize()}.isdisjoint(self.words()):
                self._do("parse", ["--", line])
            elif bare in self.own or bare in self.command_names():
                self._do(bare, words)
            elif bare in _SWITCHES:
                self._do(_SWITCHES[bare], [])
            elif bare[:1] in ("+", "-") and bare[1:] in self.flags.known:
                self._do("set" if bare[0] == "+" else "unset", [bare[1:], *words])
            else:
                self._do("parse", ["--", line])
        except click.ClickException as error:
            note(f"error: {error.format_message()}")
        except click.exceptions.Exit:
            pass

    def _consult(self, keyword: str, paths: list[Path]) -> None:
        for path in paths:
            is_added = self.name is not None and takes_rules(self.name) and takes_rules(str(path))
            if keyword or is_added:
                self._add(consulting(keyword, [path]))
            else:
                self.load(str(path))

    def _add(self, statement: str) -> None:
        if not takes_rules(self.name):
            raise UsageError(f"rules are added to a logic grammar, and {self.name} is none; use :clear first")
        self._typed = self._typed or Typed()
        self._typed.add(statement, self.name)
        self._kept.clear()
        self.name = self._typed.path

    def _save(self, words: list[str]) -> None:
        if self._typed is None or self.name != self._typed.path:
            raise UsageError("no rule has been typed")
        with open(_one(words), "x", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in self._typed.lines)

    def _splits_characters(self) -> bool:
        grammar = self._kept.latest(self.name)
        return grammar is not None and grammar.core.dialect.characters

    def _do(self, name: str, words: list[str]) -> None:
        if name not in (*_ON_A_SENTENCE, "generate", "lex"):
            words = [os.path.expanduser(word) for word in words]
        if name in self.own:
            self.own[name][2](words)
            return
        command = self.command(name)
        grammar = [] if name in _WITHOUT_GRAMMAR or "--help" in words else [self._current()]
        with command.make_context(
            f":{name}", self._arguments(command, grammar, words), self._ctx, resilient_parsing=True
        ) as trial:
            sentence = trial.params.get("sentence")
            reads_a_file = trial.params.get("path") is not None
        if sentence:
            self._last_sentence = sentence if isinstance(sentence, str) else " ".join(sentence)
        elif name in _ON_A_SENTENCE and grammar and not reads_a_file:
            if self._last_sentence is None:
                raise UsageError(f":{name} needs a sentence")
            words = [*words, "--", self._last_sentence]
        with self._redirected():
            self._invoke(command, grammar, words)

    @contextmanager
    def _redirected(self) -> Iterator[None]:
        if self._output is None:
            yield
            return
        with open(self._output, "a", encoding="utf-8") as stream, redirect_stdout(stream):
            yield

    def _arguments(self, command: click.Command, grammar: list[str], words: list[str]) -> list[str]:
        return [*self.flags.arguments_for(command), *grammar, *words]

    def _invoke(self, command: click.Command, grammar: list[str], words: list[str]) -> None:
        with command.make_context(
            f":{command.name}", self._arguments(command, grammar, words), self._ctx
        ) as ctx:
            self._heed(command.invoke(ctx))

    def _current(self) -> str:
        if self.name is None:
            raise UsageError("there is no grammar yet; use :load GRAMMAR, and :grammars for examples")
        return self.name

    def _grammar(self) -> Grammar:
        self._invoke(_load, [self._current()], [])
        grammar = self._kept.latest(self.name)
        assert grammar is not None
        return grammar

    def load(self, name: str) -> None:
        """A file with a mistake in it still becomes current, so that it is read again once it is mended."""

        def read() -> None:
            note(f"loaded {self._grammar().path}")

        if not os.path.isfile(find_grammar(name)):
            raise UsageError(f"cannot read {name}: there is no such file")
        self._kept.clear()
        self.name = name
        guarded(read)

    def _reload(self, words: list[str]) -> None:
        self.load(self._current())

    def _translation(self, words: list[str]) -> None:
        core = self._grammar().core
        with self._redirected():
            for rules in (core.rules, core.gapping_rules):
                for rule in rules:
                    print(visible(show_rule(rule, core.dialect)))

    def _lex(self, words: list[str]) -> None:
        if not words:
            raise UsageError(":lex needs a word")
        with self._redirected():
            self._invoke(self.command("chart"), [self._current()], ["--entries", "--", *words])

    def _set(self, words: list[str]) -> None:
        if words:
            self.flags.set(words[0], words[1:])
        else:
            self._show_flags([])

    def _show_flags(self, words: list[str]) -> None:
        shown = {"grammar": self.name or "none", "output": self._output or "here"}
        shown["parses"] = {"": "all", "1": "one"}.get("".join(self.flags.values.get("limit", [])), "some")
        shown |= {name: ", ".join(values) or "on" for name, values in self.flags.values.items()}
        for name, value in shown.items():
            print(visible(f"{name:10} {value}"))

    def _clear(self, words: list[str]) -> None:
        self._kept.clear()
        self.flags.values.clear()
        self.name = self._output = self._last_sentence = None

    def _input(self, words: list[str]) -> None:
        self._do("parse", ["--input", _one(words)])

    def _set_output(self, words: list[str]) -> None:
        with open(_one(words), "a"):
            self._output = words[0]

    def _close(self, words: list[str]) -> None:
        self._output = None

    def _quit(self, words: list[str]) -> None:
        self._is_over = True

    def _help(self, words: list[str]) -> None:
        wanted = words[0].removeprefix(":") if words else None
        if wanted is not None and wanted not in self.own:
            self._do(wanted, ["--help"])
            return
        if wanted is None:
            print("Type a sentence to parse it. Commands take the current grammar, and the last sentence.\n")
            for name in self.command_names():
                print(f"  :{name:20} {self.command(name).get_short_help_str(70)}")
            print()
        for name, (arguments, about, _) in self.own.items():
            if wanted in (None, name):
                print(f"  :{name + ' ' + arguments:20} {about}")


def _one(words: list[str]) -> str:
    if len(words) != 1:
        raise UsageError("this command takes one argument; put it in quotes if it has spaces")
    return words[0]
