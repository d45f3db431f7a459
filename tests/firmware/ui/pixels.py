"""Reads a picture of the screen as a person would, without asking the planner where things are."""

import numpy as np
from rig import play

from pitchgen.simulation.screen import Panel

BANNER = 12


def filmed(samples, preset="clarinet", overrides=(), *, panel=None, **options):
    panel = panel or Panel(film=True)
    run = play(samples, preset, overrides, peripherals=[panel], **options)
    return run, run.result(panel)


def near(picture, colour):
    return np.abs(picture.astype(int) - tuple(bytes.fromhex(colour))).max(axis=-1) <= 8


def white(picture):
    return near(picture, "ffffff")


def amber(picture):
    return near(picture, "ffb830")


def green(picture):
    return near(picture, "30e080")


def grey(picture):
    return near(picture, "98a8c8")


def inked(picture):
    return ~near(picture, "080c18")


def vivid(picture):
    return np.ptp(picture, axis=-1) > 100


def middle(mask, axis):
    """Of the rows (axis 0) or the columns (axis 1) that the mask touches."""
    places = np.nonzero(mask)[axis]
    return (places.min() + places.max()) / 2


def view_of(picture):
    if white(picture[0]).all():
        return "test"
    if grey(picture[:, 2:-2]).mean(axis=1).max() > 0.6:
        return "staff"
    return "roll" if grey(picture[BANNER:]).all(axis=0).any() else "tuner"


def staff_lines(picture):
    return np.flatnonzero(grey(picture[:, 2:-2]).mean(axis=1) > 0.6)


def needle_cents(picture):
    """Against the marks at the two ends of the scale."""
    band = picture[74:90]
    marks = np.flatnonzero(grey(band).all(axis=0))
    needle = middle(green(band) | amber(band), 1)
    return np.interp(needle, (marks[0], marks[-1]), (-50, 50))


def lit_segments(picture):
    lit = vivid(picture[-10])
    return np.count_nonzero(lit[1:] & ~lit[:-1])
