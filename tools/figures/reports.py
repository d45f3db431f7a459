"""Pictures the two kinds of report and measures a long one, from sound that it makes itself."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from pitchgen.system import files, tools
from tools.chromium import headless_flags
from tools.demo_melody import RATE, tongued
from tools.figures.pages import Figures

# Pitch, seconds and loudness. Among the good notes are one of each kind that goes wrong.
TAKE = (
    *((69, 0.5, 1.0), (74, 0.7, 1.0), (78, 0.3, 0.9), (76, 0.3, 0.8), (74, 0.6, 0.004)),
    *((69, 0.4, 0.8), (73.53, 0.7, 1.0), (81, 0.4, 0.9), (78, 0.3, 0.8), (49, 0.6, 0.9)),
    (62, 0.8, 0.9),
)


def take() -> NDArray[np.float64]:
    rest = np.zeros(RATE // 4)
    notes = [loudness * tongued(midi, seconds) for midi, seconds, loudness in TAKE]
    return np.concatenate([rest, *notes, rest])


def photograph(page: Path, height: int) -> bytes:
    shot = page.with_suffix(".png")
    flags = [
        *headless_flags(page.parent / "profile", height),
        "--hide-scrollbars",
        "--virtual-time-budget=2000",
        f"--screenshot={shot}",
    ]
    tools.run(["chromium", *flags, page.as_uri()])
    return shot.read_bytes()


def report(page: Path, verb: str, *arguments: str | Path) -> Path:
    command = [sys.executable, "-m", "pitchgen", verb, "--instrument", "clarinet"]
    if (result := tools.run([*command, *arguments, "--report", page])).returncode:
        raise SystemExit(result.stdout)
    return page


def picture_take(folder: Path) -> bytes:
    soundfile.write(folder / "take.wav", take(), RATE)
    return photograph(report(folder / "take.html", "simulate", folder / "take.wav"), 1180)


def picture_bench(folder: Path) -> bytes:
    """A scale in which one note is too flat, and one starts with a squeak."""
    rows = ["path,source,instrument,midi"]
    for midi in range(51, 92):
        sound = tongued(midi - 0.7 * (midi == 73), 0.8)
        if midi == 58:
            sound = np.concatenate([tongued(77, 0.15), sound])
        soundfile.write(folder / f"{midi}.wav", sound, RATE)
        rows.append(f"{midi}.wav,synthetic,clarinet,{midi}")
    files.write_atomic(folder / "manifest.csv", "\n".join(rows))
    page = report(folder / "bench.html", "bench", "--recordings", folder, "--level", "normal")
    return photograph(page, 620)


def measure_page(folder: Path) -> str:
    """Three minutes with hiss, which neither the sound's coding nor the spectrogram's can shed."""
    sound = np.resize(take(), 180 * RATE)
    sound += 0.005 * np.random.default_rng(0).standard_normal(len(sound))
    soundfile.write(folder / "long.wav", sound, RATE)
    size = report(folder / "long.html", "simulate", folder / "long.wav").stat().st_size
    return f"Three minutes of synthetic notes with hiss make a page of {size / 1e6:.1f} MB."


def figures() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        yield "report.png", picture_take(Path(folder))
        yield "bench-report.png", picture_bench(Path(folder))
        yield "report-size", measure_page(Path(folder))
