"""How work on a board reaches the person at it."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Dialog:
    say: Callable[[str], None]
    warn: Callable[[str], None]
    confirm: Callable[[str], bool]  # asked before a board's firmware is lost
