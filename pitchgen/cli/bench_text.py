"""What `pitchgen bench` prints."""

from collections.abc import Iterator, Mapping, Sequence

from pitchgen.cli.terminal import table
from pitchgen.evaluation.bench import SetResult
from pitchgen.evaluation.bench_job import BenchJob, BenchResult, DetectorResult
from pitchgen.system.text import counted

_TITLES = {"note": "Single notes", "phrase": "Phrases", "nonmusic": "Non-music"}
_COLUMNS = {
    "notes": ("Notes", "d"),
    "clips": ("Clips", "d"),
    "right_first": ("Right first", ".1%"),
    "clean": ("Clean", ".1%"),
    "median_ms": ("Median ms", ".1f"),
    "p95_ms": ("p95 ms", ".1f"),
    "precision": ("Precision", ".3f"),
    "recall": ("Recall", ".3f"),
    "f1": ("F1", ".3f"),
    "note_ons": ("Note-ons", "d"),
    "cpu_load": ("CPU", ".0%"),
}


def bench_data(job: BenchJob, result: BenchResult) -> dict[str, object]:
    data: dict[str, object] = {
        "name": result.name,
        "passed": not result.failures,
        "failures": result.failures,
    }
    if job.compare:
        data |= {
            "detectors": list(map(_detector_data, result.detectors)),
            "refused": result.refused,
        }
    else:
        data |= _detector_data(result.detectors[0])
    if job.conditions:
        data |= {"mic": job.mic, "rooms": job.rooms}
    if result.dynamics is not None:
        data["dynamics"] = result.dynamics
    return data


def bench_text(job: BenchJob, result: BenchResult) -> Iterator[str]:
    if job.compare:
        yield from _comparison_text(result.detectors, result.refused)
    else:
        yield from _results_text(result.detectors[0].sets)
    if result.dynamics is not None:
        yield _dynamics_text(result.dynamics)
    if job.conditions:
        yield f"The sound was played {job.conditions}."
    if job.report:
        yield f"Wrote {job.report}"
    yield from (f"Failed: {failure}." for failure in result.failures)


def _detector_data(detector: DetectorResult) -> dict[str, object]:
    plan, image = detector.plan, detector.image
    return {
        "detector": plan.spec.detector,
        "sample_rate": plan.sampling.nominal,
        "window": plan.window,
        "flash_bytes": image.flash_bytes,
        "ram_bytes": image.ram_bytes,
        "sets": [result.summary() for result in detector.sets],
    }


def _results_text(results: Sequence[SetResult]) -> list[str]:
    text: list[str] = []
    for result in results:
        if result.misses:
            text.append(f"Misses in {result.label} ({_TITLES[result.kind].lower()})")
            text += [*(f"  {clip}: {fault}" for clip, fault in result.misses), ""]
    for kind, title in _TITLES.items():
        if of_kind := [(it.label, it) for it in results if it.kind == kind]:
            text += [_score_table(title, of_kind), ""]
    text += [
        f"Left out of {it.label}, as outside the scale: {counted(it.outside_scale, 'note')}."
        for it in results
        if it.outside_scale
    ]
    usages = [result.usage for result in results]
    text.append(
        f"Worst hop {max(it.worst_hop_ms for it in usages):.1f} ms, "
        f"{sum(it.lost_samples for it in usages)} samples lost, "
        f"{min(it.ram_untouched for it in usages)} bytes of RAM untouched."
    )
    return text


def _dynamics_text(correlations: Mapping[str, float | None]) -> str:
    rows = ((name, "-" if it is None else f"{it:.3f}") for name, it in correlations.items())
    return table(("Dynamics", "Velocity's correlation with gain"), rows)


def _comparison_text(rows: Sequence[DetectorResult], refused: Mapping[str, str]) -> list[str]:
    text: list[str] = []
    detectors = [row.plan.spec.detector for row in rows]
    for of_set in zip(*(row.sets for row in rows), strict=True):
        title = f"{of_set[0].label} ({_TITLES[of_set[0].kind].lower()})"
        text += [_score_table(title, list(zip(detectors, of_set, strict=True))), ""]
    headings = ("Cost", "Rate Hz", "Window", "Cycles an estimate", "Worst", "Flash", "Static RAM")
    costs = (
        (
            row.plan.spec.detector,
            row.plan.sampling.nominal,
            row.plan.window,
            round(max(it.usage.mean_estimate_cycles for it in row.sets)),
            max(it.usage.worst_estimate_cycles for it in row.sets),
            row.image.flash_bytes,
            row.image.ram_bytes,
        )
        for row in rows
    )
    text.append(table(headings, costs))
    return [*text, *(f"{name} cannot serve this spec: {why}" for name, why in refused.items())]


def _score_table(title: str, rows: Sequence[tuple[str, SetResult]]) -> str:
    keys = list(rows[0][1].figures())

    def cell(result: SetResult, key: str) -> str:
        value = result.figures()[key]
        return "-" if value is None else format(value, _COLUMNS[key][1])

    return table(
        (title, *(_COLUMNS[key][0] for key in keys)),
        ((label, *(cell(result, key) for key in keys)) for label, result in rows),
    )
