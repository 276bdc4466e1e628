"""The arguments and options that several commands take.

A group of options reaches the command's function as one value: `loader`, `settings` or `workers`.
"""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from csparse.cli.common.loader import Loader
from csparse.files import MAX_FILE_SIZE, clean_text
from csparse.loading import DEFAULT_MAX_NESTING, DEFAULT_MAX_RULES
from csparse.settings import Settings
from encoders.backends import solver_names

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

Function = Callable[..., Any]
Decorator = Callable[[Function], Function]

FORMATS = ("tree", "bracket", "json", "svg", "dot", "latex", "html")
TYPED_FORMATS = ("mrs", "udf")
_DEFAULTS = Settings()
# About three weeks. Solvers keep their time limit as 32 bits of milliseconds.
_LONGEST_WAIT = 2e6


class _Text(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """Text as it is typed or pasted, cleaned as a file's would be."""

    name = "text"

    def __init__(self, *, is_verbatim: bool = False) -> None:
        self._is_verbatim = is_verbatim

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        # Bytes that are not in the locale's encoding arrive as surrogates.
        if any("\udc80" <= character <= "\udcff" for character in value):
            typed = value.encode(errors="surrogateescape")
            try:
                value = typed.decode()
            except UnicodeDecodeError:
                value = typed.decode("cp1252", "replace")
        return str(value) if self._is_verbatim else clean_text(value)


class _Seconds(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        seconds: float = click.FLOAT.convert(value, param, ctx)
        if not 0 < seconds < math.inf:
            self.fail(f"{value} is not a positive number of seconds.", param, ctx)
        return min(seconds, _LONGEST_WAIT)


class _Count(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "integer"

    def __init__(self, least: int) -> None:
        self._least = least

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number: int = click.INT.convert(value, param, ctx)
        if number < self._least:
            self.fail(f"{value} is less than {self._least}.", param, ctx)
        return min(number, sys.maxsize)


TEXT, VERBATIM = _Text(), _Text(is_verbatim=True)
NATURAL, POSITIVE = _Count(0), _Count(1)
FILE = click.Path(readable=False, allow_dash=True)


def _complete_grammar(ctx: click.Context, param: click.Parameter, typed: str) -> list[CompletionItem]:
    from click.shell_completion import CompletionItem

    from csparse.cli.common.completing import grammar_names

    return [CompletionItem(name, help=about) for name, about in grammar_names(typed)]


def grammar_argument(name: str = "grammar", *, required: bool = True) -> Decorator:
    return click.argument(name, required=required, shell_complete=_complete_grammar)


def given(values: dict[str, Any]) -> dict[str, Any]:
    """The options that the user gave, so that the rest keep the library's defaults."""
    return {name: value for name, value in values.items() if value is not False and value not in (None, ())}


def option_group(into: str, make: Callable[..., object], *options: Decorator) -> Decorator:
    """Several options, whose values go to `make` (if the user gave them) and its result to the function."""

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def gathering(**values: Any) -> Any:
            value = make(**given({name: values.pop(name) for name in names}))
            return function(**values, **{into: value})

        for option in reversed(options):
            gathering = option(gathering)  # type: ignore[assignment]
        names = [param.name for param in gathering.__click_params__[-len(options) :]]  # type: ignore[attr-defined]
        return gathering

    return decorate


def _number(name: str, help: str, default: int | None = None) -> Decorator:
    shown = "" if default is None else f"  [default: {default:,}]"
    return click.option(name, type=POSITIVE, metavar="N", help=help + shown)


loading_options = option_group(
    "loader",
    lambda timeout=None, **options: Loader(options, timeout),
    click.option("--start", type=TEXT, metavar="CATEGORY", help="The category of a whole sentence."),
    click.option("--notation", metavar="NAME", help="The notation, named as its file extension is."),
    click.option("--lexicon", "lexicons", type=FILE, multiple=True, help="A lexicon file. May be repeated."),
    click.option("--chars", is_flag=True, help="Split the input into characters."),
    click.option("--codes", is_flag=True, help="As --chars, but variables get character codes."),
    click.option("--encoding", metavar="NAME", help="The encoding of the files.  [default: detected]"),
    click.option("--timeout", type=_Seconds(), help="Stop after this long, loading included."),
    _number("--max-file-size", "Limit on the bytes in a file.", MAX_FILE_SIZE),
    _number("--max-nesting", "Limit on nesting in a grammar's text.", DEFAULT_MAX_NESTING),
    _number("--max-rules", "Limit on the rules that a grammar expands to.", DEFAULT_MAX_RULES),
)

search_options = option_group(
    "settings",
    Settings,
    click.option(
        "--solver",
        type=click.Choice(["auto", *solver_names()]),
        help="The back end.  [default: auto]",
    ),
    click.option(
        "--presolve",
        type=click.Choice(["auto", "full", "spans"]),
        help="What is propagated before solving.  [default: auto]",
    ),
    _number("--max-steps", "Bound on the steps of a gapping derivation."),
    _number("--max-depth", "Bound on a category's recurring over the same words.", _DEFAULTS.max_depth),
    _number("--max-goal-steps", "Bound on the steps of one goal.", _DEFAULTS.max_goal_steps),
    _number("--max-words", "Limit on the length of a sentence.", _DEFAULTS.max_words),
    _number("--max-model", "Limit on the size of the model.", _DEFAULTS.max_model),
)


def keywords(settings: Settings) -> dict[str, Any]:
    """Settings as the keyword arguments that the methods of `Grammar` take."""
    return {each.name: getattr(settings, each.name) for each in fields(settings)}


class Workers(NamedTuple):
    jobs: int = 1
    scheduler: str | None = None


batch_options = option_group(
    "workers",
    Workers,
    click.option("--jobs", "-j", type=POSITIVE, metavar="N", help="Work on N sentences at once."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
)

output_option = click.option("--output", "-o", type=FILE, help="Write the result to this file.")
stats_option = click.option("--stats", is_flag=True, help="Report sizes and times on standard error.")
trace_option = click.option("--trace", is_flag=True, help="Report what grounding builds and discards.")
exact_option = click.option("--exact", is_flag=True, help="Do not forgive case and punctuation.")
predict_option = click.option("--predict", is_flag=True, help="Propose entries for unknown words.")
resolve_option = click.option(
    "--resolve", is_flag=True, help="Only the parse that ANTLR, Bison or Lark picks."
)
where_option = click.option(
    "--where", type=TEXT, multiple=True, metavar="CONSTRAINT", help="Keep the parses that satisfy this."
)


def limit_option(help: str) -> Decorator:
    return click.option("--limit", type=POSITIVE, metavar="N", help=help)


def format_option(*choices: str) -> Decorator:
    """`--format`, whose default is the first choice."""
    return click.option("--format", "-f", type=click.Choice(choices), default=choices[0], show_default=True)
