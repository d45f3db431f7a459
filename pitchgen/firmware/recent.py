"""Remembers each working folder's last build, for `flash` and `monitor`.

What is kept is how the build was asked for, not its image, so a spec edited since is rebuilt.
"""

import json
import os
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.firmware.build import Build, build
from pitchgen.firmware.folder import edited
from pitchgen.firmware.recipe import Recipe, load_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.model import Spec
from pitchgen.system import files


def build_and_remember(recipe: Recipe, out: Path | None, *, force: bool) -> tuple[Plan, Build]:
    plan = load_plan(recipe)
    image = build(plan, out, force=force)
    remember(replace(recipe, out=image.directory), plan.spec)
    return plan, image


def remember(recipe: Recipe, spec: Spec) -> None:
    recipe = replace(recipe, baud=spec.midi.baud, usb_id=spec.usb.id)
    record = json.dumps(asdict(recipe), default=lambda path: str(path.absolute()))
    for folder in filter(None, (Path(), recipe.out)):
        files.write_atomic(_record(folder), record)


def recall() -> Recipe | None:
    """The last build that was started in this folder, or written to it."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(_record(Path()).read_bytes())
        paths = {key: record[key] and Path(record[key]) for key in ("spec_file", "out")}
        return Recipe(**record | paths | {"overrides": tuple(record["overrides"])})
    return None


def named_or_last(recipe: Recipe, *, bridge: bool = False) -> Recipe:
    """`recipe` if it names a spec, or else this folder's last build with its overrides."""
    if recipe.names_a_spec:
        return recipe
    last = recall()
    if last is None:
        if bridge:
            return recipe
        raise InputError(
            "No instrument has been built from this folder. "
            "Name one, with --instrument NAME or --spec FILE."
        )
    if not bridge and last.out and (changed := edited(last.out)):
        raise InputError(
            f"You have changed {', '.join(changed)} in {last.out} since the last build. To upload "
            "your changes, run `pio run` there and give its firmware.hex to --hex. To upload "
            "without them, name the spec."
        )
    return replace(last, overrides=(*last.overrides, *recipe.overrides))


def _record(folder: Path) -> Path:
    return files.cache_dir() / "recent" / f"{files.digest(os.fsencode(folder.resolve()))[:24]}.json"
