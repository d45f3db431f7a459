"""`pitchgen build`."""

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
    verbose_option,
    warn,
)
from pitchgen.firmware.build import Build, build_bridge
from pitchgen.firmware.recent import build_and_remember
from pitchgen.firmware.recipe import Recipe, load_bridge_plan


@click.command()
@spec_options
@board_option
@out_option
@force_option
@bridge_option
@json_option
@verbose_option
def command(recipe: Recipe, out: Path | None, force: bool, bridge: bool, as_json: bool) -> None:
    """Generate the firmware and compile it to firmware.elf and firmware.hex."""
    facts: dict[str, object] = {}
    warnings: tuple[str, ...] = ()
    if bridge:
        image = build_bridge(load_bridge_plan(recipe), out, force=force)
    else:
        plan, image = build_and_remember(recipe, out, force=force)
        facts = {"name": plan.spec.name, "lag_min": plan.lag_min, "lag_max": plan.lag_max}
        warnings = plan.warnings
    warnings += image.warnings
    warn(*warnings)
    chip = image.chip
    emit(
        as_json,
        facts | _describe(image) | {"warnings": warnings},
        [
            f"Built {image.hex}",
            _usage("Flash", image.flash_bytes, chip.flash_bytes),
            _usage("RAM", image.ram_bytes, chip.ram_bytes) + ", before the stack",
        ],
    )


def _describe(image: Build) -> dict[str, object]:
    return {
        "mcu": image.chip.mcu,
        "directory": image.directory,
        "elf": image.elf,
        "hex": image.hex,
        "flash_bytes": image.flash_bytes,
        "ram_bytes": image.ram_bytes,
    }


def _usage(memory: str, used: int, size: int) -> str:
    return f"  {memory:<5} {used:>5} of {size:>5} bytes ({used / size:.0%})"
