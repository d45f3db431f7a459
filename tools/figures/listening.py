"""Measures the delay that `listen` adds.

A thread stands for a sound card. Each delay runs from its handing over the block that holds the
detector's last sample to the MIDI message that would be forwarded.
"""

import math
import queue
import threading
import time

import numpy as np

from pitchgen.audio.reader import Samples
from pitchgen.devices.listening.inputs import BLOCK_S, SoundInput
from pitchgen.devices.listening.listener import listening
from pitchgen.devices.monitor import monitor
from pitchgen.midi.stream import Message
from pitchgen.notes import to_hz
from pitchgen.simulation.host import host_program
from tools.figures.pages import Figures, plan_of, table, this_computer

RATE, NOTES, NOTE_S = 48_000, 200, 0.2


def figures() -> Figures:
    times = np.arange(round(NOTE_S * RATE)) / RATE
    notes = [np.sin(math.tau * to_hz(60 + n % 12) * times) * (times < 0.12) for n in range(NOTES)]
    stereo = np.outer(np.concatenate(notes), (0.5, 0.5)).astype(np.float32)
    blocks = np.split(stereo, round(NOTES * NOTE_S / BLOCK_S))
    inbox: queue.Queue[Samples] = queue.Queue()
    handed, delays_ms = list[float](), list[float]()

    def card() -> None:
        start = time.perf_counter() + 0.5
        for count, block in enumerate(blocks):
            time.sleep(max(0, start + count * BLOCK_S - time.perf_counter()))
            handed.append(time.perf_counter())
            inbox.put(block)

    def sent(message: Message) -> None:
        delays_ms.append(1000 * (time.perf_counter() - handed[int(message.time_s / BLOCK_S)]))

    plan = plan_of("clarinet")
    sound = SoundInput("a thread", RATE, False, (inbox.get() for _ in blocks))
    with listening(plan, host_program(plan), sound) as listener:
        threading.Thread(target=card).start()
        monitor(listener.line, on_message=sent)
    times_ms = (f"{it:.1f} ms" for it in np.percentile(delays_ms, (50, 99, 100)))
    header = ("Computer", "Messages", "Median", "99th percentile", "Worst")
    yield "listen-delay", table(header, [[this_computer(), str(len(delays_ms)), *times_ms]])
