"""The bulk of a take's page: its sound, its waveform, its spectrogram and the screen's film."""

import io
from collections.abc import Iterator

import numpy as np
import soundfile
from PIL import Image

from pitchgen.audio.analysis.pitch import HOP, HOP_S
from pitchgen.audio.analysis.take import RATE, Take
from pitchgen.evaluation.report.page import encoded
from pitchgen.notes import to_hz
from pitchgen.simulation.screen import Screen
from pitchgen.spec.model import Spec

_TILE = 1000  # columns of the spectrogram in one picture
_ROWS = 256
_TOP_HZ = 10_000
_DEPTH_DB = 78
_COLOURS = (
    (13, 16, 23),
    (38, 28, 84),
    (124, 44, 122),
    (214, 84, 88),
    (250, 170, 80),
    (255, 246, 200),
)
_FILM_STEP_S = 0.08
_MOST_FRAMES = 900


def mp3(take: Take) -> str:
    """At about 50 kbit/s. It is the one compact format that every browser decodes."""
    stream = io.BytesIO()
    options = {"compression_level": 0.5, "bitrate_mode": "VARIABLE"}
    with soundfile.SoundFile(stream, "w", RATE, 1, format="MP3", **options) as file:
        for start in range(0, len(take.samples), RATE):
            file.write(0.8 * take.samples[start : start + RATE])
    return encoded(stream.getvalue())


def waveform(take: Take) -> str:
    """The lowest and the highest sample of each millisecond, as signed bytes."""
    rows = take.by_millisecond()
    extremes = np.stack([rows.min(axis=1), rows.max(axis=1)], axis=1)
    return encoded(np.rint(127 * extremes.clip(-1, 1)).astype(np.int8).tobytes())


def spectrogram(take: Take, spec: Spec) -> dict[str, object]:
    """JPEG tiles, with pitch rising evenly from an octave under the range."""
    bottom_hz = max(to_hz(spec.range.low - 12, spec.a4), 24)
    size = 1024 if bottom_hz > 90 else 2048 if bottom_hz > 35 else 4096
    edges = np.geomspace(bottom_hz, _TOP_HZ, _ROWS + 1) * size / RATE  # in bins
    middles = np.sqrt(edges[1:] * edges[:-1])
    below, share = middles.astype(int), (middles % 1).astype(np.float32)
    stops = np.linspace(0, 255, len(_COLOURS))
    palette = np.stack([np.interp(np.arange(256), stops, it) for it in np.transpose(_COLOURS)], 1)

    def tiles() -> Iterator[str]:
        columns = max(1, len(take.samples) // HOP)
        for first in range(0, columns, _TILE):
            centres = np.arange(first, min(first + _TILE, columns)) * HOP + HOP // 2
            spectra = take.spectra(centres, size)
            # Low rows lie between bins; high rows span several, and show the strongest.
            between = spectra[:, below] * (1 - share) + spectra[:, below + 1] * share
            strongest = np.maximum.reduceat(spectra, np.rint(edges).astype(int), axis=1)[:, :-1]
            decibels = 20 * np.log10(np.where(np.diff(edges) > 1, strongest, between) + 1e-9)
            shades = (255 * (1 + decibels / _DEPTH_DB)).clip(0, 255).astype(np.uint8)
            picture = Image.fromarray(palette.astype(np.uint8)[shades.T[::-1]])
            yield _data_url(picture, "jpeg", quality=72)

    return {
        "tiles": list(tiles()),
        "tileS": _TILE * HOP_S,
        "columnS": HOP_S,
        "hz": [bottom_hz, _TOP_HZ],
    }


def film(screen: Screen, end_s: float) -> list[tuple[float, str]]:
    """A picture for each time that the screen has changed, and fewer a second in a long take."""
    times_s = np.linspace(0, end_s, min(round(end_s / _FILM_STEP_S) + 2, _MOST_FRAMES)).tolist()
    frames, last = [], None
    for time_s, picture in zip(times_s, screen.pictures(times_s), strict=True):
        if last is None or not np.array_equal(picture, last):
            image = Image.fromarray(picture).quantize(64, Image.Quantize.MAXCOVERAGE)
            frames.append((round(time_s, 3), _data_url(image, "png")))
        last = picture
    return frames


def _data_url(image: Image.Image, kind: str, **options: int) -> str:
    stream = io.BytesIO()
    image.save(stream, kind, optimize=True, **options)
    return f"data:image/{kind};base64,{encoded(stream.getvalue())}"
