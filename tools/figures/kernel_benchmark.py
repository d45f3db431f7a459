"""Counts the cycles of the assembly kernel, and of gcc's plain loop, on the simulated chip."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pitchgen.firmware.render import c_array, render_sources
from pitchgen.firmware.sizing import make_plan
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.run import simulate
from pitchgen.spec.loader import load
from pitchgen.spec.reader import Overrides
from pitchgen.system import files, tools
from tools.figures.pages import Figures, table

ASSEMBLY, PLAIN = "lag_products", "portable_lag_products"
UPDATE = "update_differences"  # the products, with all else that a band does for each lag
_PROGRAM = Path(__file__).with_suffix(".cpp")
_UNITS = ("benchmark.cpp", "dsp/kernel.S", "detectors/streaming/difference_sums.S")
_FLAGS = ("-mmcu=atmega328p", "-std=gnu++14", "-Os", "-Wall", "-Wextra", "-Werror", "-I.")


def run_kernel(
    kernel: str, samples: NDArray[np.int64], count: int, lags: int
) -> tuple[list[int], float]:
    """The sums for lags 1 to `lags` over the last `count` samples, and the cycles a product."""
    return _run(samples, [0] * lags, {}, KERNEL=kernel, COUNT=count, LAGS=lags, FIRST_LAG=1)


def run_update(
    samples: NDArray[np.int64],
    count: int,
    first_lag: int,
    differences: Sequence[int],
    forgetting_q8: int = 124,
    normalization: bool = True,
) -> tuple[list[int], float]:
    """A band's new differences and then its block's energy, and the cycles a product."""
    macros = {
        "COUNT": count,
        "LAGS": len(differences),
        "FIRST_LAG": first_lag,
        "KEEP_Q8": forgetting_q8,
    }
    return _run(samples, [*differences, 0], {"normalization": normalization}, **macros)


def _run(
    samples: NDArray[np.int64], sums: list[int], overrides: Overrides, **macros: int | str
) -> tuple[list[int], float]:
    plan = make_plan(load(instrument="clarinet", overrides=overrides))
    arrays = (
        f"uint8_t samples[] = {{\n{c_array(samples)}\n}};\n"
        f"uint24_t sums[] = {{\n{c_array(sums)}\n}};\n"
    )
    sources = render_sources(plan) | {
        "benchmark.cpp": _PROGRAM.read_bytes(),
        "samples.h": arrays.encode(),
    }
    settings = [f"-D{name}={value}" for name, value in macros.items()]
    with files.staged(sources) as folder:
        compiler = str(tools.require("avr-g++"))
        command = [compiler, *_FLAGS, *settings, *_UNITS, "-o", "a.elf"]
        if (result := tools.run(command, cwd=folder)).returncode:
            raise RuntimeError(result.stdout)
        quiet = Signal.of_millivolts([1250], 1000)
        run = simulate(plan, quiet, firmware=folder / "a.elf", boot_s=0, tail_s=0.15)
    halves = [message.data[1] | message.data[2] << 7 for message in run.messages]
    sums = [low | high << 12 for low, high in zip(halves[::2], halves[1::2], strict=True)]
    return sums, run.usage.worst_hop_cycles / (int(macros["COUNT"]) * int(macros["LAGS"]))


def cycles_per_product(kernel: str, count: int, lags: int) -> float:
    samples = np.random.default_rng(0).integers(256, size=count + lags)
    if kernel == UPDATE:
        return run_update(samples, count, 1, [0] * lags)[1]
    return run_kernel(kernel, samples, count, lags)[1]


def figures() -> Figures:
    rows = [
        [f"{count} samples, {lags} lags"]
        + [f"{cycles_per_product(name, count, lags):.2f}" for name in (ASSEMBLY, PLAIN, UPDATE)]
        for count, lags in ((32, 32), (16, 28))
    ]
    header = (
        "One call",
        "Assembly",
        "gcc's plain loop",
        "Assembly, with the energies and the fade",
    )
    yield "kernel", table(header, rows)
