"""Text that a line cannot hold as it is, written as a shell writes it: `$'Port Elm'`, `$'a\\r\\n'`."""

from __future__ import annotations

import re

_CODE = r"x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}"
_ESCAPE = re.compile(rf"\\(?:{_CODE}|[nrt\\'])")
_SHORT = {"\\n": "\n", "\\r": "\r", "\\t": "\t", "\\\\": "\\", "\\'": "'"}
QUOTED = re.compile(rf"\$'(?:{_ESCAPE.pattern}|[^\\'])*'")


def quote(text: str) -> str:
    return f"$'{''.join(map(_escaped, text))}'"


def quote_line(text: str) -> str:
    """A whole text, quoted only if a line would not show it or give it back as it is."""
    is_plain = text.isprintable() and text == text.strip() and not QUOTED.fullmatch(text)
    return text if is_plain else quote(text)


def unquote(text: str) -> str:
    """Text that is not quoted as a whole stays as it is."""
    if not QUOTED.fullmatch(text):
        return text
    return _ESCAPE.sub(lambda found: _SHORT.get(found[0]) or chr(int(found[0][2:], 16)), text[2:-1])


def _escaped(character: str) -> str:
    if character in "\\'":
        return "\\" + character
    if character.isprintable():
        return character
    if "\x80" <= character <= "\xff":
        # A shell would take \x85 for a byte.
        return f"\\u{ord(character):04x}"
    return character.encode("unicode_escape").decode()
