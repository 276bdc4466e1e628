"""What a lexer rule does once it has matched."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

Modes: TypeAlias = tuple[str, ...]
"""The stack, with the current mode last."""


class Effect(NamedTuple):
    """What the commands of an alternative come to."""

    word: str | None
    """None after `skip` and `more`."""
    joins_next: bool = False
    is_hidden: bool | None = None
    """None if it names no channel."""
    moves: tuple[tuple[str, str], ...] = ()
    """The commands that change the mode, each with its mode."""

    def after(self, modes: Modes) -> Modes | None:
        """None if it pops an empty stack."""
        for name, mode in self.moves:
            if name == "pushMode":
                modes = (*modes, mode)
            elif name == "mode":
                modes = (*modes[:-1], mode)
            elif len(modes) == 1:
                return None
            else:
                modes = modes[:-1]
        return modes
