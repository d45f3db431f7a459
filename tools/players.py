"""The players in docs/reference/performance.md. No shipped model was trained on any of them."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ruamel.yaml import YAML

from pitchgen.audio.reader import Samples, read_audio
from pitchgen.evaluation.datasets.clips import RecordingSet, group
from pitchgen.evaluation.datasets.manifest import read_manifest
from pitchgen.evaluation.datasets.selection import in_range, named
from pitchgen.evaluation.datasets.soundfonts import Soundfont, soundfont_sets
from pitchgen.spec.model import Spec
from pitchgen.system.resources import MODELS

FONT = "timgm6mb"  # stands in where no real player is left over from training
FONT_PATH = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
ROOMS = "conner_ir/room/[i-z]*.flac"

RECIPE = YAML(typ="safe").load(MODELS / "recipe.yaml")

# These choose thresholds and designs, and tests hold floors on them.
DEVELOPMENT: dict[str, list[str]] = {
    preset: list(sets) for preset, sets in RECIPE["development"].items()
}
# These decide nothing.
QUOTED = {
    "clarinet": ["vsco/clarinet"],
    "alto-sax": ["fuga_m11/sax", "trios/sax"],
    "trumpet": ["fuga_m12/trumpet", "trios/trumpet"],
    "violin": ["fuga_m8/violin", "bachviolin_colbentson", "trios/violin"],
    "voice": ["bainter"],
}


def folder(variable: str) -> Path:
    if not os.environ.get(variable):
        raise SystemExit(
            f"Set {variable} to the folder that docs/contributing/models.md describes."
        )
    return Path(os.environ[variable])


@cache
def recorded() -> list[RecordingSet]:
    folders = (folder("PITCHGEN_RECORDINGS"), folder("PITCHGEN_CORPUS"))
    return group(it for each in folders for it in read_manifest(each))


@cache
def rooms() -> list[tuple[Samples, int]]:
    """For scoring as wired. No model is trained in them."""
    return [read_audio(it) for it in sorted(folder("PITCHGEN_CORPUS").glob(ROOMS))]


def sets_of(spec: Spec, names: Sequence[str]) -> list[RecordingSet]:
    """Within the spec's range. The font gives notes and phrases."""
    real = [played_as(spec, it) for it in named(recorded(), [it for it in names if it != FONT])]
    rendered = soundfont_sets(spec, fonts=[Soundfont(FONT, FONT_PATH)]) if FONT in names else []
    return in_range(real, spec.range.low, spec.range.high) + rendered


def played_as(spec: Spec, recorded: RecordingSet) -> RecordingSet:
    """A string player's set may hold plucked notes too. Their names say so."""
    if not any("pizz" in it.path.name for it in recorded.recordings):
        return recorded
    plucked = spec.excitation == "plucked"
    kept = (it for it in recorded.recordings if ("pizz" in it.path.name) == plucked)
    return replace(recorded, recordings=tuple(kept))
