"""Puts the recorder on a board for a while, and the instrument there afterwards."""

import queue
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Literal

import serial

from pitchgen.devices import caterina, serial_ports
from pitchgen.devices.dialog import Dialog
from pitchgen.devices.flash import flash_plan, for_board, reach
from pitchgen.devices.monitor import stop_requests
from pitchgen.devices.recorder.frames import BAUD, FRAME_SAMPLES, Frame, FrameDecoder
from pitchgen.errors import PitchgenError
from pitchgen.firmware.build import build_cached, build_recorder_cached
from pitchgen.firmware.recent import remember
from pitchgen.firmware.recipe import Recipe
from pitchgen.planning.plan import Plan

Ending = Literal["done", "interrupted", "unplugged", "restarted", "silent"]

# Why a stream ended before it was meant to.
STREAM_ERRORS: dict[Ending, str] = {
    "unplugged": "The board was unplugged.",
    "restarted": "The board restarted. Check its cable, and that nothing draws too much power.",
    "silent": f"The recorder's stream does not arrive. The board's serial chip may not do {BAUD} "
    "baud, or something may be wired to D1.",
}

_TIMEOUT_S = 10.0
# Opening the port resets the board, which then measures its wiring for longer than this. A board
# with its own USB runs on, and may first send what an earlier reader left.
_STALE_S = 0.2


class Stream:
    """The frames of a running recorder, in order. A thread reads, so the caller may be slow."""

    def __init__(self, line: serial.Serial, rate: float, stop: threading.Event) -> None:
        self.rate = rate
        self.ending: Ending = "done"
        self._line, self._stop = line, stop
        self._inbox: queue.SimpleQueue[Frame | Ending] = queue.SimpleQueue()
        self._closing = threading.Event()
        self._reader = threading.Thread(target=lambda: self._inbox.put(self._read()), daemon=True)
        self._reader.start()

    def frames(self, duration_s: float) -> Iterator[Frame]:
        """Until so much has been sampled, gaps included, or else `ending` says why not."""
        first = None
        while isinstance(frame := self._inbox.get(), Frame):
            first = frame.number if first is None else first
            yield frame
            if (frame.number + 1 - first) * FRAME_SAMPLES >= duration_s * self.rate:
                return
        self.ending = frame

    def close(self) -> None:
        self._closing.set()
        self._reader.join()

    def _read(self) -> Ending:
        decoder, number = FrameDecoder(), -1
        opened_s = heard_s = time.perf_counter()
        while not (self._stop.is_set() or self._closing.is_set()):
            try:
                data = self._line.read(self._line.in_waiting or 1)
            except OSError:
                return "unplugged"
            now_s = time.perf_counter()
            for frame in decoder.feed(data, now_s) if now_s > opened_s + _STALE_S else ():
                if frame.number <= number:
                    return "restarted"
                number, heard_s = frame.number, now_s
                self._inbox.put(frame)
            if now_s > heard_s + _TIMEOUT_S:
                return "silent"
        return "interrupted"


@contextmanager
def recorder_on_board(
    plan: Plan, recipe: Recipe, port: str | None, dialog: Dialog
) -> Iterator[Stream]:
    """Asks first. Ctrl-C only ends the stream, so neither an upload nor the block is cut short."""
    port, _ = reach(port, plan.spec.board, plan.spec.usb.id)
    # A driver that refuses this speed does so before any upload.
    serial_ports.open_port(port, BAUD, timeout_s=caterina.OPENING_S).close()
    if not dialog.confirm(
        f"This replaces the firmware on {port} with a recorder, and afterwards with "
        f"{plan.spec.name}.\nWhat it holds now is lost. Go ahead?"
    ):
        raise PitchgenError("The board is as it was. To go ahead, answer y, or add --yes.")
    remember(recipe, plan.spec)  # so that a plain `flash` can finish the job
    for build in (build_recorder_cached, build_cached):  # while the board is still as it was
        build(plan)
    with stop_requests() as stop:
        dialog.say("Flashing the recorder.")
        upload = flash_plan(plan, port, build_recorder_cached)
        try:
            with serial_ports.open_port(upload.port, BAUD, timeout_s=caterina.OPENING_S) as line:
                if hasattr(line, "set_buffer_size"):  # Windows holds only 80 ms otherwise
                    line.set_buffer_size(1 << 18)
                with closing(Stream(line, plan.sample_rate, stop)) as stream:
                    yield stream
        finally:
            with suppress(OSError):  # the terminal may be gone
                dialog.say(f"Flashing {plan.spec.name}.")
            _restore(for_board(plan, upload.board), upload.port)


def _restore(plan: Plan, port: str) -> None:
    try:
        flash_plan(plan, port)
    except PitchgenError as error:
        raise PitchgenError(
            f"{error}\nThe board does not hold the instrument yet. Run `pitchgen flash`."
        ) from error
