"""`pitchgen generate`."""

from pathlib import Path

import click

from pitchgen.cli.common import (
    board_option,
    bridge_option,
    emit,
    force_option,
    json_option,
    out_option,
    spec_options,
)
from pitchgen.firmware.build import generate, generate_bridge
from pitchgen.firmware.recipe import Recipe, load_bridge_plan, load_plan


@click.command()
@spec_options
@board_option
@out_option
@force_option
@bridge_option
@json_option
def command(recipe: Recipe, out: Path | None, force: bool, bridge: bool, as_json: bool) -> None:
    """Write the firmware's PlatformIO project, without compiling it."""
    if bridge:
        directory = generate_bridge(load_bridge_plan(recipe), out, force=force)
    else:
        directory = generate(load_plan(recipe), out, force=force)
    emit(as_json, {"directory": directory}, f"Wrote {directory}. `pio run` there builds it.")
