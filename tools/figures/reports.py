"""Remakes the pictures and the page size in docs/reports.md, from sound that it makes itself."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from pitchgen.system import files, tools
from tools.chromium import headless_flags
from tools.demo_melody import RATE, tongued

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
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


def photograph(page: Path, name: str, height: int) -> None:
    shot = page.with_suffix(".png")
    flags = [
        *headless_flags(page.parent / "profile", height),
        "--hide-scrollbars",
        "--virtual-time-budget=2000",
        f"--screenshot={shot}",
    ]
    tools.run(["chromium", *flags, page.as_uri()])
    files.write_atomic(IMAGES / name, shot.read_bytes())


def report(page: Path, verb: str, *arguments: str | Path) -> Path:
    command = [sys.executable, "-m", "pitchgen", verb, "--instrument", "clarinet"]
    subprocess.run([*command, *arguments, "--report", page], check=True, stdout=subprocess.DEVNULL)
    return page


def picture_take(folder: Path) -> None:
    soundfile.write(folder / "take.wav", take(), RATE)
    photograph(report(folder / "take.html", "simulate", folder / "take.wav"), "report.png", 1180)


def picture_bench(folder: Path) -> None:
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
    photograph(page, "bench-report.png", 620)


def measure_page(folder: Path) -> None:
    """Three minutes with hiss, which neither the sound's coding nor the spectrogram's can shed."""
    sound = np.resize(take(), 180 * RATE)
    sound += 0.005 * np.random.default_rng(0).standard_normal(len(sound))
    soundfile.write(folder / "long.wav", sound, RATE)
    size = report(folder / "long.html", "simulate", folder / "long.wav").stat().st_size
    print(f"A three-minute take makes a page of {size / 1e6:.1f} MB.")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for step in (picture_take, picture_bench, measure_page):
            step(Path(folder))


if __name__ == "__main__":
    main()
