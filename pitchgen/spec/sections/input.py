"""The microphone input."""

from typing import Annotated, Literal

from pydantic import Field

from pitchgen.spec.base import Section
from pitchgen.spec.sections.controls import AnalogPin


class Input(Section):
    pin: AnalogPin = Field("A0", description="The microphone's pin.")
    gate: Literal["auto"] | Annotated[float, Field(ge=1, le=1000)] = Field(
        "auto",
        description="Peak millivolts under which sound is ignored; auto finds the room's floor.",
    )
    reference: Literal["auto", "external", "avcc", "internal"] = Field(
        "auto",
        description="What the ADC measures against: the AREF pin, the board's 5 V, or the chip's "
        "own 2.56 V. auto takes AREF if a supply is wired there.",
    )
