"""What a program can rely on, as plain data. Run at a release, this module writes that release's record."""

import inspect
import json
import subprocess
import sys

import click

import csparse
import csparse.batch
from csparse.cli import main

SENTENCE = "we saw the man with a telescope"
JSON_RUNS = {
    "parse": ["parse", "telescope", SENTENCE, "--stats"],
    "parse limited": ["parse", "telescope", SENTENCE, "--limit", "1"],
    "parse unknown": ["parse", "telescope", "we sow"],
    "parse features": ["parse", "binary", "101.01"],
    "parse gaps": ["parse", "abc", "a b c"],
    "count": ["count", "telescope", SENTENCE],
    "explain choices": ["explain", "telescope", SENTENCE],
    "explain rejected": ["explain", "telescope", "we the man"],
    "generate": ["generate", "telescope", "--limit", "2"],
    "check": ["check", "telescope"],
    "ambiguity": ["ambiguity", "telescope"],
    "compare": ["compare", "telescope", "telescope", "--max-length", "2"],
    "test": ["test", "telescope"],
}


def parameters(function):
    """Each parameter's name, kind, and whether it is required."""
    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, each.default is each.empty] for each in found]


def public_names():
    """Every public function, class and member, with the parameters of those that can be called."""
    found = {}
    for module in (csparse, csparse.batch):
        for name in module.__all__:
            value = getattr(module, name)
            path = f"{module.__name__}.{name}"
            found[path] = parameters(value) if inspect.isfunction(value) else None
            if inspect.isclass(value):
                found |= _members(path, value)
    return found


def _members(path, cls):
    found = {}
    for name in [*dir(cls), *getattr(cls, "__dataclass_fields__", ())]:
        if not name.startswith("_") and not hasattr(Exception, name):
            member = getattr(cls, name, None)
            found[f"{path}.{name}"] = parameters(member) if inspect.isfunction(member) else None
    return found


def keywords():
    return {
        "load": sorted(csparse.api.LoadOptions.__annotations__),
        "search": sorted(csparse.api.SearchOptions.__annotations__),
    }


def flags():
    """For each command, its options and the choices that they take."""
    context = click.Context(main)
    found = {}
    for name in main.list_commands(context):
        options = [each for each in main.get_command(context, name).params if isinstance(each, click.Option)]
        spellings = [flag for option in options for flag in option.opts]
        choices = [
            f"{each.opts[0]}={choice}" for each in options for choice in getattr(each.type, "choices", ())
        ]
        found[name] = sorted(spellings + choices)
    return found


def json_run(arguments):
    """The exit code of a command, and the path to each key of its JSON."""
    command = [sys.executable, "-m", "csparse", *arguments, "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True)
    keys = {path for line in done.stdout.splitlines() for path in _paths(json.loads(line), "")}
    return {"exit": done.returncode, "keys": sorted(keys)}


def _paths(value, above):
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, above)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{above}.{key}"
            # A tree's depth is no part of the format.
            yield from _paths(item, above if key == "children" else f"{above}.{key}")


if __name__ == "__main__":
    runs = {name: json_run(arguments) for name, arguments in JSON_RUNS.items()}
    record = {"names": public_names(), "keywords": keywords(), "flags": flags(), "json": runs}
    for part, entries in record.items():
        lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        with open(f"{sys.argv[1]}/{part}.json", "w", encoding="utf-8") as file:
            file.write(f"{{\n{lines}\n}}\n")
