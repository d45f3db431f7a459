"""Scores every preset on the AVR image."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from pitchgen.evaluation.bench import SetResult, Trial, make_trials, run_trials
from pitchgen.evaluation.datasets.clips import RecordingSet
from pitchgen.evaluation.dynamics import dynamics_trial, velocity_correlation
from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import NonmusicScore, NoteScore, PhraseScore
from pitchgen.firmware.build import build_cached
from pitchgen.notes import note_name
from pitchgen.planning.bands import HOPS_PER_SECOND
from pitchgen.planning.chip import CLOCK_HZ
from pitchgen.planning.plan import Plan
from pitchgen.spec.scales import read_scale
from tools.figures.headline import headline
from tools.figures.hop_profile import SCREEN, STAGES, cycles_by_stage
from tools.figures.note_chart import draw_notes
from tools.figures.overlaps import overlapping
from tools.figures.pages import Figures, plan_of, table
from tools.players import DEVELOPMENT, FONT, QUOTED, ROOMS, folder, rooms, sets_of

# A player for each of these presets, for the tables that do not have them all.
PLAYERS = {
    "clarinet": "vonk/clarinet",
    "alto-sax": "karoryfer_weresax",
    "violin": "vsco/violin",
    "cello": "flcellogrl",
    "guitar": "allan764",
    "bass": "karoryfer_growly",
    "piano": "freepats_oldfb",
    "voice": FONT,
}
RESPONSES, RESPONDERS = (0, 3, 5, 7, 10), ("clarinet", "violin", "guitar")
PROFILED = ("clarinet", "guitar", "violin", "piano")

Results = dict[str, list[SetResult]]


def measure(trials: dict[str, list[Trial]]) -> Results:
    """Runs them all in one pool, so that no core waits."""
    results = run_trials([trial for group in trials.values() for trial in group])
    for result in results:
        if result.faults or result.usage.lost_samples:
            raise SystemExit(f"{result.label}: {result.faults or 'samples were lost'}")
    remaining = iter(results)
    return {key: [next(remaining) for _ in group] for key, group in trials.items()}


def trials_of(preset: str, names: Sequence[str], *overrides: str) -> list[Trial]:
    plan = plan_of(preset, *overrides)
    return make_trials(plan, sets_of(plan.spec, names))


def wired_trials(preset: str, names: Sequence[str]) -> list[Trial]:
    """The phrases, in a room and through the microphone."""
    plan = plan_of(preset)
    sets = [it for it in sets_of(plan.spec, names) if it.kind == "phrase"]
    return make_trials(plan, sets, rooms=rooms(), mic="max9814")


def busy_trial(preset: str) -> Trial:
    """The font's phrases, whose quick notes and rooms cost the most."""
    return trials_of(preset, [FONT])[-1]


def note_cells(score: NoteScore) -> list[str]:
    shares = (f"{share:.1%}" for share in (score.right_first, score.clean))
    times = ("-" if ms is None else f"{ms:.1f}" for ms in (score.median_ms, score.p95_ms))
    return [str(len(score.results)), *shares, *times]


def single_notes(results: Results) -> str:
    rows = []
    for preset, sets in results.items():
        for it in sets:
            if isinstance(it.score, NoteScore):
                rows.append([f"`{preset}`", it.label, *note_cells(it.score)])
    return table(("Preset", "Set", "Notes", "Right first", "Clean", "Median ms", "p95 ms"), rows)


def phrases(dry: Results, wired: Results) -> str:
    rows = []
    for preset, sets in dry.items():
        for it, other in zip(
            (it for it in sets if it.kind == "phrase"), wired[preset], strict=True
        ):
            shares = (*map(it.figures().get, ("precision", "recall", "f1")), other.figures()["f1"])
            rows.append([f"`{preset}`", it.label, *(f"{share:.3f}" for share in shares)])
    return table(("Preset", "Set", "Precision", "Recall", "F1", "F1 as wired"), rows)


def references(with_wire: Results) -> str:
    trials = {
        preset: [replace(it, aref="none") for it in trials_of(preset, names)]
        for preset, names in DEVELOPMENT.items()
    }
    rows = []
    for title, results in (("3.3 V", with_wire), ("Nothing", measure(trials))):
        scores = [it.score for sets in results.values() for it in sets]
        notes = NoteScore(sum((it.results for it in scores if isinstance(it, NoteScore)), ()))
        f1 = fmean(it.f1 for it in scores if isinstance(it, PhraseScore))
        rows.append([title, f"{notes.clean:.1%}", f"{notes.median_ms:.1f}", f"{f1:.3f}"])
    return table(("On AREF", "Clean notes", "Median ms", "Mean F1 of the phrases"), rows)


def nonmusic(results: Results) -> str:
    rows = [
        [f"`{preset}`", it.label, str(it.score.note_ons)]
        for preset, sets in results.items()
        for it in sets
        if isinstance(it.score, NonmusicScore)
    ]
    return table(("Preset", "Set", "Note-ons"), rows)


