"""Turns sets of recordings into training sets and surroundings."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from pitchgen.audio.reader import Samples, read_audio
from pitchgen.audio.resampling import resampled
from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.clips import Clip, RecordingSet
from pitchgen.evaluation.datasets.soundfonts import DEBIAN_FONTS, soundfont_sets
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.model import Spec
from pitchgen.spec.sections.tracker import Tracker
from pitchgen.training.players import RecordedPlayer
from pitchgen.training.styles import Style
from pitchgen.training.takes import LabelledPhrase, TrainingSet


def training_plan(spec: Spec) -> Plan:
    """The spec's own model, response, waits and scale play no part: a model serves them all."""
    if spec.detector != "streaming":
        raise InputError(
            f"The {spec.detector} detector has no network to train. "
            "Set detector to streaming, or fit this one with pitchgen tune."
        )
    scale = Spec.model_fields["scale"].default
    plain = {"tracker": Tracker(), "response": 5, "scale": scale}
    return make_plan(spec.model_copy(update=plain))


def training_set_of(
    plan: Plan,
    style: Style,
    sets: Sequence[RecordingSet],
    share: float = 1,
    takes: Sequence[Clip] = (),
) -> TrainingSet:
    players = (
        RecordedPlayer(it.recordings, it.source in DEBIAN_FONTS) for it in sets if it.kind == "note"
    )
    played = [*(it.clips() for it in sets if it.kind == "phrase"), takes]
    phrases = [
        [LabelledPhrase(resampled(it.samples, it.rate), it.notes) for it in clips]
        for clips in played
        if clips
    ]
    dataset = TrainingSet(plan, style, [it for it in players if it.samples], phrases, share)
    if not dataset.players and not phrases:
        raise InputError(
            "These recordings hold no note or phrase to learn from. "
            "Give some, or leave --recordings out to use the soundfonts."
        )
    return dataset


def rendered_sets(spec: Spec, program: int | None = None) -> list[RecordingSet]:
    """From the soundfonts. The phrases are not those that `bench` plays."""
    return soundfont_sets(spec, program=program, seed=1)


def sounds_of(paths: Iterable[Path]) -> list[Samples]:
    return [resampled(*read_audio(path)) for path in paths]
