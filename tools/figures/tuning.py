"""Measures what `pitchgen tune` does for three players."""

from pitchgen.evaluation.bench import bench
from pitchgen.evaluation.datasets.folders import Labelled
from pitchgen.evaluation.datasets.manifest import read_notes_csv
from pitchgen.evaluation.scores import NoteScore
from pitchgen.planning.plan import Plan
from pitchgen.training.tuning.player import PlayerProfile, profile_player
from pitchgen.training.tuning.tune import tune
from tools.figures.pages import Figures, plan_of, table
from tools.players import sets_of

# All are development sets.
SHOWN = {"clarinet": "vonk/clarinet", "trumpet": "vonk/trumpet", "violin": "vsco/violin"}
MOST_NOTES = 36


def player_of(plan: Plan, name: str) -> PlayerProfile:
    """Single notes from across the range, or else the set's first take."""
    found = sets_of(plan.spec, [name])[0].recordings
    if found[0].kind == "phrase":
        timed = tuple(read_notes_csv(found[0].notes_path))
        return profile_player(plan.spec, [Labelled(found[0].path, timed=timed)])
    step = -(-len(found) // MOST_NOTES)
    return profile_player(plan.spec, [Labelled(it.path, it.midi) for it in found[::step]])


def tuned_row(preset: str, name: str) -> list[str]:
    plan = plan_of(preset)
    tuning, sets = tune(plan, player_of(plan, name)), sets_of(plan.spec, [name])
    outcomes = (tuning.before, tuning.after)
    scores = [*(it.normal for it in outcomes), *(bench(it.plan, sets)[0].score for it in outcomes)]
    cells = [
        f"{sum(note.clean for note in it.results)} of {len(it.results)}, {it.median_ms:.0f} ms"
        for it in scores
        if isinstance(it, NoteScore)
    ]
    changes = ", ".join(f"`{key}: {new:g}`" for key, (_, new) in tuning.changes.items())
    return [name, *cells, changes or "none"]


def figures() -> Figures:
    header = ("Set", "Held out, before", "After", "All, before", "After", "Changes")
    yield "tuning", table(header, (tuned_row(*it) for it in SHOWN.items()))
