"""The census that refuses a large chart early must agree with the chart itself."""

import pytest
from hypothesis import given, settings

import csparse
from csparse.engine.propagation import automaton_for
from csparse.engine.task import Task
from csparse.ground.earley.census import Census
from csparse.ground.earley.chart import Chart
from csparse.ground.earley.positions import Positions
from csparse.input.lattice import Lattice
from csparse.settings import Settings
from encoders.budget import Budget
from tests.oracles.context_free import as_text, grammars, strings

DENSE = {
    "cfg": "T -> T T | 'o'",
    "fcfg": "T[N=?n] -> T[N=?n] T\nT[N=a] -> 'o'\nT[N=b] -> 'o' 'o'",
    "pl": "t(X) --> t(X), e, t(_).\nt(a) --> [o], !.\ne --> [] ; [o].",
}


def size(kind, grammar, tokens):
    core, budget = grammar.core, Budget()
    lattice = Lattice.of_words(tokens, core.dialect)
    chart = kind(automaton_for(Task(core, lattice, Settings(), budget)), Positions(lattice), budget)
    chart.fill()
    return chart.size


@settings(max_examples=60)
@given(grammars())
def test_a_census_has_the_size_of_the_chart(rules):
    grammar = csparse.loads(as_text(rules), "cfg")
    for tokens in [*strings(4)[::5], ["a"] * 50, ["a", "b"] * 25]:
        assert size(Census, grammar, tokens) == size(Chart, grammar, tokens)


@pytest.mark.parametrize("notation", DENSE)
def test_a_census_has_that_size_with_values_too(notation):
    grammar = csparse.loads(DENSE[notation], notation)
    assert size(Census, grammar, ["o"] * 30) == size(Chart, grammar, ["o"] * 30)


@pytest.mark.parametrize("notation", ["cfg", "fcfg"])
def test_a_dense_chart_is_refused_long_before_it_is_built(notation, monkeypatch):
    charts = []
    fill = Chart.fill
    monkeypatch.setattr(Chart, "fill", lambda chart, *watch: charts.append(chart) or fill(chart, *watch))
    with pytest.raises(csparse.LimitError, match="--max-model"):
        csparse.loads(DENSE[notation], notation).count(["o"] * 5000, max_model=1_000_000)
    chart, census = charts
    assert chart.size < 100_000 < 1_000_000 < census.size


def test_an_input_that_is_dense_only_at_first_is_not_refused():
    grammar = csparse.loads("S -> T | S 'x'\n" + DENSE["cfg"], "cfg")
    tokens = ["o"] * 60 + ["x"] * 500
    exactly = size(Chart, grammar, tokens)
    assert grammar.count(tokens, max_model=exactly).count == grammar.count(tokens[:60]).count
    with pytest.raises(csparse.LimitError):
        grammar.count(tokens, max_model=exactly - 1)
