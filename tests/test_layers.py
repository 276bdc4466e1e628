"""Imports run one way."""

import ast

from tests.support import ROOT

# Each layer may import those before it. The longest name that fits a module decides.
LAYERS = [
    "encoders",
    "csparse.errors csparse.settings csparse.files csparse.detection csparse.trees csparse.graph_order",
    "csparse.grammar",
    "csparse.prolog",
    "csparse.prolog.goals csparse.grammar.descriptions csparse.grammar.metarules csparse.grammar.analysis",
    "csparse.notations csparse.loading",
    "csparse.ground",
    "csparse.engine.decoding",
    "csparse.queries",
    "csparse.display csparse.export",
    "csparse",
    "csparse.batch",
    "csparse.cli csparse.__main__",
]
# A result shows itself through `str()` and the like, with an import inside that method.
SHOW_THEMSELVES = {"csparse.trees", "csparse.queries.reports", "csparse.queries.explain.results"}


def layer(module):
    fitting = [
        (len(name), number)
        for number, names in enumerate(LAYERS)
        for name in names.split()
        if f"{module}.".startswith(f"{name}.")
    ]
    return max(fitting)[1] if fitting else -1


def imported(node):
    """The modules that some code imports when it runs."""
    if isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test):
        return
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from imported(child)


IMPORTS = [
    (".".join(path.relative_to(ROOT).with_suffix("").parts), target)
    for package in ("csparse", "encoders")
    for path in (ROOT / package).rglob("*.py")
    for target in imported(ast.parse(path.read_text(encoding="utf-8")))
]


def test_no_module_imports_a_later_layer():
    upwards = [(module, target) for module, target in IMPORTS if layer(target) > layer(module)]
    assert {module for module, _ in upwards} == SHOW_THEMSELVES, upwards
    assert all(target.startswith("csparse.display.") for _, target in upwards)


def test_the_engine_knows_no_notation():
    engine = ("csparse.ground", "csparse.engine.decoding", "csparse.queries", "csparse.display")
    users = {module for module, target in IMPORTS if target.startswith("csparse.notations")}
    assert "csparse.loading" in users
    assert [module for module in users if module.startswith(engine)] == []


def test_only_a_back_end_imports_a_solver():
    solvers = ("z3", "ortools", "constraint", "pysat")
    users = {module for module, target in IMPORTS if target.partition(".")[0] in solvers}
    assert {module.rpartition(".")[0] for module in users} == {"encoders.backends"}
