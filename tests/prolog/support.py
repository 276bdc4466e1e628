import shutil
import subprocess

import pytest

from csparse.errors import Source
from csparse.prolog import Operators, read_term, read_terms, write_term
from csparse.prolog.goals import Machine
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.program import Clause, Program
from encoders.budget import Budget

needs_swipl = pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
OPERATORS = ((700, "xfx", "#= #\\= #< #> #=< #>= in ins"), (450, "xfx", ".."))


def program_of(text):
    program = Program()
    for read in read_terms(Source("test.pl", text), Operators(*OPERATORS)):
        head, body = read.term.args if indicator_of(read.term) == (":-", 2) else (read.term, "true")
        program.clauses.setdefault(indicator_of(head), []).append(Clause(head, body, read.location))
    return program


def goal_of(text):
    return read_term(Source("goal", text), Operators(*OPERATORS))


def answers(goal, program="", final=False, max_steps=20_000):
    """The value of X in each solution, followed by the names of the goals that still wait."""
    read, trail, found = goal_of(goal), [], []
    machine = Machine(program_of(program) if isinstance(program, str) else program, Budget(), max_steps)
    for waiting in machine.solve([read.term], trail, final):
        value = write_term(read.variables.get("X", "yes"), spaces=False, name_of=lambda _: "_")
        found.append(" ".join([value, *(f"?{each.name}" for each in waiting)]))
    assert trail == []
    return found


def run_swipl(path, goal):
    command = ["swipl", "-q", "-f", "none", "-g", goal, "-t", "halt", str(path)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, stdin=subprocess.DEVNULL)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout.splitlines()
