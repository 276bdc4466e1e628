"""csparse leaves the host program's interpreter as it found it."""

import gc
import os
import signal
import subprocess
import sys
import threading

import pytest

import csparse
from csparse.interpreter import building, recursing

SENTENCE = "we saw the man with a telescope"


def settings():
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [])
    return (
        sys.getrecursionlimit(),
        gc.isenabled(),
        gc.get_threshold(),
        signal.getsignal(signal.SIGINT),
        blocked,
    )


def depth(levels):
    return levels and 1 + depth(levels - 1)


@pytest.mark.parametrize(
    "call",
    [
        lambda grammar: next(grammar.parse(SENTENCE)).to_dict(),
        lambda grammar: grammar.count(SENTENCE),
        lambda grammar: str(grammar.explain("we the man")),
        lambda grammar: next(grammar.generate()),
        lambda grammar: grammar.ambiguity(solver="cadical"),
        lambda grammar: grammar.export("prolog"),
    ],
)
def test_a_call_changes_no_setting(call):
    before = settings()
    grammar = csparse.load("telescope")
    assert settings() == before
    call(grammar)
    assert settings() == before
    with pytest.raises(csparse.LimitError):
        grammar.count(SENTENCE, max_words=1)
    assert settings() == before


def test_blocks_nest_and_a_collector_that_was_off_stays_off():
    before = settings()
    with recursing():
        with building(), building(), recursing():
            assert not gc.isenabled()
        assert (gc.isenabled(), depth(50_000)) == (True, 50_000)
    assert settings() == before
    gc.disable()
    try:
        assert building()(depth)(50_000) == 50_000
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_the_last_thread_to_leave_puts_the_settings_back_and_a_fork_does_not_wait_for_it():
    before = settings()
    entered, released, depths = threading.Event(), threading.Event(), []

    def work():
        with building():
            entered.set()
            released.wait()
            depths.append(depth(50_000))

    thread = threading.Thread(target=work)
    with building():
        thread.start()
        entered.wait()
    if not (child := os.fork()):
        os._exit(settings() != before)
    released.set()
    thread.join()
    assert (depths, settings(), os.waitpid(child, 0)[1]) == ([50_000], before, 0)


def test_a_block_whose_end_was_interrupted_still_puts_them_back():
    before = settings()
    block = building()
    block.__enter__()
    assert settings() != before
    del block
    assert settings() == before


def test_a_limit_that_the_host_sets_meanwhile_stays():
    before = sys.getrecursionlimit()
    try:
        with building():
            sys.setrecursionlimit(4321)
        assert sys.getrecursionlimit() == 4321
    finally:
        sys.setrecursionlimit(before)


def test_ctrl_c_in_cadical_goes_to_the_hosts_handler_every_time():
    program = """
import os, signal, subprocess
heard = []
signal.signal(signal.SIGINT, lambda *_: heard.append(1))
from encoders.backends import backend
from encoders.budget import Budget, Stopped
from encoders.model import Model
model = Model()
holes = [[model.boolean("in") for _ in range(12)] for _ in range(13)]
for number, pigeon in enumerate(holes):
    model.require(*pigeon)
    for other in holes[:number]:
        for mine, theirs in zip(pigeon, other):
            model.require(-mine, -theirs)
cadical = backend("cadical")
for _ in range(2):
    presser = subprocess.Popen(f"sleep 0.2; kill -INT {os.getpid()}", shell=True)
    while presser.poll() is None:
        try:
            cadical(model, Budget(0.3)).solve()
        except Stopped:
            pass
print(len(heard), signal.pthread_sigmask(signal.SIG_BLOCK, []))
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).stdout == b"2 set()\n"


@pytest.mark.parametrize("name", ["encoders.py", "encoders/__init__.py"])
def test_a_users_module_called_encoders_is_named_and_not_run(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("print('ran')")
    done = subprocess.run(
        [sys.executable, "-c", "import csparse"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == ""
    assert f"{name} hides" in done.stderr.splitlines()[-1]
