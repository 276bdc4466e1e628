"""Programs and pickles that were made for format version 1 keep working."""

import json
import pickle
from pathlib import Path

import pytest

from tests.released import interface

RECORD = Path(__file__).with_name("version_1")


def recorded(part):
    return json.loads((RECORD / f"{part}.json").read_text(encoding="utf-8"))


def test_every_public_name_takes_the_arguments_that_it_took():
    names = interface.public_names()
    for name, before in recorded("names").items():
        assert name in names
        if before is not None:
            assert_compatible(name, before, names[name])


def assert_compatible(function, before, now):
    def positional(parameters):
        return [name for name, kind, _ in parameters if kind == "POSITIONAL_OR_KEYWORD"]

    def required(parameters):
        return {name for name, kind, needed in parameters if needed and not kind.startswith("VAR")}

    assert positional(now)[: len(positional(before))] == positional(before), function
    assert {name for name, *_ in before} <= {name for name, *_ in now}, function
    assert required(now) <= required(before), function


@pytest.mark.parametrize("part", ["keywords", "flags"])
def test_every_option_is_still_taken(part):
    now = getattr(interface, part)()
    for owner, options in recorded(part).items():
        assert set(options) <= set(now[owner]), owner


@pytest.mark.parametrize("run", recorded("json"))
def test_json_keeps_its_keys_and_the_command_its_exit_code(run):
    before, now = recorded("json")[run], interface.json_run(interface.JSON_RUNS[run])
    assert now["exit"] == before["exit"]
    assert before["keys"]
    assert set(before["keys"]) <= set(now["keys"])


@pytest.mark.parametrize(
    ("name", "sentence", "count"),
    [("text", "n + n + n", 2), ("included", "dogs bark", 1), ("options", "aab", 1)],
)
def test_a_pickled_grammar_opens_without_its_files(name, sentence, count):
    grammar = pickle.loads((RECORD / f"{name}.pickle").read_bytes())
    assert grammar.count(sentence).count == count
    assert pickle.loads(pickle.dumps(grammar)).count(sentence).count == count


def test_pickled_parses_and_reports_open_whole():
    stored = pickle.loads((RECORD / "results.pickle").read_bytes())
    assert [str(result) for result, _ in stored] == [text for _, text in stored]
    assert stored[1][0].to_dict()["children"][0]["features"]["CASE"] == "nom"
