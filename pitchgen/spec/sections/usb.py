"""The USB device: an ATmega32U4 itself, or the bridge on an ATmega16U2."""

import re
import unicodedata
from typing import Annotated, Literal

from pitchgen.spec.base import Section
from pitchgen.spec.syntax import FreeText

# A string descriptor's length is one byte, and two of its 255 are the header.
MAX_TEXT_UNITS = 126

_ID = re.compile(r"(?:0x)?([0-9a-f]{4}) ?: ?(?:0x)?([0-9a-f]{4})")
# Controls, halves of surrogate pairs, and line and paragraph separators.
_NOT_TEXT = {"Cc", "Cs", "Zl", "Zp"}


def _fits_a_descriptor(text: str) -> str:
    if not text.strip():
        raise ValueError("is empty. Give a name, or leave the key out.")
    for character in text:
        if unicodedata.category(character) in _NOT_TEXT:
            raise ValueError(f"holds {character!a}, which is not text. Use one plain line.")
    units = len(text.encode("utf-16-le")) // 2
    if units > MAX_TEXT_UNITS:
        raise ValueError(
            f"takes {units} UTF-16 characters, and USB allows {MAX_TEXT_UNITS}. Shorten it."
        )
    return text


def _two_hex_numbers(text: str) -> str:
    found = _ID.fullmatch(text.strip().lower())
    if not found:
        raise ValueError(
            "is not a vendor and a product id. "
            "Write four hex digits for each, as lsusb does: 1209:0001."
        )
    if found[1] in ("0000", "ffff"):
        raise ValueError(f"no vendor has the id {found[1]}. Use your own, or 1209:0001.")
    return f"{found[1]}:{found[2]}"


_Descriptor = Annotated[str, FreeText(_fits_a_descriptor)]


class Usb(Section):
    """The USB device: a 32U4 board itself, or the bridge that `flash --bridge` installs."""

    mode: Literal["composite", "jumper"] = "composite"
    """MIDI and a serial port at once or, on a bridge, one of them by a jumper."""
    jumper_selects: Literal["midi", "serial"] = "midi"
    """In jumper mode, what grounding PB2 at power-up selects."""
    product: _Descriptor = "pitchgen"
    """The name that music programs show."""
    manufacturer: _Descriptor = "pitchgen"
    """The maker's name that the host shows."""
    id: Annotated[str, FreeText(_two_hex_numbers)] = "1209:0001"
    """Vendor and product id in hex. The default is for private testing only."""
