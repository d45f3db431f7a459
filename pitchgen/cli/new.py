"""`pitchgen new`."""

import shlex
from pathlib import Path

import click

from pitchgen.cli.common import emit, json_option, load_plan
from pitchgen.errors import InputError
from pitchgen.firmware.recent import Recipe
from pitchgen.system.files import write_atomic, writing

_SUFFIXES = (".yaml", ".yml")


@click.command("new")
@click.argument("name", required=False)
@click.option("--instrument", "-i", metavar="NAME", help="The preset to start from.")
@click.option(
    "--out", metavar="FILE", type=click.Path(path_type=Path), help="Default: NAME.yaml, here."
)
@click.option("--set", "overrides", metavar="KEY=VALUE", multiple=True, help="Change one key.")
@json_option
def command(
    name: str | None,
    instrument: str | None,
    out: Path | None,
    overrides: tuple[str, ...],
    as_json: bool,
) -> None:
    """Start a spec of your own from a preset.

    NAME is the new spec's name, or a .yaml file to write. Without --instrument, the preset is the
    one called NAME, or else clarinet. A file that exists is never overwritten.
    """
    from pitchgen.spec import presets
    from pitchgen.spec.document import MAX_BYTES
    from pitchgen.spec.loader import load, with_overrides
    from pitchgen.spec.names import check_name, name_from
    from pitchgen.spec.writer import edited_preset
    from pitchgen.system.text import read_text

    if name is not None and name.lower().endswith(_SUFFIXES):
        if out is not None:
            raise click.UsageError("Name the file once: as NAME or with --out.")
        out, name = Path(name), None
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
    _create(out, edited_preset(read_text(source, what="a spec", limit=MAX_BYTES), preset, spec))
    emit(
        as_json,
        {"path": out, "name": spec.name, "preset": preset.name},
        f"Wrote {out} from the {preset.name} preset. Edit it, then run:\n"
        f"  pitchgen check --spec {shlex.quote(str(out))}",
    )


def _create(path: Path, text: str) -> None:
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            path.touch(exist_ok=False)  # claims the name, even against a second pitchgen
        except FileExistsError:
            raise InputError(f"{path} exists already. Choose another name, or remove it.") from None
    try:
        write_atomic(path, text)
    except BaseException:
        path.unlink()
        raise
