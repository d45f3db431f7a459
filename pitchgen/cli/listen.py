"""`pitchgen listen`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from pitchgen.cli.common import Quantity, emit, load_plan, spec_options, verbose_option, warn
from pitchgen.cli.live import Session, live_options
from pitchgen.firmware.recent import Recipe
from pitchgen.system.text import counted

_ADVICE = {
    "silent": "The input was silent. Unmute it, allow this terminal to use the microphone, or "
    "choose another from --list-devices.",
    "too soft": "The sound was too soft. Move closer, turn the input up, or raise --gain.",
    "too loud": "The sound was too loud, and clipped. Move back, or turn the input or --gain down.",
}


@click.command()
@spec_options
@click.option(
    "--device",
    metavar="NAME",
    help="A sound input by name or number, or - for a WAV stream on standard input.  "
    "[default: the system's]",
)
@click.option("--list-devices", is_flag=True, help="List the sound inputs instead.")
@click.option(
    "--gain",
    "gain_db",
    metavar="DB",
    type=Quantity("db", -40, 60),
    default=0,
    help="Amplify the input by this many decibels.",
)
@live_options
@verbose_option
def command(
    recipe: Recipe,
    device: str | None,
    list_devices: bool,
    gain_db: float,
    as_json: bool,
    **live: Any,
) -> None:
    """Play into this computer's microphone, and see the notes that the firmware would send."""
    if list_devices:
        _list_devices(as_json)
        return
    from pitchgen.devices.listening.inputs import open_input
    from pitchgen.devices.listening.listener import listening
    from pitchgen.devices.listening.meters import rating
    from pitchgen.simulation.host import host_program

    plan = load_plan(recipe)
    session = Session(plan.spec, as_json, **live)
    program, verbose = host_program(plan), click.get_current_context().meta["verbose"]
    with (
        nullcontext() if verbose or sys.stderr is not sys.__stderr__ else _drivers_muted(),
        open_input(device) as sound,
        listening(plan, program, sound, gain_db) as listener,
    ):
        take = session.follow(listener.line, listener.status)

    peak_db = listener.level.peak_db
    if advice := _ADVICE.get(level := rating(peak_db)):
        warn(advice)
    if sound.dropouts:
        warn("Some sound was lost, as the computer fell behind. Close other programs.")
    more = {"level": level, "peak_db": round(peak_db, 1), "dropouts": sound.dropouts}
    if (cents := listener.tuning_cents) and not as_json:
        off = f"{counted(abs(cents), 'cent')} {'sharp' if cents > 0 else 'flat'}"
        click.echo(f"You were {off} of A4 = {plan.spec.a4:g} Hz, and the notes followed.")
    session.report(listener.line, take, device=sound.name, tuning_cents=cents, **more)


@contextmanager
def _drivers_muted() -> Iterator[None]:
    """PortAudio and ALSA print their own source lines when a device fails. Python's text stays."""
    ours = os.fdopen(os.dup(2), "w", 1, sys.stderr.encoding, sys.stderr.errors)
    with ours, redirect_stderr(ours):
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(ours.fileno(), 2)


def _list_devices(as_json: bool) -> None:
    from pitchgen.devices.listening.inputs import input_devices

    devices = input_devices()
    rows = [f"{it.index:3}  {it.name}{'  (default)' if it.default else ''}" for it in devices]
    text = "\n".join(rows) or "No sound input is free. Plug a microphone in."
    emit(as_json, {"devices": [asdict(it) for it in devices]}, text)
