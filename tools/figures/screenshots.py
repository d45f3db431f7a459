"""Plays tunes into the firmware on the simulated board, and pictures its screen."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image

from pitchgen.firmware.sizing import make_plan
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.run import simulate
from pitchgen.simulation.screen import Panel, Screen
from pitchgen.simulation.script import Press, Step
from pitchgen.spec.loader import load
from pitchgen.spec.sections.display import Display
from tools.demo_melody import RATE, tongued
from tools.figures.pages import Figures

SCALE = 2
GUTTER = 12

Tune = Sequence[tuple[int, float]]  # sounding MIDI note and seconds

CLARINET: Tune = (
    *((note, 0.14) for note in (55, 58, 62, 67, 70, 74, 79, 82)),
    *((81, 0.42), (79, 0.14), (75, 0.14), (72, 0.28), (70, 0.14), (67, 0.14), (66, 0.14)),
    *((62, 0.28), (58, 0.14), (79, 0.6)),
)
PIANO: Tune = tuple((note, 0.3) for note in (40, 51, 59, 68, 75, 85))
LONG_NOTE: Tune = ((70, 1.0),)


def film(
    preset: str,
    view: str,
    tune: Tune,
    *,
    scale: str = "chromatic",
    module: Display | None = None,
    script: Sequence[Step] = (),
) -> Screen:
    plan = make_plan(load(instrument=preset, overrides={"display.view": view, "scale": scale}))
    sound = np.concatenate([tongued(note, seconds) for note, seconds in tune])
    panel = Panel(film=True, module=module)
    rate = RATE * 2 ** (3 / 1200)  # a little sharp, as players are
    signal = Signal.of_samples(sound, rate)
    run = simulate(plan, signal, peripherals=[panel], script=script, boot_s=0.9, tail_s=0.15)
    return run.result(panel)


def in_a_row(*images: Image.Image) -> bytes:
    width, height = images[0].size
    row = Image.new("RGBA", (len(images) * (width + GUTTER) - GUTTER, height))
    for place, image in enumerate(images):
        row.paste(image, (place * (width + GUTTER), 0))
    stream = io.BytesIO()
    row.save(stream, "PNG", optimize=True)
    return stream.getvalue()


def figures() -> Figures:
    roll = film("clarinet", "roll", CLARINET[:-2]).image(scale=SCALE)
    staff = film("clarinet", "staff", CLARINET).image(scale=SCALE)
    tuner = film("clarinet", "tuner", LONG_NOTE).image(0.9, SCALE)
    yield "views.png", in_a_row(roll, staff, tuner)
    yield "roll.png", in_a_row(roll)
    yield (
        "staff.png",
        in_a_row(staff, film("piano", "staff", PIANO, scale="E major").image(scale=SCALE)),
    )
    yield "tuner.png", in_a_row(tuner)

    modules = (Display(), Display(column_offset=2, row_offset=1), Display(color_order="bgr"))
    cards = (film("clarinet", "test", LONG_NOTE, module=module) for module in modules)
    yield "test.png", in_a_row(*(card.image(scale=SCALE) for card in cards))

    presses = [Press(3.2), Press(6.4)]
    tune = (*CLARINET, *CLARINET[8:], (70, 0.9), (74, 0.9), (67, 1.2))
    yield "views.gif", film("clarinet", "roll", tune, script=presses).gif(SCALE)
