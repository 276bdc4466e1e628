import fcntl
import os
import pty
import select
import termios

import click
from prompt_toolkit.document import Document

from csparse.cli import main
from csparse.cli.interactive.prompt import ShellCompleter
from csparse.cli.interactive.session import Session
from tests.cli.running import AMBIGUOUS, run, start


def shell(*lines, arguments=("telescope", "--format", "bracket")):
    return run("shell", *arguments, input="\n".join(lines) + "\n")


def test_sentences_parse_and_commands_take_the_last_one():
    code, out, _ = shell(AMBIGUOUS, ":count", ":count we saw the man", "count saw we", "quit", AMBIGUOUS)
    assert (code, [line[:2] for line in out.splitlines()]) == (0, ["(S", "(S", "2", "1", "0"])


def test_one_parse_or_all():
    out = shell(":one", AMBIGUOUS, ":count", ":all", ":parse", "+oneparse.", AMBIGUOUS).out
    assert [line[:2] for line in out.splitlines()] == ["(S", "2", "(S", "(S", "(S"]


def test_flags_stay_until_cleared():
    _, out, err = shell(":set start NP", "the man", ":flags", ":clear", ":flags", "the man")
    assert out.startswith("(NP (Det the) (N man))\n")
    assert (out.count("start"), out.count("telescope")) == (1, 1)
    assert "no grammar yet" in err


def test_mistakes_do_not_end_the_shell():
    lines = [
        ":cont",
        ":set solver none",
        ":set solvr z3",
        ":parse --nonsense",
        ":input absent",
        ":output no/where",
    ]
    code, out, err = shell(*lines, ":load absent.cfg", ":load telescope", ":count we saw the man")
    assert (code, out, err.count("error:")) == (0, "1\n", 7)
    assert "did you mean :count?" in err and "did you mean solver?" in err


def test_a_mistyped_name_does_not_lose_the_grammar():
    assert shell(":load absent.cfg", ":load telescop", ":count we saw the man").out == "1\n"


def test_commands_may_end_in_a_full_stop_as_in_figg():
    out = shell("flags.", "clear.", ":flags.").out
    assert [line.split()[1] for line in out.splitlines() if line.startswith("grammar")] == [
        "telescope",
        "none",
    ]


def test_one_parse_does_not_mean_one_sentence():
    assert len(shell(":one", ":generate --max-length 2").out.splitlines()) > 1


def test_explain_takes_the_sentence_that_failed():
    _, out, err = shell("saw we", ":explain")
    assert ":explain says why" in err and out == run("explain", "telescope", "saw we").out


