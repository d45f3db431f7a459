"""`pitchgen doctor`."""

from dataclasses import asdict

import click

from pitchgen.cli.common import (
    Quantity,
    console_dialog,
    emit,
    grouped,
    json_option,
    port_option,
    say,
    spec_options,
    verbose_option,
    yes_option,
)
from pitchgen.devices.dialog import Dialog
from pitchgen.devices.doctor import examine
from pitchgen.devices.recorder.checkup import examine_board
from pitchgen.errors import InputError
from pitchgen.firmware.fetch import fetch_missing
from pitchgen.firmware.recipe import Recipe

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
@grouped(dialog=console_dialog)
def command(
    install: bool,
    board: bool,
    recipe: Recipe,
    port: str | None,
    duration: float | None,
    dialog: Dialog,
    as_json: bool,
) -> None:
    """Check tools, ports and permissions, or a board's wiring, and say what fixes each fault."""
    if not board and (recipe != Recipe() or port or duration):
        raise InputError("A spec, --port and --duration are for checking a board. Add --board.")
    extras: dict[str, object] = {}
    if install:
        extras["installed"] = fetch_missing(lambda name: say(f"Fetching {name}."))
    if board:
        checkup = examine_board(recipe, port, duration or _LISTEN_S, dialog)
        checks, clock = list(checkup.checks), checkup.clock
        extras |= {
            "reference": checkup.reference.name,
            "clock_trim": clock and round(clock.trim, 4),
            "clock_trim_uncertainty": clock and round(clock.uncertainty, 4),
        }
    else:
        checks = examine(flashing_only=install)
    healthy = all(check.status != "fail" for check in checks)
    emit(
        as_json,
        {"ok": healthy, "checks": [asdict(check) for check in checks], **extras},
        [f"{each.status:<5} {each.name:<15} {each.detail}" for each in checks],
    )
    if not healthy:
        raise click.exceptions.Exit(1)
