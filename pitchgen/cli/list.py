"""`pitchgen list`."""

import click

from pitchgen.cli.common import emit, json_option
from pitchgen.notes import note_name
from pitchgen.spec import presets
from pitchgen.spec.loader import load
from pitchgen.spec.schema import schema_text
from pitchgen.spec.settings import settings
from pitchgen.spec.writer import yaml_value


@click.command("list")
@click.option("--keys", is_flag=True, help="List the keys of a spec instead.")
@click.option("--schema", is_flag=True, help="Print the spec's JSON Schema, for editors.")
@json_option
def command(keys: bool, schema: bool, as_json: bool) -> None:
    """List the instrument presets."""
    if keys and schema:
        raise click.UsageError("Give --keys or --schema, not both.")
    if schema:
        click.echo(schema_text(), nl=False)
    elif keys:
        _list_keys(as_json)
    else:
        _list_presets(as_json)


def _list_presets(as_json: bool) -> None:
    specs = [load(instrument=name) for name in presets.names()]
    rows = [("Preset", "Range", "Excitation", "Detector", "Description")]
    listed = []
    for spec in specs:
        span = f"{note_name(spec.range.low)}-{note_name(spec.range.high)}"
        rows.append((spec.name, span, spec.excitation, spec.detector, spec.description))
        listed.append(
            spec.model_dump(include={"name", "description", "range", "excitation", "detector"})
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    emit(as_json, {"presets": listed}, "\n".join(lines))


def _list_keys(as_json: bool) -> None:
    listed, lines = [], []
    for key, setting in settings().items():
        default = None if setting.required else setting.default
        listed.append(
            {
                "key": key,
                "description": setting.description,
                "values": setting.expected,
                "required": setting.required,
                "default": default,
            }
        )
        lines.append(f"{key}: {'(required)' if setting.required else yaml_value(key, default)}")
        lines.append(f"    {setting.description} Takes {setting.expected}.")
    emit(as_json, {"keys": listed}, "\n".join(lines))
