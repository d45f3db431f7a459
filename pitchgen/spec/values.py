"""Turns typed text into a value. The key decides how, not YAML: `off` may be a word or false."""

import os
import re
from contextlib import suppress
from pathlib import Path

from pitchgen.boards import BOARDS
from pitchgen.notes import note_name, to_midi
from pitchgen.spec.document import Node
from pitchgen.spec.programs import program_named
from pitchgen.spec.scales import read_scale
from pitchgen.spec.settings import Setting, spelt
from pitchgen.system.text import (
    UNDECODED,
    did_you_mean,
    either,
    fold,
    note_from_name,
    number_readings,
    plain,
    printable,
    quoted,
)

_YES = ("on", "yes", "true", "y", "1", "enabled")
_NO = ("off", "no", "false", "n", "0", "disabled")
_NOTHING = ("none", "null", "~", "off", "no", "false")
_SYNONYMS = {
    "stave": "staff",
    "automatic": "auto",
}
_OTHER_CHIPS = {
    r"r4|minima": "the R4 is no AVR",
    r"every|wifirev2": "that board's ATmega4809 has other registers",
    r"unoq|nano33|esp|rp2\d|pico|teensy|stm32|due$|zero|mkr|giga|m[04]$": "that board is no AVR",
}

# For each unit of a key, what may follow a number and what that multiplies it by.
UNIT_SCALES: dict[str, dict[str, float]] = {
    "hz": {"hz": 1, "khz": 1e3, "k": 1e3, "mhz": 1e6},
    "ms": {"ms": 1, "s": 1e3},
    "s": {"s": 1, "ms": 1e-3, "min": 60},
    "min": {"min": 1, "s": 1 / 60, "h": 60},
    "bpm": {"bpm": 1},
    "mv": {"mv": 1, "v": 1e3},
    "percent": {"%": 1, "percent": 1, "ppm": 1e-4},
    "cents": {"cents": 1, "cent": 1},
    "semitones": {"semitones": 1, "semitone": 1, "st": 1, "octaves": 12, "octave": 12},
    "samples": {"samples": 1},
    "baud": {"baud": 1, "bps": 1, "k": 1e3},
    "db": {"db": 1},
    "share": {"%": 0.01},
}


def read_value(
    setting: Setting, typed: str | tuple[str, ...], a4: float, folder: Path = Path()
) -> object:
    """The value that was meant; a path starts at `folder`. Raises ValueError with cause and fix."""
    if setting.unit == "scale":
        is_word = isinstance(typed, str) and fold(typed) in setting.choices
        return setting.default if is_word else read_scale(typed).value
    if setting.item is not None:
        return _list(setting, setting.item, typed, a4)
    if not isinstance(typed, str):
        raise ValueError(f"takes one value, not a list. Write {setting.expected}.")
    if setting.unit == "velocity":
        return _velocity(setting, plain(typed))
    value = _scalar(setting, typed, a4)
    if setting.unit == "path" and value not in setting.choices:
        return _path(typed.strip(), folder)
    return value


def _velocity(setting: Setting, text: str) -> int | str:
    share = text.endswith("%")
    for number in number_readings(text.removesuffix("%")):
        if number.is_integer() and 1 <= number <= (200 if share else 127):
            return f"{number:.0f}%" if share else int(number)
    raise ValueError(f"{quoted(text)} is not a velocity. Write {setting.expected}.")


def _path(text: str, folder: Path) -> str:
    if re.search(r"[\n\t]", text) or printable(text) != text:
        raise ValueError(f"{quoted(text)} holds a control character. Put / between its folders.")
    try:
        path = os.path.realpath(folder / Path(text).expanduser())
    except RuntimeError:
        raise ValueError(f"{quoted(text)} names no home folder. Write the path in full.") from None
    except UnicodeError:
        raise ValueError("has letters that this locale lacks. Set LC_ALL=C.UTF-8.") from None
    if UNDECODED.search(path):
        raise ValueError("lies in a folder whose name is not UTF-8. Move or rename it.")
    return path


def _list(setting: Setting, item: Setting, typed: str | tuple[str, ...], a4: float) -> object:
    if isinstance(typed, str):
        for choice in setting.choices:
            if fold(typed) in (spelt(choice), *_other_spellings(choice)):
                return choice
        if hint := did_you_mean(typed, (it for it in setting.choices if isinstance(it, str))):
            raise ValueError(f"{quoted(typed)} is not understood.{hint} Write {setting.expected}.")
        typed = tuple(re.findall(r"[^][,;\s]+", typed))
    _check_length(setting, len(typed), "items")
    return tuple(_scalar(item, text, a4) for text in typed)


def _check_length(setting: Setting, length: int, of: str) -> None:
    if setting.item is not None and setting.shortest == setting.longest != length:
        raise ValueError(f"has the wrong number of {of}, {length}. Write {setting.expected}.")
    if length < setting.shortest:
        raise ValueError(f"has {length} {of}. Write at least {setting.shortest}.")
    if setting.longest is not None and length > setting.longest:
        raise ValueError(f"has {length} {of}. Write at most {setting.longest}.")


