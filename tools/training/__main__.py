"""Makes the shipped models again, from specs/models/recipe.yaml.

Each is fitted with several seeds. The seed and the thresholds with the most merit are kept, and
replace the shipped model unless they are worse. With no NAMES, every model is made.
PITCHGEN_RECORDINGS and PITCHGEN_CORPUS name the two folders of recordings.
"""

import hashlib
import json
import os
import platform
import re
import subprocess
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

import click

from pitchgen.audio.reader import Samples
from pitchgen.network.model import Model
from pitchgen.network.model_file import model_text
from pitchgen.network.shipped import shipped_model
from pitchgen.system.files import write_atomic
from pitchgen.system.resources import MODELS
from pitchgen.training.rollout import MARGINS
from pitchgen.training.train import Effort, fit, make_rollouts, threads
from tools.players import RECIPE
from tools.training import sources
from tools.training.gate import Comparison
from tools.training.merit import Development
from tools.training.search import Point, best_point, thresholds_at, with_usual_latencies

LIBRARIES = ("numpy", "scipy", "soundfile", "piper-tts", "onnxruntime")
PROGRAMS = ("g++", "fluidsynth", "espeak-ng")


def provenance() -> dict[str, object]:
    """All that the bytes of a model depend on, beside its seed."""

    def said(*command: str) -> str:
        return subprocess.check_output(command, cwd=MODELS, text=True).strip()

    changed = said("git", "status", "--porcelain", "-uno", "--", ":/", ":!*.json")
    recipe = hashlib.sha256((MODELS / "recipe.yaml").read_bytes()).hexdigest()
    versions = {"python": platform.python_version(), **{it: version(it) for it in LIBRARIES}}
    for program in PROGRAMS:
        versions[program] = re.findall(r"\d+\.[\d.]+", said(program, "--version"))[0]
    return {
        "commit": said("git", "rev-parse", "HEAD") + (" with changes" if changed else ""),
        "recipe": f"recipe.yaml, SHA-256 {recipe}",
        "versions": versions,
        "processor": f"{platform.machine()}, as {os.environ.get('OPENBLAS_CORETYPE', 'itself')}",
    }


def for_presets(model: Model, presets: Sequence[Development], common: Point) -> Model:
    """With the thresholds that suit them together, and each one's own from there."""
    own = {
        it.preset: thresholds_at(best_point(model, [it], common, near=True)[0]) for it in presets
    }
    return replace(
        model,
        thresholds=with_usual_latencies(model, thresholds_at(common), presets[0]),
        instruments={it.preset: with_usual_latencies(model, own[it.preset], it) for it in presets},
    )


def fitted(read: Sequence[Samples], name: str) -> dict[int, Model]:
    """By seed."""
    recipe = RECIPE | RECIPE["models"][name]
    effort = Effort(recipe["takes"], recipe["rounds"], recipe["steps"], recipe["weights"])
    with threads(1) as pool:
        material = sources.training_sets(name), sources.surroundings(read)
        rollouts = make_rollouts(*material, 1, effort.takes, MARGINS, pool)
        return {seed: fit(rollouts, seed, effort, pool) for seed in recipe["seeds"]}


def make(read: Sequence[Samples], about: Mapping[str, object], out: Path, name: str) -> str:
    """With no talk to train against, the shipped weights get new thresholds."""
    started, presets = (
        time.monotonic(),
        [Development(it) for it in RECIPE["models"][name]["serves"]],
    )
    if not read:
        stored = json.loads((MODELS / f"{name}.json").read_bytes())["about"]
        about = stored | {"thresholds": about["commit"]}
        models = {stored["seed"]: shipped_model(name)}
    else:
        models = fitted(read, name)
    points = {seed: best_point(model, presets) for seed, model in models.items()}
    seed = max(points, key=lambda it: points[it][1])
    model = for_presets(models[seed], presets, points[seed][0])

    comparison = Comparison.of(name, model, presets)
    if comparison.passes:
        write_atomic(out / f"{name}.json", model_text(model, {"seed": seed, **about}))
    merits = ", ".join(f"{merit:.3f} with seed {it}" for it, (_, merit) in points.items())
    outcome = f"Wrote {name}.json." if comparison.passes else "It is worse, and was not written."
    minutes = (time.monotonic() - started) / 60
    lines = [f"## {name}", "", f"Merit {merits}; {minutes:.0f} minutes. {outcome}", ""]
    failed = [f"Fails: {label}" for it in comparison.new.values() for label in it.failed]
    return "\n".join([*lines, *comparison.table(), "", *failed, ""])


@click.command(help=__doc__)
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default=MODELS)
@click.option("--thresholds", is_flag=True, help="Keep the shipped weights, and fit only these.")
@click.argument("names", nargs=-1, type=click.Choice(list(RECIPE["models"])))
def main(out: Path, thresholds: bool, names: Sequence[str]) -> None:
    about = provenance()
    with ProcessPoolExecutor() as pool:
        voices = () if thresholds else RECIPE["voices"]
        read = [it for each in pool.map(sources.readings, voices) for it in each]
        for report in pool.map(partial(make, read, about, out), names or RECIPE["models"]):
            print(report, flush=True)


if __name__ == "__main__":
    main()
