"""Fits a panel to the simulated board, and turns what it showed into pictures."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pitchgen.errors import InputError
from pitchgen.planning.plan import Plan
from pitchgen.planning.ui_layout import plan_panel
from pitchgen.simulation.peripheral import Argument, Event
from pitchgen.spec.sections.display import Display
from pitchgen.system.files import check_output, write_atomic

Picture = NDArray[np.uint8]  # rows, columns, then red, green and blue

FILM_S = 120.0  # by default a film stops here, so that a long take does not fill the memory
FRAME_S = 0.04

_CHANGE = np.dtype(
    [("time_s", "=f8"), ("pixel", "=u2"), ("rgb", "=u2")]
)  # as sim/panel/panel.cpp logs
_GLASS = (160, 128)
_WHITE = 0xFFFF
_FORMATS = (".png", ".gif")


def check_screenshot(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Refuses, before any work, a name that Screen.save cannot or must not write."""
    _suffix(path)
    check_output(path, "a screenshot that pitchgen made", _is_ours, inputs)


def _is_ours(path: Path) -> bool:
    """Of the panel's size, and with none of the notes that an editor or a camera adds."""
    with (
        suppress(OSError, Image.DecompressionBombError),
        Image.open(path) as it,
    ):
        plain = it.info.keys() <= {"version", "background", "loop", "duration", "extension"}
        return plain and it.format in ("PNG", "GIF") and sorted(it.size) == sorted(_GLASS)
    return False


def _suffix(path: Path) -> str:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path} names no kind of screenshot. End it in .png, or .gif for a film.")
    return path.suffix.lower()


@dataclass(frozen=True, eq=False)
class Screen:
    """What the panel showed, held the way up that the spec's rotation says."""

    _changes: NDArray[np.void] = field(repr=False)
    _rotation: int
    _film_s: float | None

    def picture(self, time_s: float | None = None) -> Picture:
        """The screen at the end of the run or, if it was filmed, at a time in the film."""
        return _to_rgb(next(self._replay([np.inf]) if time_s is None else self._frames([time_s])))

    def pictures(self, times_s: Iterable[float]) -> Iterator[Picture]:
        """The film's pictures at times that do not go back."""
        return map(_to_rgb, self._frames(times_s))

    def image(self, time_s: float | None = None, scale: int = 1) -> Image.Image:
        return Image.fromarray(_enlarged(self.picture(time_s), scale))

    def png(self, time_s: float | None = None, scale: int = 1) -> bytes:
        stream = io.BytesIO()
        self.image(time_s, scale).save(stream, "PNG", optimize=True)
        return stream.getvalue()

    def gif(self, scale: int = 1) -> bytes:
        """The film from the start of the audio to the last change, which it holds for a second."""
        end_s = float(np.clip(self._changes["time_s"].max(initial=0), 0, self._film_s or 0))
        times_s = np.arange(0, end_s + 1, FRAME_S).clip(max=end_s).tolist()
        colours, numbers = _commonest_colours(self._changes["rgb"])
        palette = _to_rgb(colours).tobytes()

        def images() -> Iterator[Image.Image]:
            for frame in self._frames(times_s):
                image = Image.fromarray(_enlarged(numbers[frame], scale))
                image.putpalette(palette)
                yield image

        stream, frames = io.BytesIO(), images()
        next(frames).save(
            stream, "GIF", save_all=True, append_images=frames, duration=1000 * FRAME_S, loop=0
        )
        return stream.getvalue()

    def save(self, path: str | os.PathLike[str], scale: int = 1) -> None:
        """Writes the last picture to a .png file, or the film to a .gif file."""
        film = _suffix(Path(path)) == ".gif"
        write_atomic(path, self.gif(scale) if film else self.png(scale=scale))

    def _frames(self, times_s: Iterable[float]) -> Iterator[NDArray[np.uint16]]:
        if self._film_s is None:
            raise InputError("Only the last picture was kept. Fit the panel as Panel(film=True).")
        return self._replay(times_s)

    def _replay(self, times_s: Iterable[float]) -> Iterator[NDArray[np.uint16]]:
        glass = np.full(_GLASS, _WHITE, np.uint16)
        changed_s, done = np.ascontiguousarray(self._changes["time_s"]), 0
        for time_s in times_s:
            due = int(np.searchsorted(changed_s, time_s, side="right"))
            changes, done = self._changes[done:due], due
            glass.put(changes["pixel"], changes["rgb"])  # in order, so the last change stands
            # Modules mount the glass upside down from the chip's memory.
            yield np.rot90(glass, 2 + self._rotation).copy()


@dataclass(frozen=True, kw_only=True)
class Panel:
    """An ST7735 module on the spec's pins: a peripheral whose result is a Screen."""

    film: bool = False  # keep every change, not only the last picture
    film_s: float = FILM_S  # until this time; the roll makes 115 kB of changes a second
    module: Display | None = None  # the settings that would suit it, if they are not the spec's
    seesaw: bool = False  # it is on version 2 of Adafruit's shield
    i2c: Literal["working", "stuck"] = "working"
    fastest_hz: float = 15e6  # the datasheet's limit; long wires or a level shifter lower it

    def arguments(self, plan: Plan, scratch: Path) -> Iterator[Argument]:
        display = plan.spec.display
        if display.view == "none":
            raise InputError("There is no screen to picture. Set display.view to roll or another.")
        module = plan_panel(self.module or display)
        yield from {
            "panel": scratch / "panel",
            "panel_film_s": self.film_s if self.film else -np.inf,
            "panel_column_offset": module.column_offset,
            "panel_row_offset": module.row_offset,
            "panel_fastest_hz": self.fastest_hz,
        }.items()
        for name in ("cs", "dc", "reset", "sd_cs"):
            if (pin := getattr(display, f"{name}_pin")) != "none":
                yield f"panel_{name}", pin
        flags = {"bgr": module.bgr, "seesaw": self.seesaw, "i2c_stuck": self.i2c == "stuck"}
        yield from ((f"panel_{name}", 1) for name, wanted in flags.items() if wanted)

    def collect(self, plan: Plan, events: Sequence[Event], scratch: Path) -> Screen:
        changes = np.fromfile(scratch / "panel", _CHANGE)
        return Screen(changes, plan.spec.display.rotation, self.film_s if self.film else None)


def _to_rgb(rgb565: NDArray[np.uint16]) -> Picture:
    levels = np.stack([rgb565 >> 11, rgb565 >> 5 & 63, rgb565 & 31], axis=-1)
    return np.asarray(levels * (255 / np.array([31, 63, 31])) + 0.5, np.uint8)


def _enlarged(picture: Picture, scale: int) -> Picture:
    return picture.repeat(scale, axis=0).repeat(scale, axis=1)


def _commonest_colours(rgb565: NDArray[np.uint16]) -> tuple[NDArray[np.uint16], Picture]:
    """A GIF's palette, and each colour's number in it. Only unpainted memory has over 256."""
    counts = np.bincount(rgb565, minlength=_WHITE + 1)
    counts[_WHITE] = len(rgb565) + 1
    colours = np.argsort(-counts, kind="stable")[: min(256, np.count_nonzero(counts))]
    numbers = np.zeros(_WHITE + 1, np.uint8)
    numbers[colours] = np.arange(len(colours))
    return colours.astype(np.uint16), numbers
