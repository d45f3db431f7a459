"""The parts that play along, and the scenes that a footswitch steps through."""

from typing import Annotated, Literal

from pydantic import Field

from pitchgen.spec.base import Section
from pitchgen.spec.names import one_line
from pitchgen.spec.nested import Records
from pitchgen.spec.programs import ProgramNumber
from pitchgen.spec.quantities import NoteSyntax, Number, Transposition
from pitchgen.spec.scales import ScaleValue
from pitchgen.spec.syntax import Auto, FreeText, ListOf, Syntax
from pitchgen.system.text import number_readings, quoted

MOST_PARTS, MOST_SCENES, MOST_TONES = 4, 8, 6


class _VelocitySyntax(Syntax):
    expected = "a share from 1% to 200%, or a whole number from 1 to 127"

    def parse(self, text: str) -> int | str:
        share = text.endswith("%")
        for number in number_readings(text.removesuffix("%")):
            if number.is_integer() and 1 <= number <= (200 if share else 127):
                return f"{number:.0f}%" if share else int(number)
        raise self.refusal(f"{quoted(text)} is not a velocity.")


_Percent = Annotated[str, Field(pattern="^[0-9]{1,3} ?%$")]
_Velocity = Annotated[Annotated[int, Field(ge=1, le=127)] | _Percent, _VelocitySyntax()]
_Shape = Annotated[tuple[Transposition, ...], ListOf(1, MOST_TONES)]
_Drone = Annotated[tuple[Annotated[int, NoteSyntax(1, 127)], ...], ListOf(0, MOST_TONES)]


class Accompanist(Section):
    """An instrument that plays along."""

    channel: Auto | Annotated[int, Number(1, 16)] = "auto"
    """Its own MIDI channel; auto takes the next that is free."""
    program: ProgramNumber | None = None
    """Its sound."""
    transpose: Transposition = 0
    """Semitones from the line."""
    steps: Annotated[int, Number(-21, 21)] = 0
    """Degrees of the key from the line."""
    chord: Literal["none", "triad", "seventh"] | _Shape = "none"
    """The key's chord on the note, or a fixed shape in semitones."""
    drone: _Drone = ()
    """Notes that sound for as long as the player plays."""
    key: Literal["scale"] | ScaleValue = "scale"
    """What steps and chords count in, at sounding pitch."""
    velocity: _Velocity = "100%"
    """A share of the line's, or a fixed number."""


Parts = Annotated[tuple[Accompanist, ...], Records(0, MOST_PARTS, "program: cello, transpose: -12")]


class Scene(Section):
    """What differs from the rest of the spec while the scene is on."""

    name: Annotated[str, FreeText(one_line, 40)] = ""
    """Shown on the screen."""
    program: Literal["same"] | ProgramNumber = "same"
    """In place of midi.program."""
    transpose: Literal["same"] | Transposition = "same"
    """In place of midi.transpose."""
    key: Literal["same"] | ScaleValue = "same"
    """In place of the parts' keys."""
    accompaniment: Literal["same"] | Parts = "same"
    """In place of the parts."""
