import itertools
import multiprocessing
import operator
import os
import signal
import socket
import time
import tracemalloc

import pytest

import csparse
from csparse.batch import Lost, count_each, parse_each, run_each
from csparse.cli.common import batching
from csparse.cli.common.sentence_grammars import SentenceGrammars
from csparse.files import read_source
from tests.cli.running import AMBIGUOUS, run, start

SENTENCES = [AMBIGUOUS + " with a dog" * 3, "saw we", "we saw the mann", "we " * 30, "we saw the man"] * 3


def square_or_die(shared, number):
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return shared / (number - 100), number * number


def test_results_keep_their_order_and_a_dead_worker_costs_one_item():
    numbers = [1, 3, 2, 3, 3, 4, 5]
    results = list(run_each(0, square_or_die, numbers, jobs=2))
    assert [number for number, _ in results] == numbers
    assert [None if isinstance(each, Lost) else each[1] for _, each in results] == [
        1,
        None,
        4,
        None,
        None,
        16,
        25,
    ]
    assert multiprocessing.active_children() == []


def test_an_exception_is_raised_in_its_turn():
    results = run_each(0, square_or_die, [1, 100, 2], jobs=2)
    assert next(results)[0] == 1
    with pytest.raises(ZeroDivisionError):
        next(results)


def test_an_endless_input_is_read_only_a_little_ahead():
    numbers = itertools.count(200)
    results = run_each(0, square_or_die, numbers, jobs=2)
    assert len(list(itertools.islice(results, 50))) == 50
    results.close()
    assert next(numbers) < 300
    assert multiprocessing.active_children() == []


def test_the_library_answers_each_sentence():
    grammar = csparse.load("telescope")
    answers = list(parse_each(grammar, SENTENCES, jobs=2, max_words=20))
    assert answers == list(parse_each(grammar, SENTENCES, max_words=20))
    assert [len(answer.parses) for answer in answers[:5]] == [42, 0, 0, 0, 1]
    assert list(answers[2].unknown_words) == ["mann"] and "--max-words" in answers[3].error
    assert [answer.count for answer in count_each(grammar, SENTENCES[:2], jobs=2)] == [42, 0]


@pytest.mark.parametrize("arguments", [["count"], ["parse"], ["parse", "--format", "json"]])
def test_jobs_change_nothing_in_the_output(arguments):
    options = [*arguments, "telescope", "--max-words", 20]
    assert run(*options, "--jobs", 3, input="\n".join(SENTENCES)) == run(*options, input="\n".join(SENTENCES))


def test_the_command_reports_a_dead_worker(monkeypatch):
    record = batching._record

    def die_on_one(write, grammars, numbered):
        if numbered[1].text == "saw we":
            os.kill(os.getpid(), signal.SIGKILL)
        return record(write, grammars, numbered)

    monkeypatch.setattr(batching, "_record", die_on_one)
    code, out, err = run("count", "telescope", "--jobs", 2, input=f"{AMBIGUOUS}\nsaw we\n{AMBIGUOUS}\n")
    assert (code, out, err) == (3, "2\nat least 0\n2\n", "<stdin>:2: incomplete: its worker died (Killed)\n")


def test_each_sentence_has_its_own_time(tmp_path):
    (tmp_path / "g.cfg").write_text("T -> T T | 'o'")
    options = ["--jobs", 2, "--timeout", 1, "--max-model", 10**10]
    code, out, _ = run("count", tmp_path / "g.cfg", *options, input="o " * 3000 + "\no o o\n")
    assert (code, out) == (3, "at least 0\n2\n")


@pytest.mark.parametrize("format", ["text", "json"])
def test_explain_says_the_same_with_several_jobs(format):
    lines = f"{AMBIGUOUS}\n".encode() + b"\x81\nwe saw the man\n"
    one, two = (run("explain", "telescope", "-f", format, "--jobs", jobs, input=lines) for jobs in (1, 2))
    assert one == two
    assert (one.code, "<stdin>:2: error" in one.err, "VP over" in one.out) == (2, True, True)


@pytest.fixture
def analysed(tmp_path):
    """A grammar and an input in which the same word has other analyses in each sentence."""
    (tmp_path / "g.grm").write_text("Rule S -> N V\nRule S -> V_1 V_2\n")
    first = ["\\a < N can >\n\\cat N", "\\a %2%< N can >%< V can >%\n\\cat %2%N%V%", "\\a < A can >\n\\cat A"]
    rest = "\n\\w can\n\n\\a < V rust >\n\\cat V\n\\w rust\n\\n .\n\n"
    (tmp_path / "in.ana").write_text("\\id a heading\n\n" + "".join(word + rest for word in first * 3))
    return tmp_path / "g.grm", tmp_path / "in.ana"


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_analysed_sentence_keeps_its_own_lexicon(analysed, jobs):
    grammar, text = analysed
    assert run("count", grammar, "--input", text, "--jobs", jobs)[:2] == (1, "1\n2\n0\n" * 3)
    assert run("count", grammar, "--jobs", jobs, input=text.read_text())[:2] == (1, "1\n2\n0\n" * 3)
    assert f"--lexicon {text} 'can rust'" in run("parse", grammar, "--input", text, "--jobs", jobs).err


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("sound", "damaged"), [("%2%N%V%", "%3%N%V%"), ("\\cat %2%N%V%", "")])
def test_a_malformed_analysis_costs_only_its_sentence(analysed, jobs, sound, damaged):
    grammar, text = analysed
    text.write_text(text.read_text().replace(sound, damaged, 1))
    code, out, err = run("count", grammar, "--input", text, "--jobs", jobs)
    assert (code, out) == (2, "1\nerror\n0\n" + "1\n2\n0\n" * 2)
    assert f"sentence 2: error: {text}:1" in err
    assert run("count", grammar, "can rust", "--lexicon", text).code == 2
    with pytest.raises(csparse.GrammarError):
        list(csparse.load(grammar).sentences_in(text))


