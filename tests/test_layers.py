"""Imports run one way."""

import ast
from graphlib import TopologicalSorter

from tests.support import ROOT

# Each layer may import those before it. The longest name that fits a module decides.
LAYERS = [
    "encoders",
    "csparse.errors csparse.settings csparse.files csparse.detection csparse.graph_order csparse.wording"
    " csparse.interpreter csparse.renderers csparse.memo csparse.migrations csparse.shadowing csparse.trees",
    "csparse.terms",
    "csparse.prolog",
    "csparse.grammar",
    "csparse.input",
    "csparse.notations csparse.loading",
    "csparse.ground",
    "csparse.engine",
    "csparse.queries",
    "csparse.display csparse.export",
    "csparse",
    "csparse.batch",
    "csparse.cli csparse.__main__",
]


def layer(module):
    fitting = [
        (len(name), number)
        for number, names in enumerate(LAYERS)
        for name in names.split()
        if f"{module}.".startswith(f"{name}.")
    ]
    return max(fitting)[1] if fitting else -1


def imported(node):
    """The names that some code imports when it runs."""
    if isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test):
        return
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from imported(child)


MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for package in ("csparse", "encoders")
    for path in (ROOT / package).rglob("*.py")
}
IMPORTS = [(module, target) for module, tree in MODULES.items() for target in imported(tree)]


def users_of(*prefixes):
    return {module for module, target in IMPORTS if target.startswith(prefixes)}


def test_no_module_imports_a_later_layer():
    assert [(module, target) for module, target in IMPORTS if layer(target) > layer(module)] == []


def test_imports_have_no_cycle():
    def module_of(name):
        return name if name in MODULES else name.rpartition(".")[0]

    graph = {
        module: {module_of(name) for name in imported(tree)} - {module} for module, tree in MODULES.items()
    }
    assert set(TopologicalSorter(graph).static_order()) >= MODULES.keys()


def test_only_loading_imports_the_notations():
    outside = {
        module for module in users_of("csparse.notations") if not module.startswith("csparse.notations")
    }
    assert outside == {"csparse.loading"}


def test_only_the_engine_talks_to_a_solver():
    users = users_of("encoders.search", "encoders.backends.open_solver")
    assert {module for module in users if not module.startswith(("encoders.", "csparse.engine."))} == set()
    assert users_of("encoders.backends.open_solver") == {"encoders.search"}


def test_no_query_asks_what_kind_of_problem_it_holds():
    queries = [tree for module, tree in MODULES.items() if module.startswith("csparse.queries")]
    calls = [ast.unparse(node) for tree in queries for node in ast.walk(tree) if isinstance(node, ast.Call)]
    kinds = ("Forest)", "Rewriting)", "Paths)")
    assert [call for call in calls if call.startswith("isinstance(") and call.endswith(kinds)] == []


def test_only_a_back_end_imports_a_solver():
    solvers = ("z3", "ortools", "constraint", "pysat")
    users = {module for module, target in IMPORTS if target.partition(".")[0] in solvers}
    assert {module.rpartition(".")[0] for module in users} == {"encoders.backends"}
