"""`pitchgen monitor`."""

from typing import Any

import click

from pitchgen.cli.common import Quantity, load_spec, spec_options
from pitchgen.cli.flash import port_option
from pitchgen.cli.live import Session, live_options
from pitchgen.errors import InputError
from pitchgen.firmware.recent import Recipe


@click.command()
@spec_options
@port_option
@click.option(
    "--baud",
    metavar="N",
    type=Quantity("baud", 300, 2_000_000, whole=True),
    help="Its speed.  [default: the spec's or the last build's midi.baud, or 31250]",
)
@click.option("--midi-port", metavar="NAME", help="Listen to this MIDI port instead.")
@live_options
def command(
    recipe: Recipe,
    port: str | None,
    baud: int | None,
    midi_port: str | None,
    as_json: bool,
    **live: Any,
) -> None:
    """Show a board's notes as they are played, and record them.

    A spec is optional. It gives the port's speed, and the MIDI file's key signature.
    """
    from pitchgen.devices import midi_ports
    from pitchgen.firmware import recent

    if midi_port is not None and (port or baud):
        raise InputError("--port and --baud are for a serial port. Leave them out, or --midi-port.")
    spec = load_spec(recipe) if recipe != Recipe() else None
    session = Session(spec, as_json, **live)
    last = recent.recall() or Recipe()
    usual_baud, usb_id = (spec.midi.baud, spec.usb.id) if spec else (last.baud, last.usb_id)

    with (
        midi_ports.serial_line(port, baud or usual_baud, usb_id, spec.board if spec else "uno")
        if midi_port is None
        else midi_ports.midi_line(midi_port)
    ) as line:
        take = session.follow(line)
    session.report(line, take)
