"""What goes out on the MIDI line."""

from typing import Annotated, Literal

from pydantic import Field

from pitchgen.spec.base import Section


class Midi(Section):
    channel: int = Field(1, ge=1, le=16, description="MIDI channel.")
    program: int | None = Field(
        None, ge=1, le=128, description="The sound that the synthesizer is asked for."
    )
    transpose: int = Field(
        0, ge=-48, le=48, description="Semitones added to every note sent: 2 sends D4 for a C4."
    )
    velocity: Literal["dynamic"] | Annotated[int, Field(ge=1, le=127)] = Field(
        "dynamic", description="From the player's level, or a fixed number."
    )
    pitch_bend: bool = Field(False, description="Follow vibrato and slides.")
    bend_range: int = Field(
        2, ge=1, le=24, description="Semitones at full bend, announced by RPN 0."
    )
    repeat_bend_range: bool = Field(
        True,
        description="Send the programs and the bend range again after a rest of 3 s, and when a "
        "USB host arrives, for a synthesizer that starts late.",
    )
    legato: bool = Field(
        False,
        description="Send a slurred note's note-on before the last note's note-off, so that a "
        "monophonic synthesizer glides.",
    )
    expression: Literal["off", "breath", "expression"] = Field(
        "off", description="Send the level as CC 2 (breath) or CC 11 (expression)."
    )
    baud: Literal[31250, 38400, 57600, 115200] = Field(
        31250, description="31250 is MIDI. The others suit the serial chips of clones."
    )
