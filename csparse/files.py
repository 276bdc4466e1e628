"""Files as people save them: the one place where bytes become text, and where text is safely written."""

from __future__ import annotations

import codecs
import os
import re
import stat
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, NamedTuple, TextIO

from csparse.errors import CsparseError, GrammarError, LimitError, Source, UsageError

MAX_FILE_SIZE = 200_000_000
LINE_END = "\r\n|[\n\r\x85\u2028\u2029]"
"""A pattern for what `clean_text` takes as the end of a line."""

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_REPLACEMENTS = (
    *((end, "\n") for end in ("\r\n", "\r", "\x85", "\u2028", "\u2029")),
    *((space, " ") for space in "\xa0\u2007\u202f"),
    ("\ufeff", ""),
)
# Only the lead bytes of common scripts count: Windows-1252 `ß”` is valid UTF-8 by accident.
_UTF8_CHARACTER = rb"[\xc2-\xc5\xce-\xd1\xd7-\xd9][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}"
_ACCENTED_RUN = rb"[\xc0-\xff]{5,}"
_CHUNK = 1 << 16
_ADVICE = "save it as UTF-8, or name its encoding with --encoding"


def clean_text(text: str) -> str:
    """Text with `\\n` line ends, ordinary spaces, composed accents and no byte-order marks."""
    for old, new in _REPLACEMENTS:
        if old[0] in text:
            text = text.replace(old, new)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def read_bytes(path: str | os.PathLike[str], max_size: int = MAX_FILE_SIZE) -> bytes:
    too_large = LimitError(f"{path} is larger than {max_size:,} bytes; --max-file-size raises the limit")
    with open_binary(path) as stream:
        if os.path.isfile(path) and os.path.getsize(path) > max_size:
            raise too_large
        # A pipe or a device has no size, so count as well.
        chunks, size = [], 0
        while chunk := _read_some(stream, str(path), 1 << 22):
            chunks.append(chunk)
            size += len(chunk)
            if size > max_size:
                raise too_large
    return b"".join(chunks)


def read_source(
    path: str | os.PathLike[str], encoding: str | None = None, max_size: int = MAX_FILE_SIZE
) -> Source:
    """A file's clean text. Its encoding is worked out unless one is given."""
    source = read_verbatim(path, encoding, max_size)
    return Source(source.name, clean_text(source.text))


def read_verbatim(
    path: str | os.PathLike[str], encoding: str | None = None, max_size: int = MAX_FILE_SIZE
) -> Source:
    """A file's text with its own line ends, spaces and accents."""
    name = "<stdin>" if path == "-" else str(path)
    text, _ = decode(read_bytes(path, max_size), name, encoding)
    # DOS editors end a file with Ctrl-Z.
    return Source(name, text.removeprefix("\ufeff").removesuffix("\x1a"))


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text exactly as saved, with any byte-order mark, and the codec that gives the bytes back."""
    codec = _evident_codec(data, encoding)
    if codec is not None:
        try:
            text = data.decode(codec)
        except UnicodeError as error:
            offset = getattr(error, "start", 0)
            raise _undecodable(data, name, offset, codec, f"this is not valid {codec}; {_ADVICE}") from None
    else:
        try:
            text, codec = data.decode(), "utf-8"
        except UnicodeDecodeError as error:
            text, codec = _decode_western(data, name, error.start), "cp1252"
    if "\0" in text:
        before = clean_text(text.partition("\0")[0])
        cause = "here is a NUL character, so this is not a text file in a known encoding"
        raise GrammarError(cause, Source(name, before).at(len(before)))
    return text, codec


def _evident_codec(start: bytes, encoding: str | None) -> str | None:
    """The codec that is asked for, or that a byte-order mark or the zero bytes at the start give away."""
    found = next((codec for mark, codec in _MARKS if start.startswith(mark)), None) or _wide_codec(start)
    if encoding is None:
        return found
    try:
        asked = codecs.lookup(encoding).name
        "".encode(asked)
    except (LookupError, ValueError):
        raise UsageError(f"unknown encoding {encoding!r}; try utf-8, utf-16, latin-1 or cp1252") from None
    if asked in ("utf-16", "utf-32"):
        return found if found and found.startswith(asked) else f"{asked}-le"
    return "utf-8" if asked == "utf-8-sig" else asked


def _wide_codec(start: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: spaces, line ends and ASCII leave zeros in fixed places."""
    sample = start[:4096]
    if 0 not in sample:
        return None
    zeros = [sample[place::4].count(0) for place in range(4)]
    units = len(sample) // 4
    if units and zeros[3] >= units and zeros[2] > units // 2 >= zeros[0]:
        return "utf-32-le"
    if units and zeros[0] >= units and zeros[1] > units // 2 >= zeros[3]:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > max(4 * min(even, odd), len(sample) // 16):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_western(data: bytes, name: str, first_bad: int) -> str:
    """Windows-1252, which covers Latin-1, unless the bytes speak against it."""
    if 0 in data:
        return data[: data.index(0) + 1].decode("latin-1")
    byte = f"byte 0x{data[first_bad]:02X}"
    if re.search(_UTF8_CHARACTER, data):
        cause = f"{byte} is not UTF-8 but other bytes are, so the encoding is mixed or East Asian; {_ADVICE}"
        raise _undecodable(data, name, first_bad, "utf-8", cause)
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        cause = f"byte 0x{data[error.start]:02X} is neither UTF-8, Latin-1 nor Windows-1252; {_ADVICE}"
        raise _undecodable(data, name, error.start, "cp1252", cause) from None
    for run in re.finditer(_ACCENTED_RUN, data):
        if len(set(run[0])) > 3:
            cause = f"this is not UTF-8, and has too many accents in a row to be Latin-1; {_ADVICE}"
            raise _undecodable(data, name, run.start(), "cp1252", cause)
    return text


