"""A spec's name and other words, which end up in folders, platformio.ini and C++ comments."""

import re
import unicodedata

from pitchgen.system.text import printable, quoted

LONGEST = 48
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # on Windows


def check_name(name: str) -> str:
    """The name, if it means nothing to a shell, a path, an ini file, C++ or HTML."""
    name = unicodedata.normalize("NFC", name)
    if name != name_from(name):
        raise ValueError(
            f"{quoted(name)} cannot name a folder and a build. Use up to {LONGEST} letters and "
            f"digits, with single spaces, dots, - or _ between them, such as {name_from(name)!r}."
        )
    return name


def one_line(text: str) -> str:
    line = " ".join(text.split())
    # str.isprintable would refuse joiners, and any emoji newer than this Python.
    if printable(line) != line:
        raise ValueError("holds a control character. Use plain text.")
    return line


def name_from(text: str) -> str:
    """The closest safe name to any text, such as a file's name."""
    text = unicodedata.normalize("NFC", text)
    kept = "".join(c if _is_letter(c) or c in " ._" else "-" for c in text)
    name = re.sub(r"[ ._-]{2,}", "-", kept).strip(" ._-")[:LONGEST].rstrip(" ._-")
    if _DEVICES.fullmatch(name):
        return name_from(f"my-{name}")
    return name or "instrument"


def _is_letter(character: str) -> bool:
    """Letters, digits and the marks that many scripts add to them."""
    return unicodedata.category(character)[0] in "LMN"
