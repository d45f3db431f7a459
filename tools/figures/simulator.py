"""Times `pitchgen simulate` on takes of several lengths, for docs/simulator.md.

python -m tools.figures.simulator clarinet 3 30
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from pitchgen.notes import to_hz

RATE = 44100


def write_take(path: Path, seconds: int) -> None:
    """Two notes a second, up and down an octave from middle C."""
    times = np.arange(RATE // 2) / RATE
    envelope = np.clip(np.minimum(times, 0.4 - times) / 0.01, 0, 1)
    with soundfile.SoundFile(path, "w", RATE, 1, "PCM_16") as take:
        for count in range(2 * seconds):
            phase = 2 * np.pi * to_hz(60 + abs(count % 24 - 12)) * times
            take.write(envelope * (0.5 * np.sin(phase) + 0.25 * np.sin(3 * phase)))


def measure(instrument: str, seconds: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        take, midi = Path(folder, "take.wav"), Path(folder, "take.mid")
        write_take(take, seconds)
        verb = ["simulate", "-i", instrument, str(take), "--midi", str(midi), "--json"]
        with subprocess.Popen(
            [sys.executable, "-m", "pitchgen", *verb], stdout=subprocess.PIPE
        ) as process:
            assert process.stdout
            result = json.load(process.stdout)
            usage = os.wait4(process.pid, 0)[2]  # with the harness, which it has waited for
    notes, load = len(result["notes"]), result["cpu_load"]
    cpu_s = usage.ru_utime + usage.ru_stime
    return (
        f"| {instrument} | {seconds / 60:g} min | {notes} | {load:.0%} "
        f"| {cpu_s:.0f} s | {seconds / cpu_s:.1f}x | {usage.ru_maxrss / 1024:.0f} MB |"
    )


def main(instrument: str, *minutes: str) -> None:
    measure(instrument, 1)  # builds the firmware and the harness
    print("| Preset | Audio | Notes | Firmware's load | CPU time | Against real time | Memory |")
    print("|---|---|---|---|---|---|---|")
    for length in minutes:
        print(measure(instrument, round(60 * float(length))), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
