"""Loads a spec from a file or a preset, and reports all that is wrong with it at once."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pitchgen.errors import InputError, Problem, SpecError
from pitchgen.notes import note_name
from pitchgen.spec import presets
from pitchgen.spec.base import Section
from pitchgen.spec.document import MAX_BYTES
from pitchgen.spec.ignored import why_ignored
from pitchgen.spec.model import Origin, Spec
from pitchgen.spec.names import name_from
from pitchgen.spec.reader import Overrides, Reader, SpecSource
from pitchgen.spec.settings import settings
from pitchgen.system.text import number_readings, read_text

MAX_PROBLEMS = 50
_A4: float = Spec.model_fields["a4"].default
_NO_JUMPER = "has no effect on a composite device. Set usb.mode to jumper."

# With a default in place of one of these, the planner would judge a spec that nobody wrote.
_FOUNDATIONS = frozenset({"range", "range.low", "range.high", "detector", "sample_rate"})


class FaultySpecError(SpecError):
    """A spec with faults, whose `remainder` is still whole enough for the planner to judge."""

    def __init__(self, problems: Iterable[Problem], remainder: Spec) -> None:
        super().__init__(problems)
        self.remainder = remainder

    def joined(self, planner: SpecError) -> SpecError:
        """These faults and the planner's, less any that a faulty key's default may have caused."""
        doubtful = {problem.key.partition(".")[0] for problem in self.problems}
        more = [
            problem
            for problem in planner.problems
            if problem.key.partition(".")[0] not in doubtful
            and not any("." in own.key and own.key in problem.message for own in self.problems)
        ]
        return SpecError(_in_order([*self.problems, *more]))


def load(
    path: str | os.PathLike[str] | None = None,
    *,
    instrument: str | None = None,
    overrides: Overrides = (),
) -> Spec:
    """Reads a spec file or a preset. `overrides` are "a.b=v" strings, or values by dotted key."""
    if path is not None and instrument is None:
        file = Path(path)
        if not os.path.lexists(file) and str(file) in presets.names():
            raise InputError(f"{file} is a preset, not a file. Ask for it as the instrument.")
        shown = str(file)
    elif instrument is not None and path is None:
        file = presets.path(instrument)
        shown = file.name
    else:
        raise InputError("Name either a spec file or an instrument.")

    reader = Reader(Spec)
    text = read_text(file, what="a spec", limit=MAX_BYTES)
    reader.add_text(text, SpecSource(shown, is_file=True, folder=file.parent))
    reader.add_overrides(overrides)
    changed = {key for key, (_, source) in reader.entries.items() if not source.is_file}
    # A preset's settings for its own detector are no fault of the user who picks another.
    own = changed if "detector" in changed and presets.is_shipped(file) else set(reader.entries)
    return _assemble({"name": name_from(file.stem)}, Origin(shown), reader, own)


def with_overrides(spec: Spec, overrides: Overrides) -> Spec:
    """The spec with some keys changed. Its keys that a new detector ignores are dropped."""
    reader = Reader(Spec)
    reader.add_overrides(overrides)
    return _assemble(written_values(spec), spec._origin, reader, set(reader.entries))


def read_overrides(
    overrides: Overrides, model: type[Section] = Spec, a4: float = _A4
) -> dict[str, object]:
    """Some keys of a spec, a part or a scene, each read by itself as it would be in a whole one."""
    reader = Reader(model)
    reader.add_overrides(overrides)
    values = reader.values(a4)
    if reader.problems:
        raise SpecError(Problem(it.key, it.message) for it in reader.problems)
    return values


def written_values(spec: Spec) -> dict[str, object]:
    """The keys that were given rather than left to their defaults, by dotted key."""
    values = {}
    for key in settings():
        section, _, name = key.rpartition(".")
        owner = getattr(spec, section) if section else spec
        if name in owner.model_fields_set:
            values[key] = getattr(owner, name)
    return values


def _assemble(base: Mapping[str, Any], earlier: Origin, reader: Reader, own: set[str]) -> Spec:
    """`base` with the reader's keys. One that the detector ignores is a fault if it is in `own`."""
    _check_version(reader)
    values = {key: value for key, value in base.items() if key not in reader.entries}
    values |= reader.values(base.get("a4", _A4))
    origin = Origin(earlier.file, {**earlier.places, **reader.places})

    if "detector" not in reader.unsure:
        for key in list(values):
            if reason := why_ignored(key, values.get("detector", settings()["detector"].default)):
                del values[key]
                if key in own:
                    reader.fault(key, reason, origin.place(key))
    if "usb.jumper_selects" in values and values.get("usb.mode") != "jumper":
        del values["usb.jumper_selects"]
        reader.fault("usb.jumper_selects", _NO_JUMPER, origin.place("usb.jumper_selects"))
    for key, message in _range_faults(values, reader.unsure).items():
        reader.fault(key, message, origin.place(key))
    if _FOUNDATIONS & reader.unsure:
        raise SpecError(_in_order(reader.problems))

    tree: dict[str, Any] = {}
    for key, value in values.items():
        section, _, name = key.rpartition(".")
        (tree.setdefault(section, {}) if section else tree)[name] = value
    spec = Spec.model_validate(tree)
    spec._origin = origin
    if reader.problems:
        raise FaultySpecError(_in_order(reader.problems), spec)
    return spec


def _check_version(reader: Reader) -> None:
    """A newer spec is refused alone: its other keys may well be right."""
    typed = reader.entries["version"][0].text if "version" in reader.entries else None
    if typed and any(number >= 2 for number in number_readings(typed)):
        message = f"this pitchgen reads version 1, not {typed}. Upgrade pitchgen."
        raise SpecError([Problem("version", message, reader.places["version"])])


def _range_faults(values: Mapping[str, Any], unsure: set[str]) -> dict[str, str]:
    low, high = values.get("range.low"), values.get("range.high")
    if low is not None and high is not None:
        if low <= high:
            return {}
        return {
            "range.low": f"{note_name(low)} is above range.high, {note_name(high)}. Swap them, "
            "or check the octaves: middle C is C4."
        }
    missing = [key for key in ("range.low", "range.high") if key not in {*values, *unsure}]
    if "range" in unsure:
        return {}
    if len(missing) == 2:
        return {"range": "is missing. Add it, as in `range: {low: Eb3, high: G6}`."}
    return {key: f"is missing. Add {settings()[key].expected}." for key in missing}


def _in_order(problems: list[Problem]) -> list[Problem]:
    """By line, and no more of them than anyone would read."""

    def line(problem: Problem) -> float:
        number = problem.where.rpartition(":")[2]
        return int(number) if number.isdecimal() else float("inf")

    ordered = sorted(dict.fromkeys(problems), key=line)
    if len(ordered) > MAX_PROBLEMS:
        rest = f"and {len(ordered) - MAX_PROBLEMS} more. Check that this file is a spec."
        return [*ordered[:MAX_PROBLEMS], Problem("", rest)]
    return ordered
