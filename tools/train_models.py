"""Makes the shipped models again, from specs/models/recipe.yaml.

PITCHGEN_RECORDINGS and PITCHGEN_CORPUS name the two folders of recordings, each with its
manifest.csv. With no EXCITATIONS, all five are made.
"""

import hashlib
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
import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import resampled
from pitchgen.evaluation.datasets.clips import RecordingSet
from pitchgen.evaluation.datasets.selection import named
from pitchgen.evaluation.layout import lay_out
from pitchgen.spec.loader import load
from pitchgen.spec.model import Spec
from pitchgen.system.files import write_atomic
from pitchgen.system.resources import MODELS
from pitchgen.training.augmentation import Surroundings
from pitchgen.training.rollout import HostTracker, ValidationSet
from pitchgen.training.sources import rendered_sets, sounds_of, training_plan, training_set_of
from pitchgen.training.speech import speeches, words
from pitchgen.training.takes import TrainingSet
from pitchgen.training.thresholds import ThresholdSearch
from pitchgen.training.train import Effort, train
from tools.players import RECIPE, folder, recorded, sets_of

VOICES = "rhasspy/piper-voices"  # on Hugging Face
LIBRARIES = ("numpy", "scipy", "soundfile", "piper-tts", "onnxruntime")
PROGRAMS = ("g++", "fluidsynth", "espeak-ng")


def played_as(spec: Spec, recorded: RecordingSet) -> RecordingSet:
    """A string player's set may hold plucked notes too. Their names say so."""
    if not any("pizz" in it.path.name for it in recorded.recordings):
        return recorded
    plucked = spec.excitation == "plucked"
    kept = (it for it in recorded.recordings if ("pizz" in it.path.name) == plucked)
    return replace(recorded, recordings=tuple(kept))


def training_sets(excitation: str, sets: Sequence[RecordingSet]) -> list[TrainingSet]:
    made = []
    for preset, training_set in RECIPE["models"][excitation]["training"].items():
        spec = load(instrument=preset)
        played = [played_as(spec, it) for it in named(sets, training_set.get("sets", ()))]
        played += [
            it for program in training_set["programs"] for it in rendered_sets(spec, program)
        ]
        made.append(training_set_of(training_plan(spec), played, training_set.get("share", 1)))
    return made


def search(excitation: str) -> ThresholdSearch:
    recipe = RECIPE["models"][excitation]
    validation_sets = [
        ValidationSet.of(tracker, lay_out(it.clips()))
        for preset, names in recipe["development"].items()
        for tracker in [HostTracker(training_plan(load(instrument=preset)))]
        for it in sets_of(tracker.plan.spec, names)
    ]
    return ThresholdSearch(validation_sets, recipe["most_ms"])


def fetched(name: str, sha256: str) -> str:
    path: str = hf_hub_download(VOICES, name)
    if hashlib.sha256(Path(path).read_bytes()).hexdigest() != sha256:
        raise click.ClickException(f"{name} has changed. Put its new SHA-256 in recipe.yaml.")
    return path


def readings(voice: str) -> list[Samples]:
    """By one of Piper's voices, whose vowels are as steady as a person's. espeak-ng's are not."""
    model, settings = map(fetched, (f"{voice}.onnx", f"{voice}.onnx.json"), RECIPE["voices"][voice])
    onnxruntime.set_seed(0)
    reader, rng, read = PiperVoice.load(model, settings), np.random.default_rng(0), []
    for pace in np.linspace(0.9, 1.6, RECIPE["readings"]).tolist():
        parts = reader.synthesize(words(rng), SynthesisConfig(length_scale=pace))
        sound = np.concatenate([it.audio_float_array for it in parts])
        read.append(resampled(sound, reader.config.sample_rate))
    return read


def surroundings(
    corpus: Path, sets: Sequence[RecordingSet], read: Sequence[Samples], seed: int
) -> Surroundings:
    noises = (it.path for each in named(sets, RECIPE["noises"]) for it in each.recordings)
    rooms = sorted(corpus.glob(RECIPE["rooms"]))
    return Surroundings(sounds_of(rooms), sounds_of(noises), [*read, *speeches(len(read), seed)])


def provenance() -> dict[str, object]:
    """All that the bytes of a model depend on, beside its seed and the kind of processor."""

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
    }


def make(
    read: Sequence[Samples], about: Mapping[str, object], seed: int, out: Path, excitation: str
) -> None:
    started = time.monotonic()
    weights = RECIPE["models"][excitation]["weights"]
    effort = Effort(RECIPE["takes"], RECIPE["rounds"], RECIPE["steps"], weights)
    around = surroundings(folder("PITCHGEN_CORPUS"), recorded(), read, seed)
    training = training_sets(excitation, recorded())
    model = train(training, around, seed, effort, search=search(excitation), jobs=1)
    write_atomic(out / f"{excitation}.json", model.text({"seed": seed, **about}))
    print(f"Wrote {excitation}.json in {time.monotonic() - started:.0f} s", flush=True)


@click.command(help=__doc__)
@click.option("--seed", default=RECIPE["seed"], help="Another, to see how far the results spread.")
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default=MODELS)
@click.argument("excitations", nargs=-1, type=click.Choice(list(RECIPE["models"])))
def main(seed: int, out: Path, excitations: Sequence[str]) -> None:
    about = provenance()
    with ProcessPoolExecutor() as pool:
        read = [it for each in pool.map(readings, RECIPE["voices"]) for it in each]
        list(pool.map(partial(make, read, about, seed, out), excitations or RECIPE["models"]))


if __name__ == "__main__":
    main()
