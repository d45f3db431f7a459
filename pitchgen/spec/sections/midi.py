"""What goes out on the MIDI line."""

from typing import Annotated, Literal

from pitchgen.spec.base import Section
from pitchgen.spec.programs import ProgramNumber
from pitchgen.spec.quantities import Measured, Number, Transposition
from pitchgen.spec.syntax import OnOff


class Midi(Section):
    """What goes out on the MIDI line."""

    channel: Annotated[int, Number(1, 16)] = 1
    """MIDI channel."""
    program: ProgramNumber | None = None
    """The sound that the synthesizer is asked for."""
    transpose: Transposition = 0
    """Semitones added to every note sent: 2 sends D4 for a C4."""
    velocity: Literal["dynamic"] | Annotated[int, Number(1, 127)] = "dynamic"
    """From the player's level, or a fixed number."""
    pitch_bend: OnOff = False
    """Follow vibrato and slides."""
    bend_range: Annotated[int, Number(1, 24, unit="semitones")] = 2
    """Semitones at full bend, announced by RPN 0."""
    repeat_bend_range: OnOff = True
    """Send the programs and the bend range again after a rest of 3 s, and when a USB host arrives,
    for a synthesizer that starts late."""
    legato: OnOff = False
    """Send a slurred note's note-on before the last note's note-off, so that a monophonic
    synthesizer glides."""
    expression: Literal["off", "breath", "expression"] = "off"
    """Send the level as CC 2 (breath) or CC 11 (expression)."""
    baud: Annotated[Literal[31250, 38400, 57600, 115200], Measured(unit="baud")] = 31250
    """31250 is MIDI. The others suit the serial chips of clones."""
