"""Plays strokes in a style: with slurs, scoops, vibrato, thumps and consonants."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from scipy.signal import butter, sosfilt

from pitchgen.audio.reader import Samples
from pitchgen.evaluation.datasets.splicing import Curve, Stroke, splice
from pitchgen.training.styles import Style


def perform(
    strokes: Sequence[Stroke], style: Style, length: int, rate: float, rng: Generator
) -> Samples:
    """`length` samples at the ADC's instants."""
    vibrato = (
        style.vibrato * rng.beta(style.vibrato_lean, 1.3) * (rng.random() < style.vibrato_share)
    )
    wander = style.wander * rng.exponential()
    tremolo_db = style.tremolo_db * rng.random() * (rng.random() < style.tremolo_share)
    drift = style.drift * rng.uniform(0.3, 1.5) * (rng.random() < 0.7)

    def shape(stroke: Stroke, times: Curve) -> tuple[Curve, Curve]:
        swing = _vibrato(times - times[0], rng)
        pitch = _pitch(stroke, times, style, rng) + vibrato * swing
        pitch += wander * _wobble(times, 0.08, rng)
        if drift:
            pitch += drift * _drift(stroke, times, style.consonant, rng)
        if stroke.scratch_s:
            scratch = (1 - (times - stroke.steps[0].start_s) / stroke.scratch_s).clip(0, 1)
            pitch += scratch * (rng.uniform(0, 2) * _wobble(times, 0.002, rng) - rng.random())
        level_db = _level_db(stroke, times, style) + 8 * wander * _wobble(times, 0.06, rng)
        level_db += (vibrato * rng.uniform(-4, 4) + tremolo_db) * swing
        return pitch, level_db

    sound = splice(strokes, length, rate, shape)
    if rng.random() < style.thump:
        _add_thumps(sound, strokes, rate, rng)
    if rng.random() < style.words:
        _add_consonants(sound, strokes, style.consonant, rate, rng)
    return sound


def _add_thumps(sound: Samples, strokes: Sequence[Stroke], rate: float, rng: Generator) -> None:
    """The air in a body and its plates ring at pitches of their own, whatever the note."""
    times = np.arange(round(0.3 * rate)) / rate
    modes_hz = rng.uniform((80, 160, 220, 300), (130, 240, 330, 600))
    modes = np.sin(2 * np.pi * np.outer(times, modes_hz))
    modes *= np.exp(-np.outer(times, modes_hz / rng.uniform(2, 9, 4)))
    heights = rng.exponential((0.35, 0.35, 0.15, 0.1))
    for stroke in strokes:
        under = sound[round(stroke.steps[0].start_s * rate) :][: len(times)]
        thump = modes[: len(under)] @ (heights * rng.normal(1, 0.4, 4))
        under += thump * 10 ** (stroke.gain_db / 20) * rng.choice([-1, 1])


def _add_consonants(
    sound: Samples, strokes: Sequence[Stroke], consonant: float, rate: float, rng: Generator
) -> None:
    """Before a vowel, the voice may be muffled, as by an m, or give way to an s or a t."""
    muffled = sosfilt(butter(2, rng.uniform(250, 600), fs=rate, output="sos"), sound)
    loudness = np.abs(sound).max()
    for stroke in strokes:
        for step in stroke.steps:
            if step.glide_s and not step.dip_db:
                continue
            last = round((step.start_s + consonant * step.dip_s) * rate)
            span = slice(max(0, last - round(rng.uniform(0.03, 0.12) * rate)), last)
            before = sound[span]
            shape = (3 * np.hanning(len(before))).clip(max=1)
            if (kind := rng.random()) < 0.35:
                before += shape * (muffled[span] - before)
            elif kind < 0.8:
                hiss = np.diff(rng.standard_normal(len(before) + 1))
                before += shape * (hiss * loudness * 10 ** rng.uniform(-3, -1.3) - before)


def _pitch(stroke: Stroke, times: Curve, style: Style, rng: Generator) -> Curve:
    last = stroke.steps[0].pitch
    pitch = np.full(len(times), last)
    for step in stroke.steps:
        since = times - step.start_s
        if step.glide_s:
            way = (1 + since / step.glide_s).clip(0, 1)
            pitch += (step.pitch - last) * (way if rng.integers(2) else way**2 * (3 - 2 * way))
        if step.scoop:
            left = (1 - since / step.scoop_s).clip(0, 1) ** max(1, rng.uniform(0, 2.5))
            if rng.random() < style.hooks:
                left = np.sin(np.pi * (since / step.scoop_s).clip(0, 1) ** 0.7) ** 2
            begun = (1 + since / step.glide_s).clip(0, 1) if step.glide_s else 1
            pitch += step.scoop * left * begun
        if step.dip_db and rng.integers(2):
            pitch += rng.normal(0, 3 * step.dip_s) * _bell(since, step.dip_s)
        last = step.pitch
    if rng.random() < style.falls:
        pitch -= rng.uniform(0.5, 3) * np.exp(((times - stroke.end_s) / 0.04).clip(max=0.5))
    return pitch


def _drift(stroke: Stroke, times: Curve, consonant: float, rng: Generator) -> Curve:
    """A singer comes to a note from either side, in about 100 ms, and strays from it at its end."""
    drift = rng.normal(0.2, 1.3) * np.exp((times - stroke.end_s).clip(max=0) / 0.06)
    for step in stroke.steps:
        since, gap_s = times - step.start_s, consonant * step.dip_s + 0.01
        sides = np.interp(since, (-gap_s, gap_s), rng.normal(0.2, 1.3, 2))
        drift += sides * np.exp(-(np.abs(since) - gap_s).clip(0) / np.where(since < 0, 0.06, 0.08))
    return np.asarray(drift)


def _level_db(stroke: Stroke, times: Curve, style: Style) -> Curve:
    level_db = np.full(len(times), stroke.gain_db)
    for step in stroke.steps:
        if step.dip_db:
            # Some dips are round, and some have a flat floor and steep sides.
            steepness = 1 + 8 * (step.dip_db % 1) ** 3
            since = times - step.start_s
            # A room makes the way down slower than the way up.
            if step.dip_s < 0.15:
                since[since < 0] /= 1 + style.dip_lag * (10 * step.dip_db % 1) ** 2
            shape = (steepness * _bell(since, step.dip_s)).clip(0, 1)
            level_db -= step.dip_db * shape
    return level_db


def _bell(since: Curve, width_s: float) -> Curve:
    return np.asarray(np.cos(np.pi * (since / width_s).clip(-0.5, 0.5)) ** 2)


def _vibrato(since: Curve, rng: Generator) -> Curve:
    """From the first moment, or growing."""
    growth = (since / rng.choice([1e-4, rng.uniform(0.1, 0.5)])).clip(0, 1)
    phase = rng.choice([0, np.pi, rng.uniform(0, 2 * np.pi)])
    return np.asarray(growth * np.sin(2 * np.pi * rng.uniform(4.5, 7) * since + phase))


def _wobble(times: Curve, every_s: float, rng: Generator) -> Curve:
    knots = np.arange(times[0], times[-1] + every_s, every_s)
    return np.interp(times, knots, rng.standard_normal(len(knots)))
