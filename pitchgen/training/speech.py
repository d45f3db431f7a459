"""Talk to train against, spoken by espeak-ng in many voices."""

import shutil

import numpy as np

from pitchgen.audio.reader import Samples, read_audio
from pitchgen.audio.resampling import resampled
from pitchgen.errors import PitchgenError
from pitchgen.system import files, tools

_WORDS = """
a about after again all always and another are around away because before begin behind bring can
come could day did door down early evening every family find for from garden give going good had
have he her here home how I in is it just know last like little long look make many maybe more
morning much my never new no not now of oh old on only or other our over people really right road
said see she should slowly so some soon story table tell that the their then there they thing think
through time to today together under until very was water we well went were what when where why
will window with without would year yes you young your
""".split()  # noqa: SIM905
_ACCENTS = ("en", "en-us", "en-gb-scotland", "de", "fr", "it", "sv")
_VOICES = ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "croak")


def can_speak() -> bool:
    return shutil.which("espeak-ng") is not None


def words(rng: np.random.Generator) -> str:
    """About 15 s of them, in no order, in clauses that rise and fall."""
    clauses = (" ".join(rng.choice(_WORDS, rng.integers(2, 9))) for _ in range(8))
    return " ".join(clause + rng.choice(list(",,..?!")) for clause in clauses)


def speeches(count: int, seed: int) -> list[Samples]:
    rng, speaker, spoken = np.random.default_rng(seed), tools.require("espeak-ng"), []
    for _ in range(count):
        text = words(rng)
        voice = f"{rng.choice(_ACCENTS)}+{rng.choice(_VOICES)}"
        manner = ("-v", voice, "-p", str(rng.integers(25, 90)), "-s", str(rng.integers(100, 200)))
        with files.staged({}) as folder:
            result = tools.run([speaker, *manner, "-w", "talk.wav", text], cwd=folder)
            if result.returncode:
                raise PitchgenError(f"espeak-ng cannot speak as {voice}:\n{result.stdout.rstrip()}")
            spoken.append(resampled(*read_audio(folder / "talk.wav")))
    return spoken
