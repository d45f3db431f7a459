"""`pitchgen generate`, and the options that it shares with `build`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import (
    PATH,
    board_option,
    emit,
    json_option,
    load_plan,
    load_spec,
    spec_options,
)
from pitchgen.firmware.recent import Recipe

if TYPE_CHECKING:
    from pitchgen.planning.bridge import BridgePlan

out_option = click.option(
    "--out",
    metavar="DIR",
    type=PATH,
    help="Where to write the project.  [default: generated/<name>]",
)
force_option = click.option(
    "--force", is_flag=True, help="Overwrite files that you wrote or edited."
)
bridge_option = click.option(
    "--bridge", is_flag=True, help="The USB-MIDI firmware for an Uno's or Mega's 16U2 instead."
)


def load_bridge_plan(recipe: Recipe) -> "BridgePlan":
    """The bridge is the same for every preset, so none need be named."""
    from pitchgen.planning.bridge import plan_bridge

    if recipe.instrument is None and recipe.spec_file is None:
        recipe = replace(recipe, instrument="clarinet")
    return plan_bridge(load_spec(recipe))


@click.command()
@spec_options
@board_option
@out_option
@force_option
@bridge_option
@json_option
def command(recipe: Recipe, out: Path | None, force: bool, bridge: bool, as_json: bool) -> None:
    """Write the firmware's PlatformIO project, without compiling it."""
    from pitchgen.firmware.build import generate, generate_bridge

    if bridge:
        bridge_plan = load_bridge_plan(recipe)
        directory = generate_bridge(bridge_plan, out, force=force)
    else:
        directory = generate(load_plan(recipe), out, force=force)
    emit(as_json, {"directory": directory}, f"Wrote {directory}. `pio run` there builds it.")
