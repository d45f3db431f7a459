"""Chooses the sets to score a spec on."""

import os
from collections.abc import Sequence
from fnmatch import fnmatchcase

from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.clips import RecordingSet, group
from pitchgen.evaluation.datasets.instruments import fits
from pitchgen.evaluation.datasets.manifest import read_manifest
from pitchgen.notes import note_name
from pitchgen.spec.model import Spec
from pitchgen.spec.scales import read_scale


def recorded_sets(
    spec: Spec, folder: str | os.PathLike[str], only: Sequence[str] = ()
) -> list[RecordingSet]:
    """The chosen sets of a folder's manifest, cut to the spec's range."""
    sets = chosen(spec, group(read_manifest(folder)), only)
    return in_range(sets, spec.range.low, spec.range.high)


def chosen(spec: Spec, sets: Sequence[RecordingSet], only: Sequence[str]) -> list[RecordingSet]:
    """The sets that `only` names.

    By default these are the non-music and the sets of the spec's instrument, or all sets where none
    is labelled as that instrument.
    """
    if only:
        return named(sets, only)
    if any(fits(spec, it.instrument) for it in sets if it.kind != "nonmusic"):
        return [it for it in sets if it.kind == "nonmusic" or fits(spec, it.instrument)]
    return list(sets)


def named(sets: Sequence[RecordingSet], patterns: Sequence[str]) -> list[RecordingSet]:
    """Those whose name, source or instrument matches a pattern, in which * stands for anything."""

    def matches(it: RecordingSet, pattern: str) -> bool:
        labels = (it.name, it.source, it.instrument)
        return any(fnmatchcase(label, pattern.lower().strip("/")) for label in labels)

    for pattern in patterns:
        if not any(matches(it, pattern) for it in sets):
            names = ", ".join(dict.fromkeys(it.name for it in sets))
            raise InputError(f"No set is called {pattern}. Choose from {names}.")
    return [it for it in sets if any(matches(it, pattern) for pattern in patterns)]


def in_range(sets: Sequence[RecordingSet], low: int, high: int) -> list[RecordingSet]:
    """Leaves out single notes beyond a range. It is an error if that leaves no music."""
    kept = [cut for it in sets if (cut := it.within(low, high)).recordings]
    if len(kept) < len(sets) and all(it.kind == "nonmusic" for it in kept):
        raise InputError(
            f"No recorded note lies from {note_name(low)} to {note_name(high)}. "
            "Widen the range, or choose other recordings."
        )
    return kept


def in_scale(sets: Sequence[RecordingSet], spec: Spec) -> list[RecordingSet]:
    """Leaves out sets of single notes of which the spec's scale has none."""
    allows = read_scale(spec.scale).allows
    kept = [it for it in sets if any(r.midi is None or allows(r.midi) for r in it.recordings)]
    if len(kept) < len(sets) and all(it.kind == "nonmusic" for it in kept):
        raise InputError("No recorded note is in the spec's scale. Add --set scale=chromatic.")
    return kept
