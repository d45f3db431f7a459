"""`pitchgen new`."""

import shlex
from dataclasses import asdict
from pathlib import Path

import click

from pitchgen.cli.common import (
    emit,
    json_option,
)
from pitchgen.firmware.new_spec import write_new_spec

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
    if name is not None and name.lower().endswith(_SUFFIXES):
        if out is not None:
            raise click.UsageError("Name the file once: as NAME or with --out.")
        out, name = Path(name), None
    spec = write_new_spec(name, instrument, out, overrides)
    emit(
        as_json,
        asdict(spec),
        f"Wrote {spec.path} from the {spec.preset} preset. Edit it, then run:\n"
        f"  pitchgen check --spec {shlex.quote(str(spec.path))}",
    )