def test_a_worker_can_go_back_to_an_earlier_analysed_sentence(analysed):
    grammars = SentenceGrammars(csparse.load(analysed[0]), read_source(analysed[1]))
    assert [grammars.grammar_for(index).count("can rust").count for index in (4, 2, 2, 0)] == [2, 0, 0, 1]


def test_a_notation_with_analysed_input_still_streams_plain_sentences():
    with start("count", "orchard", "--jobs", 2) as process:
        print("wug", file=process.stdin, flush=True)
        assert process.stdout.readline() == "0\n"


def test_memory_does_not_grow_with_the_corpus():
    def peak(times):
        tracemalloc.start()
        total = sum(len(made) for _, made in run_each(" " * 10_000, operator.mul, [1] * times, jobs=2))
        try:
            return total, tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    (_, small), (total, large) = peak(100), peak(1000)
    assert total == 10_000_000 and large < small + 1_000_000


@pytest.fixture(scope="module")
def scheduler():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 1,
        "threads_per_worker": 2,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    # Without Dask's own retries, a deadly sentence costs two new workers and not eight.
    retries = pytest.importorskip("dask").config.set({"distributed.scheduler.allowed-failures": 0})
    with retries, distributed.LocalCluster(**options) as cluster:
        yield cluster.scheduler_address


def test_a_dask_cluster_gives_the_same_output(scheduler):
    options = ["parse", "telescope", "--max-words", 20, "--format", "json"]
    assert run(*options, "--scheduler", scheduler, input="\n".join(SENTENCES)) == run(
        *options, input="\n".join(SENTENCES)
    )
    assert run("test", "concord", "--scheduler", scheduler) == run("test", "concord")


def test_dask_workers_do_not_need_the_grammar_file(scheduler, tmp_path):
    (tmp_path / "g.fcfg").write_text("S -> W[N=?n] W[N=?n]\nW[N=a] -> 'a'\nW[N=b] -> 'b'")
    grammar = csparse.load(tmp_path / "g.fcfg")
    (tmp_path / "g.fcfg").unlink()
    assert [each.count for each in count_each(grammar, ["a a", "a b", "b b"], scheduler=scheduler)] == [
        1,
        0,
        1,
    ]


def test_dask_workers_find_the_lexicon_of_an_analysed_sentence(scheduler, analysed):
    assert run("count", analysed[0], "--input", analysed[1], "--scheduler", scheduler).out == "1\n2\n0\n" * 3


def test_a_dask_worker_without_csparse_is_told_what_to_install(scheduler):
    hide = "import sys; sys.modules['csparse.batch.cluster'] = None"
    with pytest.importorskip("distributed").Client(scheduler, set_as_default=False) as client:
        client.run(exec, hide, {})
        try:
            code, out, err = run("count", "telescope", "--scheduler", scheduler, input="we saw\n")
        finally:
            client.run(exec, "import sys; del sys.modules['csparse.batch.cluster']", {})
    assert (code, out) == (2, "")
    assert f"install csparse {csparse.__version__} on every worker" in err


def test_a_dead_dask_worker_costs_only_the_sentence_that_killed_it(scheduler):
    def task(shared, number):
        # Both of the worker's threads are busy when it dies, and it has had time to finish starting.
        time.sleep(2.5 if number == 1 else 2.8 if number == 0 else 0)
        if number == 1:
            os.kill(os.getpid(), signal.SIGKILL)
        return number

    results = [result for _, result in run_each(None, task, range(4), scheduler=scheduler)]
    assert results == [0, Lost("its worker died"), 2, 3]


def test_a_cluster_without_workers_is_not_waited_for(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("csparse.batch.cluster._SECONDS_BETWEEN_CHECKS", 0.1)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        code, _, err = run("count", "telescope", "--scheduler", cluster.scheduler_address, input="we\n")
    assert (code, "has no workers" in err) == (2, True)


def test_a_scheduler_that_does_not_answer_is_a_usage_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("csparse.batch.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        code, _, err = run("count", "telescope", "--scheduler", address, input="we\n")
    assert (code, "cannot reach a Dask scheduler" in err) == (2, True)


def test_a_deep_tree_comes_back_from_a_worker():
    grammar = csparse.loads("S -> 'a' S | 'a'", "cfg")
    (answer,) = parse_each(grammar, [["a"] * 3000], jobs=2, convert=csparse.Parse.to_dict)
    node, depth = answer.parses[0], 0
    while "children" in node:
        node, depth = node["children"][-1], depth + 1
    assert (depth, node["position"]) == (3000, 2999)
