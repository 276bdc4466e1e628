"""The entry of the pre-commit hooks: `python -m csparse.cli.common.hook COMMAND [OPTION...] GRAMMAR...`.

pre-commit names all changed files in one call, and a command takes one grammar.
"""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Sequence

from csparse.loading import names_a_notation

_OPTIONS_WITH_A_GRAMMAR = ("--lexicon",)


def run(arguments: Sequence[str]) -> int:
    """The highest exit code. The grammars are the last arguments, as far back as they have a notation's extension."""
    command = list(arguments)
    grammars = [command.pop()] if len(command) > 1 else []
    while len(command) > 1 and command[-2] not in _OPTIONS_WITH_A_GRAMMAR:
        if command[-1].startswith("-") or not names_a_notation(command[-1]):
            break
        grammars.insert(0, command.pop())
    codes = [0]
    for grammar in grammars:
        print(f"== {grammar}", flush=True)
        codes.append(abs(subprocess.call([sys.executable, "-m", "csparse", *command, "--", grammar])))
    return max(codes)


if __name__ == "__main__":
    sys.exit(run(sys.argv[1:]))
