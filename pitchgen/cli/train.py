"""`pitchgen train`."""

import shlex
from collections.abc import Iterator

import click

from pitchgen.cli.common import PATH, emit, grouped, json_option, spec_options, verbose_option, warn
from pitchgen.cli.terminal import progress
from pitchgen.evaluation.scores import Figures
from pitchgen.training.job import Training, TrainJob, run_train_job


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
@grouped(job=TrainJob)
def command(job: TrainJob, as_json: bool) -> None:
    """Teach the tracker an instrument.

    Training goes on from the spec's shipped model, on phrases spliced from the recordings. A
    quarter of the notes are kept aside, and scored before and after. The spec key tracker.model
    names the file that it writes.
    """
    training = run_train_job(job, warn, progress)
    data = {
        "path": training.path,
        **training.about,
        "takes": training.takes,
        "weights": training.model.weight_count,
        "before": training.before,
        "after": training.after,
        "worse": training.is_worse,
    }
    emit(as_json, data, "\n".join(_lines(training)))


def _lines(training: Training) -> Iterator[str]:
    yield f"Trained on {training.takes} takes of 10 s from {', '.join(training.sets)}."
    for kind, after in training.after.items():
        yield f"On {after['notes']} notes that were kept aside, with this computer's build:"
        yield f"  before  {_worded(training.before[kind])}"
        yield f"  after   {_worded(after)}"
    if not training.after:
        yield "There were too few notes to keep any aside, so judge it with bench."
    if training.is_worse:
        yield (
            f"Wrote {training.path}, but it measures worse than the shipped model, so keep to that "
            "one. For a better one, give more recordings or another --seed, and leave out --quick."
        )
    else:
        setting = shlex.quote(f"tracker.model={training.path}")
        yield f"Wrote {training.path}. To try it, add --set {setting} to bench, listen or flash."


def _worded(figures: Figures) -> str:
    if "f1" in figures:
        return f"an F1 of {figures['f1']:.2f}"
    median = figures["median_ms"]
    return f"{figures['clean']:.0%} clean" + (f" at a median of {median:.0f} ms" if median else "")
