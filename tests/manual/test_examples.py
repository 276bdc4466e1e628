"""The examples in the README and the manual are run as they are printed."""

import os
import re
import shlex
import subprocess
import sys

import pytest

from csparse.cli import main
from tests.cli.running import run
from tests.manual.pages import PAGES, name_of
from tests.support import ROOT


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def pages_with(language):
    return [pytest.param(page, id=name_of(page)) for page in PAGES if blocks(page, language)]


def matches(expected, actual):
    """A line of `...` stands for any lines. Spaces at line ends and blank lines at the end do not count."""
    lines = [line.rstrip() for line in expected.rstrip().splitlines()]
    pattern = "".join("(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in lines)
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in actual.rstrip().splitlines()))


def output_of(command):
    """Only a line that needs a shell gets one, since a new process has to import its solver again."""
    unquoted = re.sub(r"""'[^']*'|"[^"]*\"""", "", command)
    if command.startswith("csparse ") and not re.search(r"[|<>;&$`\\]", unquoted):
        ran = run(*shlex.split(command, comments=True)[1:])
        return ran.out, ran.err
    script = f'csparse() {{ {shlex.quote(sys.executable)} -m csparse "$@"; }}\n{command}'
    environment = os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        ["sh", "-c", script], capture_output=True, encoding="utf-8", env=environment, input=""
    )
    return done.stdout, done.stderr


@pytest.fixture(autouse=True)
def like_the_root(tmp_path, monkeypatch):
    """Paths under grammars/ work, and files that an example writes stay out of the checkout."""
    (tmp_path / "grammars").symlink_to(ROOT / "grammars")
    monkeypatch.chdir(tmp_path)


def test_dots_match_any_lines_and_nothing_else_is_loose():
    assert matches("a\n...\nd\n", "a\nb\nc\nd\n")
    assert not matches("a\n...\nd\n", "a\nb\n")
    assert not matches("a\n", "a\nb\n")
    assert not matches("", "a\n")


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_print_what_the_page_shows(page):
    for block in blocks(page, "console"):
        before, *examples = re.split(r"^\$ ", block, flags=re.MULTILINE)
        assert not before
        for example in examples:
            command, expected = re.split(r"(?<!\\)\n", example, maxsplit=1)
            out, err = output_of(command)
            assert matches(expected, out), f"$ {command}\n{out}{err}"
            assert not re.search("Traceback|internal error|^Usage: ", err, re.MULTILINE), (
                f"$ {command}\n{err}"
            )


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page):
    names = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


def long_options():
    commands = [main.get_command(None, name) for name in main.list_commands(None)]
    return {
        name: each for command in commands for each in command.params for name in each.opts if "--" in name
    }


def test_every_option_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in long_options() if not re.search(rf"{name}(?![\w-])", manual)] == []


def test_the_page_on_limits_has_every_limit_with_its_default():
    rows = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8").splitlines()
    for name, option in long_options().items():
        if name.startswith("--max-"):
            [row] = [row for row in rows if row.startswith(f"| `{name}` |")]
            default = re.search(r"default: ([\d,]{3,})", option.help)
            assert default is None or f"| {default[1]} |" in row
