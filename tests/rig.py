"""Plays sound into a preset on the simulated board, in one line.

    assert play(tone(69, 0.3)).pitches == [69]
    play(take, "violin", {"midi.pitch_bend": True}, level_mv=200, readings=True)
    play_millivolts(1650 + 20 * hum, "bass", start_s=-BOOT_S)  # there from power-up

Further keywords go to `simulate`. A run with any fault fails the test, unless `strict=False`.
"""

import os
from pathlib import Path

import pytest
import serial

from pitchgen.audio.resampling import RATE
from pitchgen.firmware.sizing import make_plan
from pitchgen.midi.stream import Parser
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.signal import NOISE_MV, NORMAL_MV, Signal
from pitchgen.simulation.run import simulate
from pitchgen.spec.loader import load
from tools.signals import melody as melody
from tools.signals import silence as silence
from tools.signals import tone as tone

BOOT_S = 1.2  # listening starts within 1 s; scoring's 2 s would only make tests slower
TAIL_S = 0.35


def plan_for(preset="clarinet", overrides=()):
    if isinstance(preset, Plan):
        return preset
    return make_plan(load(instrument=preset, overrides=overrides))


def play(samples, preset="clarinet", overrides=(), *, rate=RATE, level_mv=NORMAL_MV, **options):
    """Scales the samples' peak to `level_mv`, and adds the usual bias and noise."""
    signal = Signal.of_samples(samples, rate, level_mv, options.pop("seed", 0))
    return play_signal(signal, preset, overrides, **options)


def play_millivolts(
    millivolts,
    preset="clarinet",
    overrides=(),
    *,
    rate=RATE,
    start_s=0.0,
    noise_mv=NOISE_MV,
    **options,
):
    """Puts these voltages on the pin. The first holds from power-up, and the last to the end."""
    signal = Signal.of_millivolts(
        millivolts, rate, start_s=start_s, noise_mv=noise_mv, seed=options.pop("seed", 0)
    )
    return play_signal(signal, preset, overrides, **options)


def play_signal(signal, preset="clarinet", overrides=(), *, strict=True, **options):
    options = {"boot_s": BOOT_S, "tail_s": TAIL_S, **options}
    run = simulate(plan_for(preset, overrides), signal, **options)
    assert not (strict and run.faults), "\n".join(run.faults)
    return run


def first_notes(port, count):
    """The pitches that a board sends once its port is opened."""
    parser, pitches = Parser(), []
    with serial.Serial(str(port), 31250, timeout=60) as line:
        while len(pitches) < count and (byte := line.read(1)):
            pitches += [it.data[1] for it in parser.feed(byte, 0) if it.is_note_on]
    return pitches


def arduino_file(name):
    """One of Arduino's own files, which the project does not hold. Skips the test without them."""
    if not os.environ.get("PITCHGEN_ARDUINO"):
        pytest.skip("needs Caterina and MIDIUSB: set PITCHGEN_ARDUINO to their folder")
    return Path(os.environ["PITCHGEN_ARDUINO"], name).resolve()
