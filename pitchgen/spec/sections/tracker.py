"""The streaming detector's tracker."""

import os
import re
from pathlib import Path
from typing import Annotated

from pitchgen.spec.base import Section
from pitchgen.spec.document import Node
from pitchgen.spec.quantities import Number
from pitchgen.spec.syntax import Auto, Context, OnOff, Syntax
from pitchgen.system.text import UNDECODED, printable, quoted


class _PathSyntax(Syntax):
    @property
    def options(self) -> list[str]:
        return [*super().options, "a file's path"]

    def read(self, node: Node, context: Context) -> object:
        """A path is not tidied, as a file's name may hold any dash or space."""
        if chosen := self.chosen(self.tidy_text_at(node)):
            return chosen[0]
        text = self.text_at(node).strip()
        if re.search(r"[\n\t]", text) or printable(text) != text:
            raise ValueError(
                f"{quoted(text)} holds a control character. Put / between its folders."
            )
        try:
            path = os.path.realpath(context.folder / Path(text).expanduser())
        except RuntimeError:
            raise ValueError(
                f"{quoted(text)} names no home folder. Write the path in full."
            ) from None
        except UnicodeError:
            raise ValueError("has letters that this locale lacks. Set LC_ALL=C.UTF-8.") from None
        if UNDECODED.search(path):
            raise ValueError("lies in a folder whose name is not UTF-8. Move or rename it.")
        return path


class Tracker(Section):
    """Overrides for the streaming detector's tracker. `auto` leaves each to its network."""

    model: Auto | Annotated[str, _PathSyntax()] = "auto"
    """A model file from `pitchgen train`, relative to the spec's folder."""
    follow_tuning: OnOff = True
    """Learn how sharp or flat you play, up to 45 cents, and choose keys by it."""
    clarity: Auto | Annotated[float, Number(0, 0.97)] = "auto"
    """Sound less periodic than this hardly counts towards a first note."""
    first_ms: Auto | Annotated[float, Number(1, 150, unit="ms")] = "auto"
    """How long a note after silence must have been likely."""
    change_ms: Auto | Annotated[float, Number(1, 150, unit="ms")] = "auto"
    """How long a note that follows with no new attack must have been likely."""
    leap_ms: Auto | Annotated[float, Number(0, 150, unit="ms")] = "auto"
    """How much longer a leap of an octave or more waits."""
    repeat_db: Auto | Annotated[float, Number(1, 30, unit="db")] = "auto"
    """The dip in level that separates two notes of the same pitch."""
    hold_cents: Auto | Annotated[float, Number(55, 95, unit="cents")] = "auto"
    """How far the pitch may stray from its centre and be the same note."""
    quiet_caution: Auto | Annotated[int, Number(0, 10)] = "auto"
    """How much longer a first note waits while it is quieter than the notes before."""
