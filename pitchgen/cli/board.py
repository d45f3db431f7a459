"""`pitchgen board`."""

import sys
from contextlib import closing, suppress
from pathlib import Path

import click

from pitchgen.boards import BOARDS
from pitchgen.cli.common import (
    PATH,
    Quantity,
    emit,
    json_option,
    load_plan,
    say,
    spec_options,
    verbose_option,
    warn,
)
from pitchgen.cli.sound import load_signal, sound_options
from pitchgen.firmware.recent import Recipe
from pitchgen.simulation.faults import FAULTS

_NEWS = {
    "opened": "The port was opened. The audio starts again.",
    "gone": "The board left the bus, and its port is gone.",
    "bootloader": "The bootloader waits for an upload.",
    "closed": "The port was closed. The board waits.",
    "application": "The firmware runs.",
    "blank": "There is no firmware to run. Upload one with `pitchgen flash`.",
}


@click.command()
@click.option(
    "--audio",
    metavar="FILE",
    type=PATH,
    help="Play this into the microphone pin each time the firmware starts.",
)
@sound_options
@click.option(
    "--board",
    type=click.Choice(list(BOARDS)),
    help="Which board it is.  [default: the spec's, or uno]",
)
@click.option(
    "--fault",
    "faults",
    type=click.Choice(list(FAULTS)),
    multiple=True,
    help="Stage a mistake in the wiring. May be repeated.",
)
@click.option(
    "--clock-error",
    metavar="PERCENT",
    type=Quantity("percent", -2, 2),
    help="Run the board's clock this much fast.  [default: the spec's clock_trim, or 0]",
)
@spec_options
@json_option
@verbose_option
def command(
    audio: Path | None,
    soft: bool,
    level_mv: float | None,
    mic: str | None,
    aref: str | None,
    board: str | None,
    faults: tuple[str, ...],
    clock_error: float | None,
    recipe: Recipe,
    as_json: bool,
) -> None:
    """Run a simulated board on a pseudo-terminal until Ctrl-C. The first line is its port.

    Use that port with `flash`, `monitor`, `record` and `doctor --board`. The board starts blank,
    unless a spec is named.
    """
    from pitchgen.firmware.build import build_cached
    from pitchgen.simulation.aref import Aref, wiring_for
    from pitchgen.simulation.board import run_board
    from pitchgen.simulation.harness import harness_path

    harness_path()  # a machine that cannot simulate hears so before anything is built
    firmware = None
    wiring: Aref | str | None = aref
    signal = load_signal(audio, soft, level_mv, mic) if audio else None
    if recipe != Recipe():
        plan = load_plan(recipe, *([f"board={board}"] if board else []))
        firmware, board = build_cached(plan).elf, plan.spec.board
        wiring = wiring_for(plan.spec, aref)
        clock_error = plan.spec.clock_trim if clock_error is None else clock_error

    events = run_board(
        signal,
        board=board or "uno",
        firmware=firmware,
        aref=wiring,
        faults=faults,
        clock_error=clock_error or 0.0,
    )
    with closing(events):
        port = next(event.text for event in events if event.kind == "port")
        with suppress(KeyboardInterrupt):
            emit(as_json, {"port": port}, port)
            sys.stdout.flush()
            say(
                f"Try `pitchgen flash -i clarinet --board {board or 'uno'} --port {port}`, "
                f"then `pitchgen monitor --port {port}`. Ctrl-C stops the board."
            )
            for event in events:
                if event.kind == "fault":
                    warn(f"{event.text}.")
                elif event.kind in _NEWS:
                    say(_NEWS[event.kind])
