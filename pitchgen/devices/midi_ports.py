"""Where live MIDI comes from and goes to: a serial port, or the system's MIDI ports."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pitchgen import system
from pitchgen.boards import DEFAULT_BRIDGE_ID
from pitchgen.devices import serial_ports, usb_ids
from pitchgen.errors import InputError, PitchgenError
from pitchgen.system.advice import install_command, rtmidi_command
from pitchgen.system.text import either, quoted

_POLL_S = 0.001
_PRESENCE_CHECK_S = 1.0
_LOOPMIDI = (
    "To reach another program, make a port with loopMIDI "
    "(https://www.tobias-erichsen.de/software/loopmidi.html) and give --forward loopMIDI."
)


@dataclass(frozen=True)
class Line:
    name: str
    # What has arrived, perhaps nothing after a short wait. Raises OSError once unplugged.
    # A stream that may simply end raises EOFError then.
    read: Callable[[], bytes]
    # The time of what was last read, where the line knows better than the computer's clock.
    clock: Callable[[], float] | None = None


@contextmanager
def serial_line(
    port: str | None, baud: int, bridge_id: str = DEFAULT_BRIDGE_ID, board: str = "uno"
) -> Iterator[Line]:
    """`port`, or the only board of its kind that is plugged in."""
    found = usb_ids.scan(bridge_id)
    if port is None:
        try:
            port = serial_ports.choose_port(found, board)
        except PitchgenError as error:
            if any(each.has_16u2 and not each.port for each in found):
                raise PitchgenError(f"{error} To listen to it as it is, use --midi-port.") from None
            raise
    with serial_ports.open_port(port, baud, found) as line:
        yield Line(f"{port} at {baud} baud", lambda: line.read(line.in_waiting or 1))


@contextmanager
def midi_line(name: str) -> Iterator[Line]:
    """The system's MIDI input whose name holds `name`."""
    with _client("MidiIn") as client:
        names: list[str] = client.get_ports()
        chosen = choose_name(name, names, "MIDI port", "Plug the board in.")
        client.open_port(names.index(chosen))
        last_seen = time.monotonic()

        def read() -> bytes:
            nonlocal last_seen
            # Polled. A callback would wait for the GIL on a thread that closing the port joins
            # while it holds the GIL, so a message that came just then would hang both.
            if event := client.get_message():
                return bytes(event[0])
            time.sleep(_POLL_S)
            # An unplugged port only falls silent.
            if time.monotonic() - last_seen > _PRESENCE_CHECK_S:
                if chosen not in client.get_ports():
                    raise OSError(f"{chosen} is gone")
                last_seen = time.monotonic()
            return b""

        yield Line(chosen, read)


@contextmanager
def output_port(name: str) -> Iterator[Callable[[bytes], None]]:
    """Yields what sends a message to the output whose name holds `name`, or for "" to a new one."""
    windows = system.NAME == "win32"
    if windows and not name:
        raise InputError(f"Windows has no virtual MIDI ports, so name a port. {_LOOPMIDI}")
    with _client("MidiOut") as client:
        if name:
            names: list[str] = client.get_ports()
            if_none = _LOOPMIDI if windows else "Give --forward alone, for a virtual port."
            client.open_port(names.index(choose_name(name, names, "MIDI output", if_none)))
        else:
            client.open_virtual_port("pitchgen")
        yield client.send_message


def choose_name(wanted: str, names: Sequence[str], kind: str, if_none: str) -> str:
    """The name that is `wanted`, or the only one that holds it."""
    matches = [each for each in names if wanted.casefold() in each.casefold()]
    if wanted in names or len(matches) == 1:
        return wanted if wanted in names else matches[0]
    raise InputError(
        f"{'More than one' if matches else 'No'} {kind} is called {quoted(wanted)}. "
        + (f"Choose {either(map(quoted, matches or names))}." if names else if_none)
    )


@contextmanager
def _client(kind: str) -> Iterator[Any]:
    try:
        import rtmidi
    except ImportError as error:
        fix = install_command("alsa") if "libasound" in str(error) else rtmidi_command()
        raise PitchgenError(f"MIDI ports need python-rtmidi. Install it: {fix}") from error
    # Left to choose, it passes ALSA over for JACK whenever ALSA has no port yet.
    api = rtmidi.API_LINUX_ALSA if system.NAME == "linux" else rtmidi.API_UNSPECIFIED
    try:
        client = getattr(rtmidi, kind)(api, name="pitchgen")
        try:
            yield client
        finally:
            client.delete()
    except rtmidi.RtMidiError as error:
        fix = "Close the program that is using the port."
        if system.NAME == "linux":
            fix = "Load ALSA's sequencer: sudo modprobe snd-seq"
        raise PitchgenError(f"The system's MIDI ports cannot be used ({error}). {fix}") from error
