"""The overload LED, the button and the rotary switch."""

from typing import Annotated, Literal

from pydantic import Field

from pitchgen.spec.base import Section

# Of any board. The planner refuses those that the spec's board lacks.
AnalogPin = Literal[
    "A0", "A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8", "A9", "A10", "A11", "A12",
    "A13", "A14", "A15",
]  # fmt: skip
_DigitalPin = Literal[
    "D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7", "D8", "D9", "D10", "D11", "D12",
    "D13", "D14", "D15", "D16", "D17", "D18", "D19", "D20", "D21", "D22", "D23", "D24", "D25",
    "D26", "D27", "D28", "D29", "D30", "D31", "D32", "D33", "D34", "D35", "D36", "D37", "D38",
    "D39", "D40", "D41", "D42", "D43", "D44", "D45", "D46", "D47", "D48", "D49", "D50", "D51",
    "D52", "D53",
]  # fmt: skip
Pin = Literal[_DigitalPin, AnalogPin]
FootAction = Literal["next-scene", "hold", "mute", "octave-up", "octave-down", "tune"]

_Semitones = Annotated[int, Field(ge=-24, le=24)]


class Controls(Section):
    """The overload LED, the button and the rotary switch. None of them has to be fitted."""

    led_pin: Literal[Pin, "none"] = Field(
        default="D7", description="The overload LED, lit while the pin is high."
    )
    button_pin: Literal[Pin, "none"] = Field(
        default="A2",
        description="A button to ground: a press changes the view, a long press replays.",
    )
    replay_notes: int = Field(
        default=16, ge=16, le=64, description="Notes kept for replay, at 5 bytes of RAM each."
    )
    switch_pins: Literal["none"] | Annotated[tuple[Pin, ...], Field(min_length=4, max_length=4)] = (
        Field(
            default=("D2", "D3", "D5", "D6"),
            description="The 1, 2, 4 and 8 pins of a BCD rotary switch with its common grounded. "
            "A Leonardo's start with D11 and D12.",
        )
    )
    switch_semitones: tuple[_Semitones, ...] = Field(
        default=tuple(range(10)),
        min_length=10,
        max_length=10,
        description="Semitones that the switch adds to the notes sent, for positions 0 to 9.",
    )
    footswitches: tuple[tuple[Pin, FootAction], ...] = Field(
        default=(), max_length=6, description="Switches to ground, each as `pin: action`."
    )
