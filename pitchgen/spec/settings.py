"""Every key of the spec with the values that it takes, read off the model's types."""

import operator
import re
import types
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from annotated_types import Ge, Gt, Le, Lt, MaxLen, MinLen
from pydantic.fields import FieldInfo

from pitchgen.spec import programs, scales
from pitchgen.spec.base import Section
from pitchgen.spec.model import Spec
from pitchgen.spec.sections.controls import FootAction, Pin
from pitchgen.system.text import either

_LIMITS = {"ge": "from", "gt": "from over", "le": "to", "lt": "to under"}

# Any other key has the unit that ends its name, if any.
_UNITS = {
    "range.low": "note",
    "range.high": "note",
    "sample_rate": "hz",
    "window": "samples",
    "a4": "hz",
    "clock_trim": "percent",
    "tracker.model": "path",
    "input.gate": "mv",
    "peak.threshold": "share",
    "peak.clarity": "share",
    "midi.program": "program",
    "midi.transpose": "semitones",
    "midi.bend_range": "semitones",
    "midi.baud": "baud",
    "display.staff_transpose": "semitones",
    "controls.footswitches": "switches",
    # Within a part or a scene.
    "transpose": "semitones",
    "chord": "semitones",
    "drone": "note",
    "key": "scale",
    "velocity": "velocity",
}


@dataclass(frozen=True)
class Setting:
    """One key. It takes one of its `choices`, its `kind` within the limits, or a list of `item`."""

    key: str
    description: str
    default: object
    required: bool
    unit: str
    choices: tuple[object, ...] = ()  # words, numbers, True and False, None
    kind: type | None = None  # int, float or str
    limits: Mapping[str, float] = field(default_factory=dict)  # by ge, gt, le or lt
    item: "Setting | None" = None
    shortest: int = 0  # items or characters
    longest: int | None = None
    record: type[Section] | None = None  # an item that has keys of its own

    @property
    def nested(self) -> bool:
        """Whether it has keys under it, as the parts, the scenes and the footswitches have."""
        return self.unit == "switches" or bool(self.item and self.item.record)

    def allows(self, number: float) -> bool:
        if any(type(choice) in (int, float) and choice == number for choice in self.choices):
            return True
        if self.kind is not float and not (self.kind is int and number.is_integer()):
            return False
        return all(getattr(operator, op)(number, limit) for op, limit in self.limits.items())

    @property
    def expected(self) -> str:
        """What to write, in words: `auto or a whole number from 16 to 4096`."""
        if self.unit == "switches":
            return f"pins with their actions, as in {{A1: hold}}: {switch_settings()[1].expected}"
        if self.item and self.item.record:
            keys = ", ".join(self.item.record.model_fields)
            return f"a list of up to {self.longest}, each with any of the keys {keys}"
        if self.unit == "program":
            return programs.EXPECTED
        if self.unit == "velocity":
            return "a share from 1% to 200%, or a whole number from 1 to 127"
        if self.unit == "note" and self.item is None:
            return "a note name such as Eb3, a MIDI number from 0 to 127, or a pitch in Hz"
        if self.unit == "scale":
            return scales.EXPECTED
        options = _runs_joined([spelt(choice) for choice in self.choices])
        if self.kind is not None:
            text = "a file's path" if self.unit == "path" else "text"
            noun = {int: "a whole number", float: "a number"}.get(self.kind, text)
            limits = (f"{_LIMITS[op]} {spelt(limit)}" for op, limit in self.limits.items())
            options.append(" ".join([noun, *limits]))
        if self.item is not None:
            count = f" of {self.longest}" if self.shortest == self.longest else ""
            options.append(f"a list{count}, each {self.item.expected}")
        return either(options)


def _runs_joined(words: list[str]) -> list[str]:
    """Twenty pins are better told as `D0 to D13, A0 to A5`."""
    runs: list[list[str]] = []
    for word in words:
        pin = re.fullmatch(r"([AD])(\d+)", word)
        if pin and runs and runs[-1][-1] == f"{pin[1]}{int(pin[2]) - 1}":
            runs[-1].append(word)
        else:
            runs.append([word])
    return [f"{run[0]} to {run[-1]}" if len(run) > 1 else run[0] for run in runs]


def spelt(value: object) -> str:
    """A value as a spec writes it."""
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(spelt, value))}]"
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "none" if value is None else str(value)


@cache
def sections() -> dict[str, type[Section]]:
    return {
        name: info.annotation
        for name, info in Spec.model_fields.items()
        if isinstance(info.annotation, type) and issubclass(info.annotation, Section)
    }


@cache
def settings() -> dict[str, Setting]:
    """By dotted key, in the model's order."""
    fields: dict[str, FieldInfo] = {}
    for name, info in Spec.model_fields.items():
        if name in sections():
            fields |= {f"{name}.{key}": it for key, it in sections()[name].model_fields.items()}
        else:
            fields[name] = info
    return {key: _setting(key, info) for key, info in fields.items()}


@cache
def record_settings(record: type[Section]) -> dict[str, Setting]:
    """The keys of a part or a scene. A `key` also takes the word that is its default."""
    found = {name: _setting(name, info) for name, info in record.model_fields.items()}
    return found | {"key": replace(found["key"], choices=(found["key"].default,))}


@cache
def switch_settings() -> tuple[Setting, Setting]:
    """A footswitch's pin, and its action."""
    blank = Setting("", "", None, True, "")
    return _widened(blank, Pin), _widened(blank, FootAction)


def _setting(key: str, info: FieldInfo) -> Setting:
    unit = _UNITS.get(key, key.rpartition("_")[2])
    setting = Setting(key, info.description or "", info.default, info.is_required(), unit)
    return _bounded(_widened(setting, info.annotation), info.metadata)


def _widened(setting: Setting, annotation: Any) -> Setting:
    """The setting, taking the values of one more type."""
    origin, args = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _bounded(_widened(setting, args[0]), list(args[1:]))
    if origin in (Union, types.UnionType):
        for member in args:
            setting = _widened(setting, member)
        return setting
    if origin in (tuple, list):
        item = Setting(setting.key, "", None, True, setting.unit)
        length = 0 if origin is list or args[-1] is Ellipsis else len(args)
        return replace(
            setting, item=_widened(item, args[0]), shortest=length, longest=length or None
        )
    if origin is Literal:
        return replace(setting, choices=setting.choices + args)
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return replace(setting, record=annotation)
    if annotation is bool:
        return replace(setting, choices=(*setting.choices, True, False))
    if annotation is types.NoneType:
        return replace(setting, choices=(*setting.choices, None))
    return replace(setting, kind=annotation)


def _bounded(setting: Setting, metadata: list[Any]) -> Setting:
    for item in metadata:
        if isinstance(item, FieldInfo):
            setting = _bounded(setting, item.metadata)
        elif isinstance(item, MinLen):
            setting = replace(setting, shortest=item.min_length)
        elif isinstance(item, MaxLen):
            setting = replace(setting, longest=item.max_length)
        elif isinstance(item, Ge | Gt | Le | Lt):
            limits = {**setting.limits, **asdict(item)}
            setting = replace(setting, limits=dict(sorted(limits.items())))  # the lower first
    return setting
