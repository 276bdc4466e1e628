import io
import os
import stat
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from csparse.errors import CsparseError, GrammarError, LimitError, UsageError
from csparse.files import atomic_writer, clean_text, decode, read_lines, read_source

TEXT = "S -> 'café' N\nN -> 'Fuß' | 'naïve'\n"
SAVED = {
    "utf-8": TEXT.encode(),
    "latin-1": TEXT.encode("latin-1"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "nbsp": TEXT.replace(" ", "\xa0").encode(),
    "latin-1 nbsp": TEXT.replace(" ", "\xa0").encode("latin-1"),
    "decomposed": unicodedata.normalize("NFD", TEXT).encode(),
    **{codec: TEXT.encode(codec) for codec in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")},
    **{
        f"marked {codec}": ("\ufeff" + TEXT.replace("\n", "\r\n")).encode(codec)
        for codec in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    },
}


class Trickle(io.BytesIO):
    """A pipe that gives a few bytes at a time."""

    def read(self, size):
        return super().read(1 if self.tell() else 8)


def saved(tmp_path, data):
    path = tmp_path / "g.cfg"
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_text(tmp_path, form):
    assert read_source(saved(tmp_path, SAVED[form])).text == TEXT
    text, codec = decode(SAVED[form], "g")
    assert text.encode(codec) == SAVED[form]


@pytest.mark.parametrize("kind", [io.BytesIO, Trickle])
@pytest.mark.parametrize("form", SAVED)
def test_a_stream_gives_the_same_lines(form, kind):
    assert list(read_lines(kind(SAVED[form]), "in")) == [
        (n, t, None) for n, t in enumerate(TEXT.splitlines(), 1)
    ]


def test_windows_1252_has_curly_quotes_even_where_they_look_like_utf8(tmp_path):
    assert read_source(saved(tmp_path, "“Fuß” €".encode("cp1252"))).text == "“Fuß” €"


def test_a_named_encoding_wins(tmp_path):
    assert read_source(saved(tmp_path, "привет".encode("koi8-r")), "koi8-r").text == "привет"
    assert read_source(saved(tmp_path, "é".encode()), "latin-1").text == "Ã©"
    assert read_source(saved(tmp_path, "\ufeffé".encode("utf-16-be")), "utf-16").text == "é"


@pytest.mark.parametrize(
    ("data", "encoding", "place", "cause"),
    [
        ("é\nab".encode() + b"\xe9", None, (2, 3), "mixed"),
        (b"a\n\x81", None, (2, 1), "0x81 is neither"),
        ("N -> 'привет'".encode("cp1251"), None, (1, 7), "too many accents"),
        (b"caf\xe9", "utf-8", (1, 4), "not valid utf-8"),
        ("ab".encode("utf-16")[:-1], None, (1, 2), "not valid utf-16"),
    ],
)
def test_a_doubtful_file_is_refused_at_the_byte(tmp_path, data, encoding, place, cause):
    with pytest.raises(GrammarError, match=f"{cause}.*--encoding") as raised:
        read_source(saved(tmp_path, data), encoding)
    assert (raised.value.location.line, raised.value.location.column) == place


def test_what_cannot_be_read_says_why(tmp_path):
    with pytest.raises(UsageError, match="no such file"):
        read_source(tmp_path / "absent")
    with pytest.raises(UsageError, match="directory"):
        read_source(tmp_path)
    with pytest.raises(GrammarError, match="not a text file"):
        read_source(saved(tmp_path, b"PK\x03\x04" + bytes(range(256))))
    for encoding in ("klingon", "hex"):
        with pytest.raises(UsageError, match="unknown encoding"):
            read_source(saved(tmp_path, b"a"), encoding)


def test_size_is_limited_even_where_there_is_no_end(tmp_path):
    assert read_source(saved(tmp_path, b"abc"), max_size=3).text == "abc"
    for path in (saved(tmp_path, b"abcd"), "/dev/zero"):
        with pytest.raises(LimitError, match="--max-file-size"):
            read_source(path, max_size=3)
    with pytest.raises(LimitError):
        list(read_lines(io.BytesIO(b"a" * 100), "in", max_size=10))


def test_a_bad_line_does_not_end_the_stream():
    lines = list(read_lines(io.BytesIO(b"one\n\x81\ncaf\xe9\ncaf\xc3\xa9"), "in"))
    assert [line.text for line in lines] == ["one", "", "café", "café"]
    assert [line.error is not None for line in lines] == [False, True, False, False]


@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_an_error_of_ours(data):
    assert all("\n" not in line.text for line in read_lines(io.BytesIO(data), "in"))
    try:
        assert "\r" not in clean_text(decode(data, "g")[0])
    except CsparseError as error:
        assert str(error).startswith("g")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = saved(tmp_path, b"old")
    with pytest.raises(KeyboardInterrupt), atomic_writer(path) as stream:
        stream.write("half")
        stream.flush()
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_writing_follows_links_and_keeps_permissions(tmp_path):
    path, link = saved(tmp_path, b"old"), tmp_path / "link"
    path.chmod(0o640)
    link.symlink_to(path)
    with atomic_writer(link) as stream:
        stream.write("new")
    assert (link.is_symlink(), path.read_text(), stat.S_IMODE(path.stat().st_mode)) == (True, "new", 0o640)


def test_pipes_and_standard_output_are_written_in_place(tmp_path, capsys):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    for path in (tmp_path / "pipe", "/dev/stdout"):
        with atomic_writer(path) as stream:
            stream.write("text")
    assert (os.read(reader, 9), capsys.readouterr().out) == (b"text", "text")
    os.close(reader)


def test_a_missing_folder_is_a_usage_error(tmp_path):
    with pytest.raises(UsageError, match="cannot write"), atomic_writer(tmp_path / "no" / "file"):
        pass
