"""Why a published detector cannot work for a spec, and what would mend it."""

import math

from pitchgen.boards import BOARDS
from pitchgen.errors import Problem
from pitchgen.notes import note_name, to_midi
from pitchgen.planning import chip
from pitchgen.planning.published.designs import DESIGNS
from pitchgen.planning.published.layout import (
    MAX_LAGS,
    MAX_LENGTH,
    SHORTEST_PERIOD,
    WindowLayout,
    lay_out,
)
from pitchgen.planning.published.pace import pace_of
from pitchgen.planning.published.reach import lowest_reached, reach_fix
from pitchgen.planning.sampling import Sampling, sampling_at
from pitchgen.spec.model import Spec

_LOWEST_NOTE = 21
_LONGEST_RELEASE_S = 0.1
_SETTLING_S = 0.015  # for the bias to follow a step, and for the note-off to be sent
_OTHERS_RAM_BYTES = 600  # its state, the screen, MIDI and the stack, for a fix that is sure to fit


def problems_of(spec: Spec, sampling: Sampling) -> list[Problem]:
    layout = lay_out(spec, sampling)
    causes = {
        "range.high": _too_high(spec, sampling),
        "range.low": _too_low(spec, sampling, layout),
    }
    if not causes["range.low"] and spec.window != "auto":
        causes["window"] = _wrong_window(spec, sampling, layout)
    if not any(causes.values()) and lowest_reached(spec, layout) is None:
        causes["peak.taper_percent" if layout.taper_q8 else "normalization"] = (
            "no note of the range overlaps itself enough to pass the threshold. "
            + reach_fix(spec, layout)
        )
    return [spec.problem(key, cause) for key, cause in causes.items() if cause]


def _too_high(spec: Spec, sampling: Sampling) -> str | None:
    if sampling.shortest >= SHORTEST_PERIOD:
        return None
    highest = math.floor(to_midi(sampling.rate / SHORTEST_PERIOD, spec.a4))
    fast = [rate for rate in chip.PRESCALERS if sampling_at(spec, rate).shortest >= SHORTEST_PERIOD]
    return (
        f"{note_name(spec.range.high)} repeats every {sampling.shortest:.1f} samples at "
        f"{sampling.nominal} Hz, and {spec.detector} needs {SHORTEST_PERIOD:g}. "
        f"Lower range.high to {note_name(highest)}"
        + (f", or set sample_rate to {fast[0]}." if fast else ".")
    )


def _too_low(spec: Spec, sampling: Sampling, layout: WindowLayout) -> str | None:
    if layout.lags > MAX_LAGS:
        cause = (
            f"{note_name(spec.range.low)} takes {layout.lags} lags at the rate that "
            f"{note_name(spec.range.high)} needs, and {spec.detector} has {MAX_LAGS}."
        )
    elif spec.range.low < _LOWEST_NOTE:
        cause = f"{spec.detector} follows no note under {note_name(_LOWEST_NOTE)}."
    elif spec.window != "auto" or not (cause := _too_slow(spec, sampling, layout)):
        return None
    lows = range(max(spec.range.low + 1, _LOWEST_NOTE), spec.range.high + 1)
    low = next((low for low in lows if _holds_from(low, spec, sampling.nominal)), None)
    fix = "Raise the range" if low is None else f"Raise range.low to {note_name(low)}"
    return f"{cause} {fix}, or use detector streaming."


def _holds_from(low: int, spec: Spec, nominal: int) -> bool:
    narrower = spec.model_copy(
        update={"range": spec.range.model_copy(update={"low": low}), "window": "auto"}
    )
    sampling = sampling_at(narrower, nominal)
    layout = lay_out(narrower, sampling)
    if layout.lags > MAX_LAGS or _too_slow(narrower, sampling, layout):
        return False
    ring_bytes = 2 * pace_of(narrower, sampling, layout).ring_size
    ram_bytes = DESIGNS[spec.detector].buffer_bytes(layout) + ring_bytes + _OTHERS_RAM_BYTES
    return ram_bytes <= BOARDS[spec.board].chip.ram_bytes - chip.RAM_RESERVE


def _wrong_window(spec: Spec, sampling: Sampling, layout: WindowLayout) -> str | None:
    if int(spec.window) < 2 * sampling.lag_max:
        return (
            f"{spec.window} holds under two periods of {note_name(spec.range.low)} "
            f"({2 * sampling.lag_max} samples). Raise window, or raise range.low."
        )
    if layout.length > MAX_LENGTH:
        return (
            f"{spec.window} samples are more than {spec.detector} can sum. "
            f"Lower window to {MAX_LENGTH << layout.decimations} or less."
        )
    slow = _too_slow(spec, sampling, layout)
    return slow and f"{slow} Lower window, or narrow the range."


def _too_slow(spec: Spec, sampling: Sampling, layout: WindowLayout) -> str:
    hop_s = pace_of(spec, sampling, layout).hop_s
    release_s = layout.level_span / layout.rate + hop_s + _SETTLING_S
    if release_s <= _LONGEST_RELEASE_S:
        return ""
    return (
        f"{spec.detector} would manage an estimate every {1000 * hop_s:.0f} ms, so a note could "
        f"outlast its sound by over {1000 * _LONGEST_RELEASE_S:.0f} ms."
    )
