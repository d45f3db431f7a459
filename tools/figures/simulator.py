"""Times `pitchgen simulate` on a long take of a light preset, and a short one of a busy preset."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from pitchgen.notes import to_hz
from tools.figures.pages import Figures, table, this_computer

RATE = 44100
MINUTES = {"clarinet": 10, "piano": 1}
# A process's peak memory starts at its parent's size, so a small parent must run the command.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:])
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def write_take(path: Path, seconds: int) -> None:
    """Two notes a second, up and down an octave from middle C."""
    times = np.arange(RATE // 2) / RATE
    envelope = np.clip(np.minimum(times, 0.4 - times) / 0.01, 0, 1)
    with soundfile.SoundFile(path, "w", RATE, 1, "PCM_16") as take:
        for count in range(2 * seconds):
            phase = 2 * np.pi * to_hz(60 + abs(count % 24 - 12)) * times
            take.write(envelope * (0.5 * np.sin(phase) + 0.25 * np.sin(3 * phase)))


def measure(instrument: str, seconds: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        take, midi = Path(folder, "take.wav"), Path(folder, "take.mid")
        write_take(take, seconds)
        verb = ["simulate", "-i", instrument, str(take), "--midi", str(midi), "--json"]
        command = [sys.executable, "-c", METER, sys.executable, "-m", "pitchgen", *verb]
        output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    printed, _, usage = output.rstrip().rpartition("\n")
    if "error" in (result := json.loads(printed)):
        raise SystemExit(result["error"])
    cpu_s, peak_kb = map(float, usage.split())
    return [
        f"`{instrument}`",
        f"{seconds / 60:g} min",
        f"{result['cpu_load']:.0%}",
        f"{cpu_s:.0f} s",
        f"{peak_kb / 1024:.0f} MB",
    ]


def figures() -> Figures:
    for instrument in MINUTES:
        measure(instrument, 1)  # builds the firmware and the harness
    rows = [[*measure(name, 60 * minutes), this_computer()] for name, minutes in MINUTES.items()]
    header = ("Preset", "Audio", "The chip's load", "CPU time", "Memory", "Computer")
    yield "simulator-speed", table(header, rows)
