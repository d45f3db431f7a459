"""Overrides for the streaming detector's tracker. `auto` leaves each to its network."""

from typing import Annotated, Literal

from pydantic import Field

from pitchgen.spec.base import Section

Auto = Literal["auto"]


class Tracker(Section):
    model: Auto | str = Field(
        "auto", description="A model file from `pitchgen train`, relative to the spec's folder."
    )
    follow_tuning: bool = Field(
        True, description="Learn how sharp or flat you play, up to 45 cents, and choose keys by it."
    )
    clarity: Auto | Annotated[float, Field(ge=0.0, le=0.97)] = Field(
        "auto", description="Sound less periodic than this hardly counts towards a first note."
    )
    first_ms: Auto | Annotated[float, Field(ge=1, le=150)] = Field(
        "auto", description="How long a note after silence must have been likely."
    )
    change_ms: Auto | Annotated[float, Field(ge=1, le=150)] = Field(
        "auto", description="How long a note that follows with no new attack must have been likely."
    )
    leap_ms: Auto | Annotated[float, Field(ge=0, le=150)] = Field(
        "auto", description="How much longer a leap of an octave or more waits."
    )
    repeat_db: Auto | Annotated[float, Field(ge=1, le=30)] = Field(
        "auto", description="The dip in level that separates two notes of the same pitch."
    )
    hold_cents: Auto | Annotated[float, Field(ge=55, le=95)] = Field(
        "auto", description="How far the pitch may stray from its centre and be the same note."
    )
    quiet_caution: Auto | Annotated[int, Field(ge=0, le=10)] = Field(
        "auto",
        description="How much longer a first note waits while it is quieter than the notes before.",
    )
