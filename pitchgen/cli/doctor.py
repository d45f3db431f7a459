"""`pitchgen doctor`."""

from dataclasses import asdict
from itertools import islice
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import Quantity, emit, json_option, say, spec_options, verbose_option
from pitchgen.cli.flash import port_option
from pitchgen.cli.recorder import choose_plan, listening, yes_option
from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware.recent import Recipe

if TYPE_CHECKING:
    from pitchgen.devices.doctor import CheckResult
    from pitchgen.planning.plan import Plan

_LISTEN_S = 10.0


@click.command()
@click.option(
    "--install", is_flag=True, help="Have PlatformIO download the compiler and avrdude, if missing."
)
@click.option(
    "--board",
    is_flag=True,
    help="Check a board's microphone, wiring and clock instead. The options below go with this.",
)
@spec_options
@port_option
@click.option(
    "--duration",
    metavar="SECONDS",
    type=Quantity("s", 2, 600),
    help=f"Listen for this long.  [default: {_LISTEN_S:g}]",
)
@yes_option
@json_option
@verbose_option
def command(
    install: bool,
    board: bool,
    recipe: Recipe,
    port: str | None,
    duration: float | None,
    yes: bool,
    as_json: bool,
) -> None:
    """Check tools, ports and permissions, or a board's wiring, and say what fixes each fault."""
    from pitchgen.devices.doctor import examine
    from pitchgen.firmware.fetch import fetch_missing

    if not board and (recipe != Recipe() or port or duration):
        raise InputError("A spec, --port and --duration are for checking a board. Add --board.")
    extras: dict[str, object] = {}
    if install:
        extras["installed"] = fetch_missing(lambda name: say(f"Fetching {name}."))
    if board:
        plan, recipe = choose_plan(recipe)
        findings, clock = _check_board(plan, recipe, port, duration or _LISTEN_S, yes=yes)
        extras |= clock
    else:
        findings = examine(flashing_only=install)
    healthy = all(finding.status != "fail" for finding in findings)
    emit(
        as_json,
        {"ok": healthy, "checks": [asdict(finding) for finding in findings], **extras},
        [f"{each.status:<5} {each.name:<15} {each.detail}" for each in findings],
    )
    if not healthy:
        raise click.exceptions.Exit(1)


def _check_board(
    plan: "Plan", recipe: Recipe, port: str | None, duration_s: float, *, yes: bool
) -> tuple[list["CheckResult"], dict[str, object]]:
    from pitchgen.devices.recorder.checkup import check_clock, check_wiring
    from pitchgen.devices.recorder.clock import measure_clock
    from pitchgen.devices.recorder.session import MISHAPS

    with listening(plan, recipe, port, yes=yes) as stream:
        arriving = stream.frames(duration_s)
        if frames := list(islice(arriving, 1)):
            say(f"Listening for {duration_s:g} s. Be quiet for a second, then play loudly.")
        frames += arriving
    if stream.ending != "done":
        raise PitchgenError(MISHAPS.get(stream.ending, "Interrupted."))
    clock = measure_clock(frames, plan.prescaler)
    return [*check_wiring(frames, plan), check_clock(clock, plan)], {
        "reference": frames[0].wiring.reference.name,
        "clock_trim": clock and round(clock.trim, 4),
        "clock_trim_uncertainty": clock and round(clock.uncertainty, 4),
    }