def _undecodable(data: bytes, name: str, offset: int, codec: str, cause: str) -> GrammarError:
    before, after = (clean_text(part.decode(codec, "replace")) for part in (data[:offset], data[offset:]))
    return GrammarError(cause, Source(name, before + after).at(len(before)))


@contextmanager
def open_binary(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file, or standard input for `-`. It is unbuffered, so a read gives what has arrived so far."""
    if path == "-":
        if sys.stdin is None:
            raise UsageError("cannot read standard input: it is closed")
        yield getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
        return
    try:
        stream = open(path, "rb", buffering=0)  # noqa: SIM115 (only the opening is guarded)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot read {path}: {_why(error)}") from None
    with stream:
        yield stream


def _read_some(stream: BinaryIO, name: str, size: int) -> bytes:
    try:
        return stream.read(size)
    except OSError as error:
        raise UsageError(f"cannot read {name}: {_why(error)}") from None


def _why(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


class Line(NamedTuple):
    """One line of input, numbered from 1. If it could not be read, it has an `error` and no text."""

    number: int
    text: str
    error: CsparseError | None = None


def read_lines(
    stream: BinaryIO, name: str, encoding: str | None = None, max_size: int = MAX_FILE_SIZE
) -> Iterator[Line]:
    """Clean lines, each as soon as it has arrived. A line that cannot be decoded does not end the rest."""
    start = _read_some(stream, name, _CHUNK)
    while 0 < len(start) < 4 and start[-1:] != b"\n" and (more := _read_some(stream, name, _CHUNK)):
        start += more
    codec = _evident_codec(start, encoding)
    wide = codec is not None and codec.startswith(("utf-16", "utf-32"))
    # Narrow encodings pass through Latin-1 unchanged, so that each line can be decoded by itself.
    carrier = codec if wide and codec else "latin-1"
    for number, text in enumerate(_split_lines(stream, name, start, carrier, max_size), 1):
        try:
            if not wide:
                text, _ = decode(text.encode(carrier), name, codec or ("utf-8" if "\0" in text else None))
            elif "\ufffd" in text:
                raise GrammarError(f"this line is not valid {codec}; {_ADVICE}")
        except GrammarError as error:
            yield Line(number, "", GrammarError(error.cause))
        else:
            yield Line(number, clean_text(text).replace("\n", " ").removesuffix("\x1a"))


def _split_lines(stream: BinaryIO, name: str, chunk: bytes, codec: str, max_size: int) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(codec)("replace")
    unfinished: list[str] = []
    size, after_return = 0, False
    while chunk:
        text = decoder.decode(chunk)
        if text:
            # A CR ends its line at once, so the LF of a CRLF may come with the next chunk.
            pieces = re.split(r"\r\n|\r|\n", text.removeprefix("\n") if after_return else text)
            after_return = text.endswith("\r")
            for piece in pieces[:-1]:
                yield "".join([*unfinished, piece])
                unfinished, size = [], 0
            unfinished.append(pieces[-1])
            size += len(pieces[-1])
        if size > max_size:
            raise LimitError(
                f"{name} has a line of over {max_size:,} bytes; --max-file-size raises the limit"
            )
        chunk = _read_some(stream, name, _CHUNK)
    if last := "".join(unfinished) + decoder.decode(b"", final=True):
        yield last


@contextmanager
def atomic_writer(path: str | os.PathLike[str], encoding: str = "utf-8") -> Iterator[TextIO]:
    """A stream whose text replaces the file all at once, and only if the block ends without an exception.

    A symbolic link is followed and the file's permissions are kept. Devices and pipes are written directly.
    """
    if os.fspath(path) in ("-", "/dev/stdout", "/dev/fd/1", "/dev/stderr", "/dev/fd/2"):
        yield sys.stderr if os.fspath(path) in ("/dev/stderr", "/dev/fd/2") else sys.stdout
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "w", encoding=encoding, newline="") as stream:
                yield stream
        else:
            with _replacing(os.path.realpath(path), encoding) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot write {path}: {_why(error)}") from None


@contextmanager
def _replacing(target: str, encoding: str) -> Iterator[TextIO]:
    old = os.stat(target) if os.path.exists(target) else None
    if old is not None and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = os.path.join(os.path.dirname(target), f".csparse-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "x", encoding=encoding, newline="") as stream:
            if old is not None:
                os.chmod(draft, stat.S_IMODE(old.st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
