"""Listens to live MIDI, and keeps what was played however the listening ends."""

import math
import signal
import struct
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO, Literal

from pitchgen.devices.midi_ports import Line
from pitchgen.midi.pairing import Pairing, pair_notes
from pitchgen.midi.stream import LENGTHS, Message, Parser
from pitchgen.notation.bars import AS_PLAYED, Notation
from pitchgen.notation.midi_file import write_midi
from pitchgen.notes import Note, PartNote

Ending = Literal["duration", "interrupted", "unplugged", "ended"]

_KEPT = struct.Struct("d3s")  # a message's time and bytes
# Opening a port in mid-message makes a fault or two. The wrong speed makes them without end.
_GARBLED_FAULTS = 12


@dataclass(frozen=True)
class Capture:
    notes: tuple[Note, ...]  # timed from when listening began
    duration_s: float
    ending: Ending
    midi_file: Path | None  # if one was written
    accompaniment: tuple[PartNote, ...] = ()


def monitor(
    line: Line,
    *,
    midi_file: Path | None = None,
    notation: Notation = AS_PLAYED,
    duration_s: float = math.inf,
    on_start: Callable[[], None] = lambda: None,
    on_message: Callable[[Message], None] = lambda message: None,
    on_read: Callable[[], None] = lambda: None,
    warn: Callable[[str], None] = lambda warning: None,
) -> Capture:
    """Listens until Ctrl-C, the line's end or the time is up, then releases any note that is on.

    `on_message` gets those releases too. A take with no notes never replaces an earlier file.
    Notes on other channels than the notation's `line` are the accompaniment.
    """
    parser, pairing = Parser(), Pairing()
    start = time.monotonic()
    clock = line.clock or (lambda: time.monotonic() - start)
    ending: Ending = "duration"
    warned = False
    # The take waits on disk, so that memory does not grow with it.
    with stop_requests() as stop, tempfile.TemporaryFile() as kept:
        on_start()
        try:
            while time.monotonic() - start < duration_s:
                if stop.is_set():
                    ending = "interrupted"
                    break
                try:
                    data = line.read()
                except (OSError, EOFError) as error:
                    ending = "ended" if isinstance(error, EOFError) else "unplugged"
                    break
                if (now_s := clock()) > duration_s:
                    break
                for message in parser.feed(data, now_s):
                    if message.channel:
                        pairing.feed(message)
                        kept.write(_KEPT.pack(now_s, message.data))
                    on_message(message)
                if len(parser.faults) >= _GARBLED_FAULTS and not warned:
                    warned = True
                    warn("What arrives is not MIDI. Give --baud the spec's midi.baud.")
                on_read()
        finally:
            end_s = min(clock(), duration_s)
            releases = pairing.release(end_s)
            played = pair_notes(_replayed(kept), end_s, line=notation.line)
            if midi_file and not (played.notes or played.accompaniment) and midi_file.exists():
                midi_file = None
            try:
                messages = chain(_replayed(kept), releases)
                if midi_file and not write_midi(midi_file, messages, "", notation, warn):
                    midi_file = None
            finally:
                for message in releases:
                    on_message(message)
    return Capture(played.notes, end_s, ending, midi_file, played.accompaniment)


def _replayed(kept: IO[bytes]) -> Iterator[Message]:
    kept.seek(0)
    while record := kept.read(_KEPT.size):
        time_s, data = _KEPT.unpack(record)
        yield Message(time_s, data[: LENGTHS[data[0]]])


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """Turns Ctrl-C and its like into a flag, so that a second one cannot cut the saving short."""
    stop = threading.Event()
    with ExitStack() as handlers:
        if threading.current_thread() is threading.main_thread():
            for number in signal.valid_signals():
                if (
                    number == signal.SIGINT
                    or signal.getsignal(number) is signal.default_int_handler
                ):
                    earlier = signal.signal(number, lambda *_: stop.set())
                    handlers.callback(signal.signal, number, earlier)
        yield stop
