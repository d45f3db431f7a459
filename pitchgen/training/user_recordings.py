"""Gathers a user's own recordings, and keeps some aside to judge the training by."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.clips import Clip, RecordingSet, group
from pitchgen.evaluation.datasets.folders import has_manifest
from pitchgen.evaluation.datasets.manifest import read_manifest
from pitchgen.evaluation.datasets.selection import chosen
from pitchgen.evaluation.datasets.sets import sets_in
from pitchgen.notation.note_table import Warn
from pitchgen.spec.model import Spec

_ONE_IN = 4  # is kept aside


@dataclass
class Split:
    training: list[RecordingSet] = field(default_factory=list)
    takes: list[Clip] = field(default_factory=list)  # taught as well: the starts of lone takes
    aside: list[Clip] = field(default_factory=list)


def gather(
    spec: Spec, paths: Sequence[Path], notes: str | None, only: Sequence[str], warn: Warn
) -> list[RecordingSet]:
    """Any folder or take that `tune` accepts. The manifests' sets are chosen as for `bench`."""
    listed = [path for path in paths if has_manifest(path)]
    if only and not listed:
        raise InputError("--only chooses among a manifest's sets. Give --recordings that have one.")
    if notes is not None and (listed or len(paths) != 1):
        raise InputError("--notes goes with one take. Name that audio file with --recordings.")
    sets = chosen(spec, group(it for path in listed for it in read_manifest(path)), only)
    for path in (path for path in paths if path not in listed):
        sets += [replace(it, source=path.name) for it in sets_in(spec, path, (), warn, notes)]
    return sets


def split(spec: Spec, sets: Sequence[RecordingSet]) -> Split:
    """Every fourth file of a set is kept aside. Of fewer takes than that, the end of each is."""
    parts = Split()
    for each in sets:
        if each.kind == "phrase" and len(each.recordings) < _ONE_IN:
            for clip in each.clips():
                _cut(clip, parts)
            continue
        playable = each.within(spec.range.low, spec.range.high).recordings
        aside = playable[_ONE_IN - 1 :: _ONE_IN] if each.kind != "nonmusic" else ()
        parts.aside += replace(each, recordings=aside).clips()
        training = tuple(it for it in each.recordings if it not in aside)
        parts.training.append(replace(each, recordings=training))
    return parts


def _cut(take: Clip, parts: Split) -> None:
    notes = sorted(take.notes, key=lambda it: it.start_s)
    count = len(notes) - len(notes) // _ONE_IN
    if count == len(notes):
        parts.takes.append(take)
        return
    cut_s = min(notes[count - 1].end_s, notes[count].start_s)
    at = round(cut_s * take.rate)
    last = (replace(it, start_s=it.start_s - cut_s, end_s=it.end_s - cut_s) for it in notes[count:])
    parts.takes.append(replace(take, samples=take.samples[:at], notes=tuple(notes[:count])))
    parts.aside.append(replace(take, samples=take.samples[at:], notes=tuple(last)))
