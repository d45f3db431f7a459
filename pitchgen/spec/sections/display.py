"""The ST7735 panel and what it shows."""

from typing import Annotated, Literal

from pitchgen.spec.base import Section
from pitchgen.spec.pins import Pin
from pitchgen.spec.quantities import Number
from pitchgen.spec.syntax import Auto, ListOf, OnOff

View = Literal["roll", "staff", "tuner", "test"]


class Display(Section):
    """The ST7735 panel and what it shows."""

    view: Literal[View, "none"] = "roll"
    """The view at power-up; none leaves the display code out."""
    views: Auto | Annotated[tuple[View, ...], ListOf(1, 4)] = "auto"
    """The views to build in, in the button's order; auto is all that fit."""
    clef: Literal["auto", "treble", "bass", "grand"] = "auto"
    """The staff's clef; grand is both, and auto suits the range."""
    staff_transpose: Annotated[int, Number(-24, 24, unit="semitones")] = 0
    """Semitones from sounding to written pitch: 2 for a Bb clarinet, 12 for guitar."""
    tab: Literal["black", "red", "green"] = "black"
    """The tab on the panel's film, which sets offsets and colour order."""
    column_offset: Auto | Annotated[int, Number(0, 4)] = "auto"
    """Hidden pixels along the panel's short side; auto follows the tab."""
    row_offset: Auto | Annotated[int, Number(0, 4)] = "auto"
    """Hidden pixels along the panel's long side; auto follows the tab."""
    color_order: Literal["auto", "rgb", "bgr"] = "auto"
    """Change it if red and blue are swapped; auto follows the tab."""
    rotation: Literal[0, 1, 2, 3] = 1
    """Quarter turns: 1 and 3 are landscape, 0 and 2 portrait."""
    spi_divider: Literal[2, 4, 8, 16] = 2
    """The SPI clock is 16 MHz over this. Raise it if the panel stays white."""
    seesaw: OnOff = True
    """Wake the I2C chip of Adafruit's 802 shield, version 2, if it is there. Takes SDA and SCL. Off
    on a Micro and a Pro Micro."""
    cs_pin: Pin = "D10"
    """The panel's chip select."""
    dc_pin: Pin = "D8"
    """The panel's data/command pin."""
    reset_pin: Pin | Literal["none"] = "D9"
    """The panel's reset pin."""
    sd_cs_pin: Pin | Literal["none"] = "D4"
    """The chip select of an SD slot on the same bus, which is held high."""