def _scalar(setting: Setting, text: str, a4: float) -> object:
    if UNDECODED.search(text):
        raise ValueError("holds a character that is not UTF-8. Save the file as UTF-8.")
    if re.search("[\ud800-\udfff]", text):
        raise ValueError("holds half of a \\u escape's pair. Type the character itself.")
    if setting.kind is str and not setting.choices:
        _check_length(setting, len(text.strip()), "characters")
        return text.strip()
    text = plain(text).strip("\u2018\u2019\u201c\u201d")
    if not text:
        raise ValueError(f"has no value. Write {setting.expected}, or remove the key.")
    if setting.unit == "note":
        return _note(setting, text, a4)
    word = _SYNONYMS.get(fold(text), fold(text))
    for choice in setting.choices:
        if not isinstance(choice, int | float) and word == fold(spelt(choice)):
            return choice
    for choice in setting.choices:
        if word in _other_spellings(choice):
            return choice
    if setting.unit == "program" and not number_readings(text):
        return program_named(text)
    if setting.key == "board":
        _refuse_other_chips(text)
    return text if setting.kind is str else read_number(setting, text)


def _refuse_other_chips(board: str) -> None:
    """A near miss would send the owner of an Uno R4 on to flash it as an Uno."""
    for pattern, cause in _OTHER_CHIPS.items():
        if re.search(pattern, re.sub(r"[\W_]", "", board.lower())):
            raise ValueError(f"{cause}, and is not supported. Use one of {either(BOARDS)}.")


def _other_spellings(choice: object) -> tuple[str, ...]:
    if choice is True or choice == "on":
        return _YES
    if choice is False:
        return _NO
    if choice is None or choice in ("none", "off"):
        return _NOTHING
    if isinstance(choice, str) and re.fullmatch(r"D\d+", choice):
        return (choice[1:],)  # Arduino's digital pins go by their number alone
    return ()


def _quantities(text: str, unit: str) -> list[float]:
    """The readings of a number that may carry a unit, in the key's own unit."""
    if unit == "share" and (fraction := re.fullmatch(r"(\d{1,3}) ?/ ?([1-9]\d{0,2})", text)):
        return [int(fraction[1]) / int(fraction[2])]
    scales = UNIT_SCALES.get(unit, {})
    for suffix in sorted(scales, key=len, reverse=True):
        if text.lower().endswith(suffix):
            return [round(n * scales[suffix], 9) for n in number_readings(text[: -len(suffix)])]
    return number_readings(text)


def read_number(setting: Setting, text: str) -> float:
    readings = _quantities(text, setting.unit)
    if "," not in text and readings and setting.kind is not None:
        # A lone point is a decimal point, as in YAML, unless all the choices are like 9.615.
        readings = readings if setting.kind is int and readings[0].is_integer() else readings[:1]
    allowed = [number for number in readings if setting.allows(number)]
    if len(allowed) == 1:
        return allowed[0] if setting.kind is float else int(allowed[0])
    if allowed:
        raise ValueError(
            f"{quoted(text)} can be read two ways. Write {either(map(spelt, allowed))}."
        )
    words = [spelt(choice) for choice in setting.choices if type(choice) not in (int, float)]
    if not readings:
        cause = f"{quoted(text)} is not understood.{did_you_mean(text, words)}"
    elif setting.kind is None:
        cause = f"{text} is not a choice.{_nearest_number(setting, readings[-1])}"
    elif setting.kind is int and not readings[-1].is_integer():
        cause = f"{text} is not a whole number."
    else:
        cause = f"{text} is out of range."
    raise ValueError(f"{cause} Write {setting.expected}.")


def _nearest_number(setting: Setting, number: float) -> str:
    close = (c for c in setting.choices if type(c) is int and abs(c - number) < 0.05 * c)
    return next((f" Did you mean {choice}?" for choice in close), "")


def _note(setting: Setting, text: str, a4: float) -> int:
    if text.lower().endswith("hz"):
        notes = [round(to_midi(hz, a4)) for hz in _quantities(text, "hz") if hz > 0]
    elif (named := note_from_name(text)) is not None:
        notes = [named]
    elif numbers := number_readings(text):
        if not setting.allows(numbers[0]):
            raise ValueError(
                f"{text} is not a MIDI number, which is whole and from 0 to 127. "
                f'For a frequency, write "{text} Hz".'
            )
        notes = [int(numbers[0])]
    elif (middle := note_from_name(f"{text}4")) is not None:
        raise ValueError(
            f"{quoted(text)} has no octave. Write it as in {note_name(middle)}; middle C is C4."
        )
    else:
        notes = []
    if not notes:
        raise ValueError(f"{quoted(text)} is not a note. Write {setting.expected}.")
    # `1,568 Hz` reads two ways, but only one of them is ever a note.
    for note in notes:
        if setting.allows(float(note)):
            return note
    raise ValueError(f"{text} lies outside MIDI's notes. Write a note from C-1 to G9.")


def typed_at(setting: Setting, node: Node) -> str | tuple[str, ...]:
    """The text of a value, or of its items. Raises ValueError with the cause and the fix."""
    if node.text is not None:
        if cut := _cut_at_a_sharp(setting.unit, node.text, node.comment):
            raise ValueError(cut)
        return node.text
    if node.items is None or any(item.text is None for item in node.items):
        raise ValueError(f"has keys or lists under it. Write {setting.expected}.")
    return tuple(item.text or "" for item in node.items)


def _cut_at_a_sharp(unit: str, text: str, comment: str) -> str | None:
    """The cause and the fix, if the comment after a value looks like the rest of it."""
    whole = None
    if unit == "note" and (octave := re.match(r"# ?(-?\d)\b", comment)):
        whole = f"{text}#{octave[1]}"
        whole = None if note_from_name(whole) is None else whole
    elif unit == "scale" and comment:
        with suppress(ValueError):
            scale = read_scale(text + comment.partition(" #")[0])
            whole = f"{spelt(scale.value)}, or remove the comment"
    return whole and (
        f"YAML takes a # after a space for a comment, which leaves only {quoted(text)}. "
        f"Write {whole}."
    )
