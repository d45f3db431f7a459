"""Prints the faults that each key mends on the host build, which is how `tune`'s were chosen."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pitchgen.evaluation.host_trial import HostTrial
from pitchgen.planning.plan import Plan
from pitchgen.spec.ignored import why_ignored
from pitchgen.training.tuning.outcome import Outcome
from pitchgen.training.tuning.passages import passages, split
from pitchgen.training.tuning.player import PlayerProfile
from pitchgen.training.tuning.search import SEARCH_SPACE, search
from pitchgen.training.tuning.tune import EXTRA_LATENCY_MS
from tools.figures.pages import plan_of, table
from tools.figures.tuning import SHOWN, player_of

# All are development sets.
TRACKED = {
    **SHOWN,
    "alto-sax": "karoryfer_weresax",
    "bassoon": "vsco/bassoon",
    "cello": "flcellogrl",
    "guitar": "allan764",
    "bass": "karoryfer_growly",
    "piano": "freepats_oldfb",
    "recorder": "fuga_m7/recorder",
    "whistle": "fuga_m7/whistle",
    "voice": "pjs",
}
PUBLISHED = {
    "clarinet-classic": "vonk/clarinet",
    "piano-classic": "freepats_oldfb",
    "violin-amdf": "vsco/violin",
}
LEFT_ALONE: Mapping[str, Sequence[float]] = {
    "tracker.clarity": (0.5, 0.65, 0.8, 0.95),
    "tracker.first_ms": (13, 21, 35, 57),
    "tracker.leap_ms": (27, 49, 85),
    "tracker.repeat_db": (6, 11, 22),
    "tracker.hold_cents": (68, 82, 95),
    "peak.clarity": (0.6, 0.7, 0.9),
    "peak.threshold": (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    "consensus.lone_confirm_ms": (50, 150),
    "consensus.release_ms": (50, 500),
    "input.gate": (15, 30, 60),
}


def held_out(plan: Plan, player: PlayerProfile) -> Iterator[tuple[str, Outcome]]:
    """For each choice of keys, each half's outcome on what was fitted to the other."""
    every = {**SEARCH_SPACE, **LEFT_ALONE}
    choices = {key: {key: every[key]} for key in every if not why_ignored(key, plan.spec.detector)}
    halves = [passages(player, it, plan.spec.range.low) for it in split(player)]
    for fitted, other in (halves, halves[::-1]):
        other = [it for it in other if it.version != "slowed"]
        trials = [HostTrial(plan, it.layout) for it in other]
        for name, space in {"none": {}, "tune's": SEARCH_SPACE, "all": every, **choices}.items():
            best = search(plan, fitted, EXTRA_LATENCY_MS, space=space).best.plan
            yield name, Outcome.of(best, other, (it.score(best.tunables) for it in trials))


def earnings(players: Sequence[tuple[Plan, str]]) -> str:
    outcomes: dict[str, list[Outcome]] = {}
    for plan, name in players:
        for keys, outcome in held_out(plan, player_of(plan, name)):
            outcomes.setdefault(keys, []).append(outcome)
    rows = (
        [keys, str(sum(it.faults for it in each)), f"{np.mean([it.wait_ms for it in each]):.1f}"]
        for keys, each in outcomes.items()
    )
    return table(("Keys turned", "Faults", "Wait ms"), rows)


if __name__ == "__main__":
    for players in (TRACKED, PUBLISHED):
        print(earnings([(plan_of(preset), name) for preset, name in players.items()]), "\n")
    print(earnings([(plan_of("clarinet", "detector=consensus"), "vonk/clarinet")]))