def players() -> Iterator[tuple[str, Plan, RecordingSet]]:
    for preset, name in PLAYERS.items():
        plan = plan_of(preset)
        yield preset, plan, sets_of(plan.spec, [name])[0]


def ringing_and_dynamics() -> str:
    paths, trials = sorted(folder("PITCHGEN_CORPUS").glob(ROOMS)), {}
    for preset, plan, notes in players():
        spliced = (lay_out(overlapping(notes.clips(), it)) for it in ([], paths))
        trials[preset] = [
            *(Trial(plan, notes.name, it) for it in spliced),
            dynamics_trial(plan, notes),
        ]
    rows = [
        [f"`{preset}`", dry.name]
        + [f"{it.figures()['f1']:.3f}" for it in (dry, roomy)]
        + [f"{velocity_correlation(blocks.score):.3f}"]
        for preset, (dry, roomy, blocks) in measure(trials).items()
    ]
    return table(("Preset", "Set", "Overlapped, F1", "And in a room, F1", "Dynamics"), rows)


def scale() -> str:
    (song,) = sets_of(plan_of("voice").spec, ["vocadito"])[0].clips()

    def moved(name: str) -> list[int]:
        keys = [key for key in range(128) if read_scale(name).mask >> key % 12 & 1]
        return [min(keys, key=lambda key: abs(key - it.midi)) for it in song.notes]

    def misfit(name: str) -> float:
        return sum(abs(key - it.midi) for key, it in zip(moved(name), song.notes, strict=True))

    name = min((f"{note_name(key)[:-1]} major" for key in range(60, 72)), key=misfit)
    meant = (replace(it, midi=key) for key, it in zip(moved(name), song.notes, strict=True))
    layouts = [lay_out([it]) for it in (song, replace(song, notes=tuple(meant)))]
    trials = {
        each: [Trial(plan_of("voice", f"scale={each}"), each, it) for it in layouts]
        for each in ("chromatic", name)
    }
    rows = [
        [f"`{each}`", *(f"{it.figures()['f1']:.3f}" for it in results)]
        for each, results in measure(trials).items()
    ]
    return table(("`scale`", "F1, pitches as sung", f"F1, pitches moved into {name}"), rows)


def chip(results: Results) -> str:
    rows, busy = (
        [],
        measure({it: [busy_trial(it)] for it in results if FONT not in DEVELOPMENT[it]}),
    )
    for preset, sets in results.items():
        plan, usages = plan_of(preset), [it.usage for it in sets + busy.get(preset, [])]
        rows.append(
            [
                f"`{preset}`",
                f"{note_name(plan.spec.range.low)} to {note_name(plan.spec.range.high)}",
                f"{max(it.cpu_load for it in usages):.1%}",
                f"{max(it.peak_cpu_load for it in usages):.1%}",
                f"{max(it.worst_hop_ms for it in usages):.1f}",
                f"{build_cached(plan).flash_bytes:,}",
                str(min(it.ram_untouched for it in usages)),
            ]
        )
    header = ("Preset", "Range", "CPU", "Busiest 100 ms", "Worst hop, ms", "Flash", "RAM untouched")
    return table(header, rows)


def response_curve() -> str:
    trials = {
        str(response): [
            trials_of(preset, [PLAYERS[preset]], f"response={response}")[0] for preset in RESPONDERS
        ]
        for response in RESPONSES
    }

    def cells(sets: Sequence[SetResult]) -> list[str]:
        scores = [it.score for it in sets if isinstance(it.score, NoteScore)]
        return [f"{score.clean:.0%} at {score.median_ms:.0f} ms" for score in scores]

    rows = [[response, *cells(sets)] for response, sets in measure(trials).items()]
    return table(("`response`", *(PLAYERS[it] for it in RESPONDERS)), rows)


def hop() -> str:
    spent = [cycles_by_stage(it.plan, it.layout) for it in map(busy_trial, PROFILED)]
    rows = [[stage, *(f"{round(it[stage], -1):,}" for it in spent)] for stage in (*STAGES, SCREEN)]
    asleep = (round(CLOCK_HZ / HOPS_PER_SECOND - it.total()) for it in spent)
    rows.append(["Asleep", *(f"{round(it, -1):,}" for it in asleep)])
    return table(("Stage", *(f"`{it}`" for it in PROFILED)), rows)


def figures() -> Figures:
    development, development_wired, test, test_wired = (
        measure({preset: trials(preset, names) for preset, names in group.items()})
        for group in (DEVELOPMENT, QUOTED)
        for trials in (trials_of, wired_trials)
    )
    yield "headline", headline(test, development)
    yield "test-phrases", phrases(test, test_wired)
    yield "test-notes", single_notes(test)
    yield "phrases", phrases(development, development_wired)
    yield "notes", single_notes(development)
    yield "notes.png", draw_notes({it: development[it] for it in PLAYERS if it != "voice"})
    yield "nonmusic", nonmusic(development)
    yield "ringing", ringing_and_dynamics()
    yield "scale", scale()
    yield "response", response_curve()
    yield "references", references(development)
    yield "presets", chip({it: development[it] + development_wired[it] for it in development})
    yield "hop", hop()
