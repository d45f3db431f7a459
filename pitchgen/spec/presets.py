"""The shipped specs, one for each instrument."""

import re
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.system.resources import SPECS
from pitchgen.system.text import did_you_mean, either, fold, quoted


def names() -> list[str]:
    return sorted(file.stem for file in SPECS.glob("*.yaml"))


def find(instrument: str) -> str | None:
    """The preset that this spells, in any case: `Alto Sax` is alto-sax."""
    return next((name for name in names() if fold(name) == fold(instrument)), None)


def check_instrument(text: str) -> str:
    """The spec key's value: `any`, or a preset's name as pitchgen spells it."""
    if name := "any" if fold(text) == "any" else find(text):
        return name
    raise ValueError(
        f"there is no preset {quoted(text)}.{did_you_mean(text, names())} "
        "Write any, or one that pitchgen list shows."
    )


def path(instrument: str) -> Path:
    if name := find(instrument):
        return SPECS / f"{name}.yaml"
    known = names()
    if instrument.lower().endswith((".yaml", ".yml")):
        hint = " To use a file, write --spec in place of --instrument."
    else:
        hint = did_you_mean(instrument, known)
        if not hint and (family := _relatives(instrument, known)):
            hint = f" Did you mean {either(family)}?"
    raise InputError(
        f"There is no preset {quoted(instrument)}.{hint} The presets are {', '.join(known)}."
    )


def _relatives(instrument: str, known: list[str]) -> list[str]:
    """The presets that share most words with it: `sax` and `saxophone` give each saxophone."""
    words = re.findall(r"[a-z]+", instrument.lower().replace("saxophone", " sax"))
    shared = {name: len(set(name.split("-")).intersection(words)) for name in known}
    return [name for name in known if shared[name] == max(1, *shared.values())]


def is_shipped(file: Path) -> bool:
    return file.resolve().parent == SPECS.resolve()