def test_a_file_name_may_begin_at_home(write, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    write("g.cfg", "S -> 'a'")
    assert shell(":load ~/g.cfg", ":output ~/out.txt", ":translation").out == ""
    assert (tmp_path / "out.txt").read_text() == "S -> 'a'\n"


def test_input_and_output_files(write):
    write("in.txt", "we saw the man\n")
    target = write("out.txt", "before\n")
    out = shell(":output out.txt", ":input in.txt", f":count {AMBIGUOUS}", ":close", ":count").out
    assert (out, [line[:2] for line in target.read_text().splitlines()]) == ("2\n", ["be", "(S", "2"])


def test_the_translation_is_the_lowered_rules(write):
    out = shell(":translation", arguments=[write("g.cfg", "S -> 'a' | S S")]).out
    assert out == "S -> 'a'\nS -> S S\n"


def test_words_may_hold_apostrophes_and_be_named_like_commands(write):
    grammar = write("g.cfg", """S -> "don't" 'quit' | 'quit' | '-s'""")
    out = shell("quit", ":count don't quit", "-s", arguments=[grammar, "--format", "bracket"]).out
    assert out == "(S quit)\n1\n(S -s)\n"


def test_help_lists_every_command():
    out = shell(":help", ":help count").out
    assert all(f":{name} " in out for name in main.list_commands(None) if name != "shell")
    assert "--solver" in out


def test_the_grammar_is_reloaded_when_its_file_changes(write):
    with start("shell", write("g.cfg", "S -> 'a'")) as process:

        def count(sentence):
            print(f":count {sentence}", file=process.stdin, flush=True)
            return process.stdout.readline()

        assert (count("a"), count("a a")) == ("1\n", "0\n")
        write("g.cfg", "S -> 'a' | S S")
        assert (count("a a"), count("a a a")) == ("1\n", "2\n")
        assert process.communicate()[1].count("\nreloaded ") == 1


def test_completion(write):
    write("sentences.txt", "")
    with click.Context(main) as root, click.Context(main.get_command(root, "shell"), root) as ctx:
        session = Session(ctx)
        session.load("telescope")

        def complete(text):
            return [each.text for each in ShellCompleter(session).get_completions(Document(text), None)]

        assert (
            complete("we saw the tel") == complete(":count tel") == complete(":load teles") == ["telescope"]
        )
        assert complete(":cou") == [":count"]
        assert complete(":parse --sol") == ["--solver"]
        assert complete(":parse --solver z") == complete(":set solver z") == ["z3"]
        assert complete(":input sen") == ["sentences.txt"]


class Terminal:
    def __init__(self, descriptor):
        self._descriptor = descriptor

    def type(self, keys, then):
        os.write(self._descriptor, keys.encode())
        shown = b""
        while then.encode() not in shown:
            assert select.select([self._descriptor], [], [], 60)[0], shown
            shown = shown[-1000:] + os.read(self._descriptor, 1 << 16)


def test_a_terminal_has_completion_history_and_ctrl_c(write, tmp_path):
    ours, theirs = pty.openpty()
    settings = {"XDG_STATE_HOME": str(tmp_path), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    options = {
        **dict.fromkeys(("stdin", "stdout", "stderr"), theirs),
        "env": os.environ | settings,
        # Only a process's own terminal turns Ctrl-C into a signal.
        "start_new_session": True,
        "preexec_fn": lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
    }
    terminal, prompt = Terminal(ours), "\x1b[?2004h"
    with start("shell", write("g.cfg", "T -> T T | 'o' | 'telescope'"), **options) as process:
        os.close(theirs)
        try:
            terminal.type("", then=prompt)
            terminal.type("o o teles\t", then="cope")
            terminal.type("\r", then="2 parses")
            terminal.type("o " * 25 + "\r", then="Parse 3")
            terminal.type("\x03", then="interrupted")
            terminal.type(":count o o o o\r", then="reloaded")
            terminal.type(":quit\r", then=":quit")
            assert process.wait(60) == 0
        finally:
            process.kill()
    os.close(ours)
    assert "o o telescope" in (tmp_path / "csparse" / "history").read_text()


def test_rules_are_typed_as_in_figg():
    lines = ["start_symbol s.", "s --> x, y.", "x, gap(G), y --> [a], gap(G), [W], {ok(W)}.", "ok(b)."]
    code, out, err = shell(
        *lines, ":count a b", "s --> ( .", "s --> [c]", ":count a b", "clear.", "a b", arguments=()
    )
    assert (code, out.split()) == (0, ["1", "1"])
    assert err.count("error") == 3 and "full stop" in err and "no grammar yet" in err


def test_consulted_files_and_typed_rules_add_up(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.pl").write_text("s --> w, w.\nw --> [a].")
    (tmp_path / "more.pl").write_text("w --> [b].")
    lines = ["[rules].", ":count a b", "[more].", ":count a b", "w --> [c].", ":count c b", ":save all.pl"]
    assert shell(*lines, ":load rules.pl", ":count a b", arguments=()).out.split() == ["0", "1", "1", "0"]
    assert run("count", "all.pl", "c b").out == "1\n"
    assert "exists" in shell("s --> [].", ":save rules.pl", arguments=()).err
    assert (tmp_path / "rules.pl").read_text().startswith("s --> w, w.")


def test_a_rule_cannot_be_added_to_another_notation():
    _, out, err = shell("s --> [a].", ":count we saw the man")
    assert out == "1\n" and "logic grammar" in err
