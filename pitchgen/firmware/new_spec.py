"""Writes a spec of the user's own from a preset, once it is known to fit the chip."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.firmware.recipe import Recipe, load_plan
from pitchgen.spec import presets
from pitchgen.spec.document import MAX_BYTES
from pitchgen.spec.loader import load, with_overrides
from pitchgen.spec.names import check_name, name_from
from pitchgen.spec.writer import edited_preset
from pitchgen.system.files import write_new
from pitchgen.system.text import read_text


@dataclass(frozen=True)
class NewSpec:
    path: Path
    name: str
    preset: str


def write_new_spec(
    name: str | None, instrument: str | None, out: Path | None, overrides: Sequence[str] = ()
) -> NewSpec:
    """What is not given follows from the rest: the name from `out`, the preset from the name."""
    if name is None and out is not None:
        name = name_from(out.stem)
    source = presets.path(instrument or presets.find(name or "") or "clarinet")
    try:
        name = check_name(f"my-{source.stem}" if name is None else name)
    except ValueError as error:
        raise InputError(str(error)) from None

    spec = load_plan(Recipe(source.stem), f"name={name}", *overrides).spec
    preset = load(source)
    if spec.range != preset.range and spec.description == preset.description:
        spec = with_overrides(spec, {"description": f"Based on {preset.name}"})
    out = out or Path(f"{spec.name}.yaml")
    write_new(out, edited_preset(read_text(source, what="a spec", limit=MAX_BYTES), preset, spec))
    return NewSpec(out, spec.name, preset.name)
