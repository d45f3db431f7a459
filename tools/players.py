"""The players in docs/performance.md. No shipped model was trained on any of them."""

import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from ruamel.yaml import YAML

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
    preset: names
    for model in RECIPE["models"].values()
    for preset, names in model["development"].items()
}
# These decide nothing.
QUOTED = {
    "clarinet": ["vsco/clarinet"],
    "alto-sax": ["fuga_m11/sax"],
    "trumpet": ["fuga_m12/trumpet"],
    "violin": ["fuga_m8/violin", "bachviolin_colbentson"],
    "voice": ["bainter"],
}


def folder(variable: str) -> Path:
    if not os.environ.get(variable):
        raise SystemExit(f"Set {variable} to the folder that docs/training.md describes.")
    return Path(os.environ[variable])


@cache
def recorded() -> list[RecordingSet]:
    folders = (folder("PITCHGEN_RECORDINGS"), folder("PITCHGEN_CORPUS"))
    return group(it for each in folders for it in read_manifest(each))


def sets_of(spec: Spec, names: Sequence[str]) -> list[RecordingSet]:
    """Within the spec's range. The font gives notes and phrases."""
    real = named(recorded(), [it for it in names if it != FONT])
    rendered = soundfont_sets(spec, fonts=[Soundfont(FONT, FONT_PATH)]) if FONT in names else []
    return in_range(real, spec.range.low, spec.range.high) + rendered
