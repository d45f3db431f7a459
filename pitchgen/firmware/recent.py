"""Remembers each working folder's last build, for `flash` and `monitor`.

What is kept is how the build was asked for, not its image, so a spec edited since is rebuilt.
"""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from pitchgen.boards import DEFAULT_BRIDGE_ID
from pitchgen.system import files

if TYPE_CHECKING:
    from pitchgen.spec.model import Spec


@dataclass(frozen=True)
class Recipe:
    instrument: str | None = None
    spec_file: Path | None = None
    overrides: tuple[str, ...] = ()
    out: Path | None = None
    # What `monitor` needs to find the board and read it, as they were at the time.
    baud: int = 31250
    usb_id: str = DEFAULT_BRIDGE_ID


def remember(recipe: Recipe, spec: "Spec") -> None:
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


def _record(folder: Path) -> Path:
    return files.cache_dir() / "recent" / f"{files.digest(os.fsencode(folder.resolve()))[:24]}.json"
