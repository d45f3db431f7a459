"""The page for one take: `simulate --report`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitchgen.audio.analysis.pitch import HOP_S, pitch_curve
from pitchgen.audio.analysis.sounds import find_sounds
from pitchgen.audio.analysis.take import LONGEST_S, Take
from pitchgen.audio.reader import AudioFile
from pitchgen.evaluation.report import media
from pitchgen.evaluation.report.diagnosis import diagnose
from pitchgen.evaluation.report.page import encoded, write_page
from pitchgen.evaluation.report.readings import at_sounding_pitch, cents_off, followed_cents
from pitchgen.notation.expect import Comparison
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.signal import NORMAL_MV
from pitchgen.simulation.peripheral import Peripheral
from pitchgen.simulation.result import Simulation
from pitchgen.simulation.screen import Panel

_TAIL_S = 0.5


def report_peripherals(plan: Plan, audio: AudioFile) -> list[Peripheral[Any]]:
    """What a run needs fitted for its page. It must also keep its readings."""
    if plan.spec.display.view == "none":
        return []
    return [Panel(film=True, film_s=min(audio.duration_s, LONGEST_S) + _TAIL_S)]


def write_take_report(
    path: Path,
    plan: Plan,
    audio: AudioFile,
    run: Simulation,
    *,
    peripherals: Sequence[Peripheral[Any]] = (),
    level_mv: float = NORMAL_MV,
    mic: str | None = None,
    comparison: Comparison | None = None,
) -> None:
    """A take longer than LONGEST_S is shown that far, and the page says so."""
    spec, take = plan.spec, Take.of_file(audio)
    cut = audio.duration_s > take.duration_s + 0.01
    end_s = take.duration_s if cut else min(run.end_s, take.duration_s + _TAIL_S)
    sent = [note for note in run.notes if note.start_s < end_s]
    readings = run.readings[run.readings["time_s"] < end_s]
    notes = at_sounding_pitch(sent, readings, plan.midi.transpose)
    curve = pitch_curve(take, spec.a4)
    diagnosis = diagnose(spec, take, find_sounds(take, curve), notes, readings)
    latencies = [ms for ms in diagnosis.latencies_ms if ms is not None]
    frames = [it for peripheral in peripherals for it in media.film(run.result(peripheral), end_s)]
    readings = readings[readings["time_s"] >= 0]

    data = {
        "duration": end_s,
        "a4": spec.a4,
        "range": [spec.range.low, spec.range.high],
        "audio": media.mp3(take),
        "waveform": media.waveform(take),
        "spectrogram": media.spectrogram(take, spec),
        "reference": {"hopS": HOP_S, "pitchQ8": _packed(256 * np.nan_to_num(curve.midi), "<u2")},
        "readings": {
            "time": _packed(readings["time_s"], "<f4"),
            "pitchQ8": _packed(readings["pitch_q8"], "<u2"),
            "clarityQ8": _packed(readings["clarity_q8"], "u1"),
            "confidence": _packed(readings["confidence"], "u1"),
            "level": _packed(readings["level"], "u1"),
            "flags": _packed(readings["flags"], "u1"),
        },
        "notes": [
            [
                round(it.start_s, 4),
                round(it.end_s, 4),
                it.midi,
                it.velocity,
                ms and round(ms, 1),
                ok,
            ]
            for it, ms, ok in zip(notes, diagnosis.latencies_ms, diagnosis.right, strict=True)
        ],
        "findings": [
            [round(it.start_s, 3), round(it.end_s, 3), it.reason, it.played]
            for it in diagnosis.findings
        ],
        "film": frames,
    }
    write_page(
        path,
        "take.html.j2",
        plan=plan,
        audio=audio,
        run=run,
        shown_s=take.duration_s if cut else None,
        level_mv=level_mv,
        mic=mic,
        notes=list(
            zip(notes, sent, diagnosis.latencies_ms, cents_off(notes, readings), strict=True)
        ),
        followed_cents=followed_cents(readings),
        diagnosis=diagnosis,
        reasons=Counter(it.reason for it in diagnosis.findings).most_common(),
        median_ms=float(np.median(latencies)) if latencies else None,
        comparison=comparison,
        ram_bytes=plan.board.chip.ram_bytes,
        has_screen=bool(frames),
        data=data,
    )


def _packed(values: NDArray[Any], dtype: str) -> str:
    return encoded(values.astype(dtype).tobytes())
