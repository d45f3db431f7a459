"""`pitchgen train`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import (
    PATH,
    emit,
    json_option,
    spec_options,
    verbose_option,
    warn,
)
from pitchgen.cli.terminal import progress
from pitchgen.firmware.recipe import Recipe, load_spec

if TYPE_CHECKING:
    from pitchgen.evaluation.scores import Figures


@click.command("train")
@spec_options
@click.option(
    "--recordings",
    metavar="DIR",
    type=PATH,
    multiple=True,
    help="A folder with a manifest or with files named by their notes, or one take.  "
    "[default: soundfonts]",
)
@click.option(
    "--notes",
    metavar="NOTES",
    help='What was played in the take: a .mid, .csv or .txt file, or "C4 D4 E4".',
)
@click.option("--only", metavar="SET", multiple=True, help="Use these sets of the manifests.")
@click.option("--seed", metavar="N", type=click.IntRange(0), default=0, show_default=True)
@click.option("--quick", is_flag=True, help="Train for under a minute.")
@click.option("--out", metavar="FILE", type=PATH, help="The model.  [default: NAME.model.json]")
@json_option
@verbose_option
def command(
    recipe: Recipe,
    recordings: tuple[Path, ...],
    notes: str | None,
    only: tuple[str, ...],
    seed: int,
    quick: bool,
    out: Path | None,
    as_json: bool,
) -> None:
    """Teach the tracker an instrument.

    Training goes on from the shipped model of the spec's excitation, on phrases spliced from the
    recordings. A quarter of the notes are kept aside, and scored before and after. The spec key
    tracker.model names the file that it writes.
    """
    from pitchgen.evaluation.layout import lay_out
    from pitchgen.network.model import FIRST_BYTES, shipped_model
    from pitchgen.system import advice
    from pitchgen.system.files import check_output, starts_with, write_atomic
    from pitchgen.training import sources, speech
    from pitchgen.training.augmentation import Surroundings
    from pitchgen.training.rollout import HostTracker, ValidationSet
    from pitchgen.training.train import QUICK, THOROUGH, train
    from pitchgen.training.user_recordings import gather, split

    spec = load_spec(recipe)
    plan = sources.training_plan(spec)
    out = out or Path(f"{spec.name}.model.json")
    check_output(out, "a model", starts_with(FIRST_BYTES), [recipe.spec_file, *recordings])
    effort = QUICK if quick else THOROUGH
    with progress("Training") as update:
        sets = gather(spec, recordings, notes, only, warn)
        sets = sets if recordings else sources.rendered_sets(spec)
        parts = split(spec, sets)
        training_set = sources.training_set_of(plan, parts.training, takes=parts.takes)
        noises = (it.path for each in sets if each.kind == "nonmusic" for it in each.recordings)
        if not speech.can_speak():
            fix = f"Install espeak-ng: {advice.install_command('espeak-ng')}"
            warn(f"There is no talk to train against, so speech may give notes. {fix}")
        talk = speech.speeches(effort.takes // 25, seed) if speech.can_speak() else []
        around = Surroundings(noises=sources.sounds_of(noises), speech=talk)
        start = shipped_model(spec.excitation)
        model = train([training_set], around, seed, effort, start=start, progress=update)
        validation_sets = {
            kind: ValidationSet.of(HostTracker(plan), lay_out(clips))
            for kind in ("note", "phrase")
            if (clips := [it for it in parts.aside if it.kind == kind])
        }
        before, after = (
            {kind: it.score(each).figures() for kind, it in validation_sets.items()}
            for each in (start, model)
        )

    names = list(dict.fromkeys(it.name for it in sets))
    about = {"excitation": spec.excitation, "seed": seed, "quick": quick, "sets": names}
    write_atomic(out, model.text(about))
    setting = shlex.quote(f"tracker.model={out}")
    lines = [f"Trained on {effort.takes} takes of 10 s from {', '.join(names)}."]
    for kind in validation_sets:
        lines += [
            f"On {after[kind]['notes']} notes that were kept aside, with this computer's build:",
            f"  before  {_worded(before[kind])}",
            f"  after   {_worded(after[kind])}",
        ]
    if not validation_sets:
        lines.append("There were too few notes to keep any aside, so judge it with bench.")
    worse = _merit(after) < _merit(before)
    if worse:
        lines.append(
            f"Wrote {out}, but it measures worse than the shipped model, so keep to that one. "
            "For a better one, give more recordings or another --seed, and leave out --quick."
        )
    else:
        lines.append(f"Wrote {out}. To try it, add --set {setting} to bench, listen or flash.")
    data = {"path": out, **about, "takes": effort.takes, "weights": model.weight_count}
    emit(as_json, {**data, "before": before, "after": after, "worse": worse}, "\n".join(lines))


def _worded(figures: "Figures") -> str:
    if "f1" in figures:
        return f"an F1 of {figures['f1']:.2f}"
    median = figures["median_ms"]
    return f"{figures['clean']:.0%} clean" + (f" at a median of {median:.0f} ms" if median else "")


def _merit(scores: "dict[str, Figures]") -> tuple[float, float]:
    """The notes that were right, and then how soon, to a hop."""
    right = sum(it.get("f1") or it.get("clean") or 0 for it in scores.values())
    return right, -sum((it.get("median_ms") or 0) // 3.3 for it in scores.values())
