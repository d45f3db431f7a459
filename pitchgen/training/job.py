"""From a player's recordings to a model on disk."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import Figures, score
from pitchgen.firmware.recipe import Recipe, load_spec
from pitchgen.network.model import Model
from pitchgen.network.model_file import FIRST_BYTES, model_text
from pitchgen.planning.plan import Plan
from pitchgen.planning.tracker import shipped_model_for, shipped_name_for
from pitchgen.system import advice
from pitchgen.system.files import check_output, starts_with, write_atomic
from pitchgen.system.progress import ProgressBar, no_progress_bar
from pitchgen.training import sources, speech
from pitchgen.training.augmentation import Surroundings
from pitchgen.training.rollout import HostTracker, Validation, margins_of
from pitchgen.training.styles import STYLES
from pitchgen.training.train import QUICK, THOROUGH, train
from pitchgen.training.user_recordings import Split, gather, split

_HOP_MS = 3.3


@dataclass(frozen=True)
class TrainJob:
    recipe: Recipe
    recordings: tuple[Path, ...] = ()  # with none, the soundfonts
    notes: str | None = None  # what was played, if `recordings` is one take
    only: tuple[str, ...] = ()
    seed: int = 0
    quick: bool = False
    out: Path | None = None


@dataclass(frozen=True)
class Training:
    path: Path
    model: Model
    about: Mapping[str, object]
    sets: list[str]
    takes: int
    # On what was kept aside, for single notes and for phrases.
    before: Mapping[str, Figures]
    after: Mapping[str, Figures]

    @property
    def is_worse(self) -> bool:
        return _merit(self.after) < _merit(self.before)


def run_train_job(
    job: TrainJob,
    warn: Callable[[str], None] = lambda warning: None,
    progress_bar: ProgressBar = no_progress_bar,
) -> Training:
    plan = sources.training_plan(load_spec(job.recipe))
    spec, effort = plan.spec, QUICK if job.quick else THOROUGH
    out = job.out or Path(f"{spec.name}.model.json")
    check_output(out, "a model", starts_with(FIRST_BYTES), [job.recipe.spec_file, *job.recordings])
    with progress_bar("Training") as progress:
        sets = gather(spec, job.recordings, job.notes, job.only, warn)
        sets = sets if job.recordings else sources.rendered_sets(spec)
        parts, start = split(spec, sets), shipped_model_for(spec)
        style = STYLES[shipped_name_for(spec)]
        training_set = sources.training_set_of(plan, style, parts.training, takes=parts.takes)
        noises = (it.path for each in sets if each.kind == "nonmusic" for it in each.recordings)
        talk = speech.speeches(effort.takes // 25, job.seed) if speech.can_speak() else []
        if not talk:
            fix = f"Install espeak-ng: {advice.install_command('espeak-ng')}"
            warn(f"There is no talk to train against, so speech may give notes. {fix}")
        around = Surroundings(noises=sources.sounds_of(noises), speech=talk)
        model = train([training_set], around, job.seed, effort, start=start, progress=progress)
        before, after = _on_what_was_kept_aside(plan, parts, start, model)

    names = list(dict.fromkeys(it.name for it in sets))
    about = {"excitation": spec.excitation, "seed": job.seed, "quick": job.quick, "sets": names}
    write_atomic(out, model_text(model, about))
    return Training(out, model, about, names, effort.takes, before, after)


def _on_what_was_kept_aside(plan: Plan, parts: Split, *models: Model) -> list[dict[str, Figures]]:
    layouts = {
        kind: lay_out(clips)
        for kind in ("note", "phrase")
        if (clips := [it for it in parts.aside if it.kind == kind])
    }
    margins = {margins_of(it.thresholds) for it in models}
    validation = Validation(HostTracker(plan), (it.signal for it in layouts.values()), margins)
    return [
        {
            kind: score(layout, notes).figures()
            for (kind, layout), notes in zip(layouts.items(), validation.notes(it), strict=True)
        }
        for it in models
    ]


def _merit(scores: Mapping[str, Figures]) -> tuple[float, float]:
    """The notes that were right, and then how soon, to a hop."""
    right = sum(it.get("f1") or it.get("clean") or 0 for it in scores.values())
    return right, -sum((it.get("median_ms") or 0) // _HOP_MS for it in scores.values())
