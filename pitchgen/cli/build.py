"""`pitchgen build`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import (
    board_option,
    emit,
    json_option,
    load_plan,
    spec_options,
    verbose_option,
    warn,
)
from pitchgen.cli.generate import bridge_option, force_option, load_bridge_plan, out_option
from pitchgen.firmware.recent import Recipe

if TYPE_CHECKING:
    from pitchgen.firmware.build import Build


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
    from pitchgen.firmware import recent
    from pitchgen.firmware.build import build, build_bridge

    facts: dict[str, object] = {}
    warnings: tuple[str, ...] = ()
    if bridge:
        image = build_bridge(load_bridge_plan(recipe), out, force=force)
    else:
        plan = load_plan(recipe)
        image = build(plan, out, force=force)
        recent.remember(replace(recipe, out=image.directory), plan.spec)
        facts = {"name": plan.spec.name, "lag_min": plan.lag_min, "lag_max": plan.lag_max}
        warnings = plan.warnings
    warnings += image.warnings
    warn(*warnings)
    chip = image.chip
    emit(
        as_json,
        facts | describe(image) | {"warnings": warnings},
        [
            f"Built {image.hex}",
            _usage("Flash", image.flash_bytes, chip.flash_bytes),
            _usage("RAM", image.ram_bytes, chip.ram_bytes) + ", before the stack",
        ],
    )


def describe(image: "Build") -> dict[str, object]:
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
