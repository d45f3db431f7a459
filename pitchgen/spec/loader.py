"""Loads a spec from a file or a preset, and reports all that is wrong with it at once."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from pitchgen.errors import InputError, Problem, SpecError
from pitchgen.notes import note_name
from pitchgen.spec import presets
from pitchgen.spec.document import MAX_BYTES
from pitchgen.spec.entries import Entries, Nested, Overrides, from_overrides, from_text
from pitchgen.spec.ignored import why_ignored
from pitchgen.spec.model import Origin, Spec
from pitchgen.spec.names import name_from
from pitchgen.spec.nested import NestedReader
from pitchgen.spec.settings import settings
from pitchgen.spec.values import read_value
from pitchgen.system.text import number_readings, read_text

MAX_PROBLEMS = 50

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

    written = from_text(read_text(file, what="a spec", limit=MAX_BYTES), shown)
    changes = from_overrides(overrides)
    merged = Entries(
        written.typed | changes.typed,
        written.places | changes.places,
        written.problems + changes.problems,
        written.intended | changes.intended,
    )
    # A preset's settings for its own detector are no fault of the user who picks another.
    forgiven = "detector" in changes.typed and presets.is_shipped(file)
    own = changes.typed if forgiven else merged.typed
    folders = dict.fromkeys(written.typed.keys() - changes.typed.keys(), file.parent)
    return _assemble({"name": name_from(file.stem)}, merged, set(own), shown, folders)


def with_overrides(spec: Spec, overrides: Overrides) -> Spec:
    """The spec with some keys changed. Its keys that a new detector ignores are dropped."""
    changes = from_overrides(overrides)
    changes.places = {**spec._origin.places, **changes.places}
    return _assemble(written_values(spec), changes, set(changes.typed), spec._origin.file, {})


def written_values(spec: Spec) -> dict[str, object]:
    """The keys that were given rather than left to their defaults, by dotted key."""
    values = {}
    for key in settings():
        section, _, name = key.rpartition(".")
        owner = getattr(spec, section) if section else spec
        if name in owner.model_fields_set:
            values[key] = getattr(owner, name)
    return values


def _assemble(
    base: Mapping[str, object],
    entries: Entries,
    own: set[str],
    file: str,
    folders: Mapping[str, Path],
) -> Spec:
    """`folders` has, by key, where a relative path starts if not in the working folder."""
    origin = Origin(file, entries.places)
    _check_version(entries, origin)
    values: dict[str, Any] = dict(base)
    faults: dict[str, str] = {}

    # Frequencies in the range are reckoned against a4, so that is read first.
    for key in sorted(entries.typed, key=lambda key: key != "a4"):
        typed, a4 = entries.typed[key], values.get("a4", settings()["a4"].default)
        if isinstance(typed, Nested):
            reader = NestedReader(a4, typed.place, entries.places)
            values[key] = reader.read(key, settings()[key], typed.node)
            if reader.faults:
                del values[key]
                faults |= reader.faults
            continue
        try:
            values[key] = read_value(settings()[key], typed, a4, folders.get(key, Path()))
        except ValueError as error:
            values.pop(key, None)
            faults[key] = str(error)

    unsure = entries.intended | set(faults)
    if "detector" not in unsure:
        for key in list(values):
            if reason := why_ignored(key, values.get("detector", settings()["detector"].default)):
                del values[key]
                if key in own:
                    faults[key] = reason
    faults |= _range_faults(values, unsure)
    spec = _validated(values, faults)

    problems = entries.problems + [Problem(k, text, origin.place(k)) for k, text in faults.items()]
    if spec is None or (problems and _FOUNDATIONS & (unsure | set(faults))):
        raise SpecError(_in_order(problems))
    spec._origin = origin
    if problems:
        raise FaultySpecError(_in_order(problems), spec)
    return spec


def _check_version(entries: Entries, origin: Origin) -> None:
    """A newer spec is refused alone: its other keys may well be right."""
    typed = entries.typed.get("version")
    if isinstance(typed, str) and any(number >= 2 for number in number_readings(typed)):
        message = f"this pitchgen reads version 1, not {typed}. Upgrade pitchgen."
        raise SpecError([Problem("version", message, origin.place("version"))])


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


def _validated(values: dict[str, Any], faults: dict[str, str]) -> Spec | None:
    """The spec without the keys that the model refuses, which join `faults`."""
    while True:
        nested: dict[str, Any] = {}
        for key, value in values.items():
            section, _, name = key.rpartition(".")
            (nested.setdefault(section, {}) if section else nested)[name] = value
        try:
            return Spec.model_validate(nested)
        except ValidationError as invalid:
            errors = [error for error in invalid.errors() if error["loc"][:1] != ("range",)]
        count = len(values)
        for error in errors:
            key = ".".join(map(str, error["loc"][:2]))
            key = key if key in settings() else key.partition(".")[0]
            message = error["msg"].removeprefix("Value error, ").rstrip(".")
            faults.setdefault(key, f"{message}.")
            values = {k: v for k, v in values.items() if key not in (k, k.partition(".")[0])}
        if len(values) == count:
            return None


def _in_order(problems: list[Problem]) -> list[Problem]:
    """By line, and no more of them than anyone would read."""

    def line(problem: Problem) -> float:
        number = problem.where.rpartition(":")[2]
        return int(number) if number.isdecimal() else float("inf")

    ordered = sorted(problems, key=line)
    if len(ordered) > MAX_PROBLEMS:
        rest = f"and {len(ordered) - MAX_PROBLEMS} more. Check that this file is a spec."
        return [*ordered[:MAX_PROBLEMS], Problem("", rest)]
    return ordered
