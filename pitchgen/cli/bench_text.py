"""What `pitchgen bench` prints."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pitchgen.cli.common import table
from pitchgen.system.text import counted

if TYPE_CHECKING:
    from rich.console import RenderableType

    from pitchgen.evaluation.bench import SetResult
    from pitchgen.firmware.build import Build
    from pitchgen.planning.plan import Plan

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


def describe(plan: "Plan", image: "Build", results: "Sequence[SetResult]") -> dict[str, object]:
    return {
        "detector": plan.spec.detector,
        "sample_rate": plan.sampling.nominal,
        "window": plan.window,
        "flash_bytes": image.flash_bytes,
        "ram_bytes": image.ram_bytes,
        "sets": [result.summary() for result in results],
    }


def results_text(results: "Sequence[SetResult]") -> "list[RenderableType]":
    text: list[RenderableType] = []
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


def dynamics_text(correlations: Mapping[str, float | None]) -> "RenderableType":
    rows = ((name, "-" if it is None else f"{it:.3f}") for name, it in correlations.items())
    return table(("Dynamics", "Velocity's correlation with gain"), rows)


def comparison_text(
    rows: "Sequence[tuple[Plan, Build, Sequence[SetResult]]]", refused: Mapping[str, str]
) -> "list[RenderableType]":
    text: list[RenderableType] = []
    detectors = [plan.spec.detector for plan, _, _ in rows]
    for of_set in zip(*(results for _, _, results in rows), strict=True):
        title = f"{of_set[0].label} ({_TITLES[of_set[0].kind].lower()})"
        text += [_score_table(title, list(zip(detectors, of_set, strict=True))), ""]
    headings = ("Cost", "Rate Hz", "Window", "Cycles an estimate", "Worst", "Flash", "Static RAM")
    costs = (
        (
            plan.spec.detector,
            plan.sampling.nominal,
            plan.window,
            round(max(it.usage.mean_estimate_cycles for it in results)),
            max(it.usage.worst_estimate_cycles for it in results),
            image.flash_bytes,
            image.ram_bytes,
        )
        for plan, image, results in rows
    )
    text.append(table(headings, costs))
    return [*text, *(f"{name} cannot serve this spec: {why}" for name, why in refused.items())]


def _score_table(title: str, rows: "Sequence[tuple[str, SetResult]]") -> "RenderableType":
    keys = list(rows[0][1].figures())

    def cell(result: "SetResult", key: str) -> str:
        value = result.figures()[key]
        return "-" if value is None else format(value, _COLUMNS[key][1])

    return table(
        (title, *(_COLUMNS[key][0] for key in keys)),
        ((label, *(cell(result, key) for key in keys)) for label, result in rows),
    )
