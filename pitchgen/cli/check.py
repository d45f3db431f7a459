"""`pitchgen check`."""

import math
import shutil
import sys
import textwrap

import click

from pitchgen.cli.common import (
    board_option,
    emit,
    json_option,
    spec_options,
    warn,
)
from pitchgen.firmware.recipe import Recipe, load_plan


@click.command("check")
@spec_options
@board_option
@json_option
def command(recipe: Recipe, as_json: bool) -> None:
    """Validate a spec and explain its plan.

    Exits 2, saying what to change, if the spec is wrong or cannot fit the chip.
    """
    plan = load_plan(recipe)
    spec = plan.spec
    data = {
        "name": spec.name,
        "detector": spec.detector,
        "range": spec.range.model_dump(),
        "sample_rate": round(plan.sample_rate, 2),
        "prescaler": plan.prescaler,
        "lag_min": plan.lag_min,
        "lag_max": plan.lag_max,
        "window": plan.window,
        "resolution_cents": {
            "low": _cents_to_next_lag(plan.sampling.longest),
            "high": _cents_to_next_lag(plan.sampling.shortest),
        },
        "ram_bytes": plan.ram_bytes,
        "flash_bytes": plan.flash_bytes,
        "cpu_load": round(plan.cpu_load, 3),
        "peak_cpu_load": round(plan.peak_cpu_load, 3),
        "estimated": plan.compiled is None,
        "facts": [{"label": label, "text": text} for label, text in plan.facts],
        "warnings": plan.warnings,
        "spec": spec.model_dump(mode="json"),
    }
    warn(*plan.warnings)
    emit(as_json, data, f"{spec.name} fits the {spec.board}.\n\n{_aligned(plan.facts)}")


def _cents_to_next_lag(period: float) -> float:
    return round(1200 * math.log2(1 + 1 / period), 1)


def _aligned(facts: tuple[tuple[str, str], ...]) -> str:
    indent = 4 + max(len(label) for label, _ in facts)
    width = max(shutil.get_terminal_size().columns, 60) if sys.stdout.isatty() else sys.maxsize
    return "\n".join(
        textwrap.fill(
            text, width, initial_indent=f"  {label}".ljust(indent), subsequent_indent=" " * indent
        )
        for label, text in facts
    )
