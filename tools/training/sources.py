"""What a shipped model learns from: the recipe's players, rooms, noises and talk."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import resampled
from pitchgen.evaluation.datasets.selection import named
from pitchgen.spec.loader import load
from pitchgen.training.augmentation import Surroundings
from pitchgen.training.sources import rendered_sets, sounds_of, training_plan, training_set_of
from pitchgen.training.speech import speeches, words
from pitchgen.training.styles import STYLES
from pitchgen.training.takes import TrainingSet
from tools.players import RECIPE, folder, played_as, recorded

VOICES = "rhasspy/piper-voices"  # on Hugging Face


def training_sets(name: str) -> list[TrainingSet]:
    made = []
    for preset, training_set in RECIPE["models"][name]["training"].items():
        spec = load(instrument=preset)
        played = [played_as(spec, it) for it in named(recorded(), training_set.get("sets", ()))]
        played += [
            it for program in training_set["programs"] for it in rendered_sets(spec, program)
        ]
        made.append(
            training_set_of(training_plan(spec), STYLES[name], played, training_set.get("share", 1))
        )
    return made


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


def surroundings(read: Sequence[Samples]) -> Surroundings:
    noises = (it.path for each in named(recorded(), RECIPE["noises"]) for it in each.recordings)
    rooms = sorted(folder("PITCHGEN_CORPUS").glob(RECIPE["rooms"]))
    return Surroundings(sounds_of(rooms), sounds_of(noises), [*read, *speeches(len(read), 1)])
