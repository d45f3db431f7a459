"""Compiles the harness in sim/ and runs it as a subprocess."""

import contextlib
import re
import subprocess
import tempfile
from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import IO

import numpy as np

from pitchgen.boards import BOARDS, Board
from pitchgen.errors import PitchgenError
from pitchgen.simulation.description import board_arguments
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.peripheral import Argument, Event
from pitchgen.simulation.simavr import simavr_flags
from pitchgen.system import advice, resources, tools

_FLAGS = ("-std=c++17", "-O1")


@cache
def harness_path() -> Path:
    """The compiled harness. It is one translation unit, which compiles three times as fast."""
    sources = {
        path.relative_to(resources.SIM).as_posix(): path.read_bytes()
        for path in sorted(resources.SIM.rglob("*"))
        if path.suffix in (".h", ".cpp")
    }
    units = [name for name in sources if name.endswith(".cpp")]
    sources["all.cpp"] = b"".join(
        b'#line 1 "%s"\n%s\n' % (name.encode(), sources.pop(name)) for name in units
    )
    try:
        return tools.compile_cached("simulator", sources, _FLAGS + simavr_flags())
    except PitchgenError as error:
        if re.search(r"fatal error: '?simavr/|-lsimavr|library 'simavr'", str(error)):
            raise PitchgenError(
                f"simavr's library is not installed. Install it: {advice.install_command('simavr')}"
            ) from error
        raise


def run_harness(
    arguments: Iterable[Argument],
    signal: Signal,
    *,
    board: Board = BOARDS["uno"],
    replayable: bool = False,
) -> Generator[Event, None, None]:
    """Plays a signal and yields events as they come. Closing the generator ends the process.

    A `replayable` signal goes through a file in place of a pipe, so that the harness can rewind it.
    """
    source = {
        "rate": signal.rate,
        "audio_start_s": signal.start_s,
        "noise_mv": signal.noise_mv,
        "seed": signal.seed,
        "stepped": int(signal.stepped),
    }
    words = [
        f"{key}={value}" for key, value in (*source.items(), *board_arguments(board), *arguments)
    ]
    with tempfile.TemporaryFile() as stderr, tempfile.TemporaryFile() as samples:
        if replayable:
            _write(signal, samples)
            samples.seek(0)
        streams = {"stdin": samples if replayable else subprocess.PIPE, "stdout": subprocess.PIPE}
        with (
            tools.spawn([harness_path(), *words], stderr=stderr, **streams) as process,
            ThreadPoolExecutor(1) as feeder,
        ):
            assert process.stdout
            last = Event("", 0, "")
            try:
                feeding = feeder.submit(_feed, signal, process.stdin)
                for line in process.stdout:
                    kind, time_s, text = line.decode(errors="replace").rstrip("\n").split(" ", 2)
                    last = Event(kind, float(time_s), text)
                    if kind != "error":
                        yield last
                process.wait()
                feeding.result()
            finally:
                process.kill()  # frees the feeder, which may be stuck on a full pipe
        if last.kind != "end":
            stderr.seek(0)
            said = stderr.read().decode(errors="replace").strip().splitlines()[-3:]
            cause = last.text if last.kind == "error" else f"exit status {process.returncode}"
            raise PitchgenError("\n".join([f"The simulation stopped: {cause}.", *said]))


def _feed(signal: Signal, pipe: IO[bytes] | None) -> None:
    if pipe:
        with contextlib.suppress(BrokenPipeError), pipe:  # the run may end before the audio does
            _write(signal, pipe)


def _write(signal: Signal, stream: IO[bytes]) -> None:
    for block in signal.blocks():
        stream.write(np.ascontiguousarray(block, np.float32).data)
