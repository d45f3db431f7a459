"""The options, display and outputs that `monitor` and `listen` share."""

import math
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pitchgen.cli.common import PATH, Quantity, emit, json_option, say, together, warn
from pitchgen.cli.notation import chosen_notation, notation_options
from pitchgen.notes import note_name
from pitchgen.system.text import counted

if TYPE_CHECKING:
    from pitchgen.devices.midi_ports import Line
    from pitchgen.devices.monitor import Capture
    from pitchgen.midi.stream import Message
    from pitchgen.spec.model import Spec


_REDRAW_S = 0.05
_ERASE = "\r\x1b[K"


# Adds the parameters that a Session takes.
live_options = together(
    click.option(
        "--midi",
        "midi_file",
        metavar="FILE",
        type=PATH,
        help="Record a Standard MIDI File.",
    ),
    notation_options,
    click.option(
        "--forward",
        metavar="[PORT]",
        is_flag=False,
        flag_value="",
        help="Pass the MIDI on to this output port, or to a new virtual one, pitchgen.",
    ),
    click.option(
        "--duration",
        metavar="SECONDS",
        type=Quantity("s", 0, above=True),
        help="Stop after this long.  [default: at Ctrl-C]",
    ),
    json_option,
)


class Session:
    """Checks the options at once, and later follows a line with them."""

    def __init__(
        self,
        spec: "Spec | None",
        as_json: bool,
        midi_file: Path | None,
        force: bool,
        forward: str | None,
        duration: float | None,
        **writing: Any,
    ) -> None:
        self._midi_file, self._notation = midi_file, chosen_notation(midi_file, spec, **writing)
        self._forward, self._duration_s, self._as_json = forward, duration or math.inf, as_json
        if midi_file:
            from pitchgen.notation.midi_file import check_midi_path

            check_midi_path(midi_file, force=force)

    def follow(self, line: "Line", status: Callable[[], str] | None = None) -> "Capture":
        """Prints a row for each note and, on a terminal, keeps `status` below the rows."""
        from pitchgen.devices.midi_ports import output_port
        from pitchgen.devices.monitor import monitor
        from pitchgen.midi.pairing import Pairing

        with ExitStack() as stack:
            send = (
                None if self._forward is None else stack.enter_context(output_port(self._forward))
            )
            footer = _Footer(status)
            stack.callback(footer.erase)

            pairing = Pairing(line=self._notation.line)

            def show(message: "Message") -> None:
                if send:
                    send(message.data)
                pairing.feed(message)
                is_played = message.is_note_on and not pairing.is_part(message.channel)
                if is_played and not self._as_json:
                    _, midi, velocity = message.data
                    name = f"{note_name(midi):<4} {midi:>3}"
                    footer.erase()
                    click.echo(f"{message.time_s:8.3f} s  {name}  velocity {velocity}")

            def complain(warning: str) -> None:
                footer.erase()
                warn(warning)

            return monitor(
                line,
                midi_file=self._midi_file,
                notation=self._notation,
                duration_s=self._duration_s,
                on_start=lambda: say(f"Listening to {line.name}. Ctrl-C stops."),
                on_message=show,
                on_turn=footer.draw,
                warn=complain,
            )

    def report(self, line: "Line", take: "Capture", **more: object) -> None:
        summary = f"{counted(len(take.notes), 'note')} in {take.duration_s:.1f} s."
        if file := self._midi_file:
            summary += f" Saved {file}." if take.midi_file else f" {file} is as it was."
        emit(self._as_json, asdict(take) | more, summary)
        if take.ending == "unplugged":
            say(f"Error: {line.name} was unplugged.")
            raise click.exceptions.Exit(1)


class _Footer:
    """One line that is drawn over itself. rich's Live would hold up a note while it lays out."""

    def __init__(self, text: Callable[[], str] | None) -> None:
        self._text = text if sys.stderr.isatty() else None
        self._due = 0.0

    def draw(self) -> None:
        if self._text and time.monotonic() >= self._due:
            self._due = time.monotonic() + _REDRAW_S
            self._write(self._text()[: shutil.get_terminal_size().columns - 1])

    def erase(self) -> None:
        if self._text:
            self._write("")

    def _write(self, text: str) -> None:
        click.echo(_ERASE + text, err=True, nl=False)
