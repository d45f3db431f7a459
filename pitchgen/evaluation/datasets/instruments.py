"""Which instrument a spec is for, so that it is scored on fitting sounds."""

import re
from dataclasses import dataclass

from pitchgen.spec.model import Spec

_CONTRABASS = 44


@dataclass(frozen=True)
class Instrument:
    name: str
    program: int  # as General MIDI counts them, from 1
    also: tuple[str, ...] = ()  # other words that a manifest may use for it

    @property
    def family(self) -> str:
        """What a manifest calls it: any saxophone is a sax, but a double bass is no bass."""
        return "contrabass" if self.program == _CONTRABASS else self.name.split("-")[-1]


# The first whose words are all in a spec's name wins, so "bass-clarinet" is a clarinet.
_KNOWN = (
    Instrument("clarinet", 72),
    Instrument("soprano-sax", 65, ("saxophone",)),
    Instrument("tenor-sax", 67, ("saxophone",)),
    Instrument("baritone-sax", 68, ("saxophone",)),
    Instrument("sax", 66, ("saxophone",)),
    Instrument("saxophone", 66, ("sax",)),
    Instrument("oboe", 69),
    Instrument("bassoon", 71),
    Instrument("piccolo", 73),
    Instrument("flute", 74),
    Instrument("recorder", 75),
    Instrument("whistle", 79, ("whistling",)),
    Instrument("trumpet", 57),
    Instrument("trombone", 58),
    Instrument("tuba", 59),
    Instrument("horn", 61),
    Instrument("harmonica", 23),
    Instrument("violin", 41, ("fiddle",)),
    Instrument("viola", 42),
    Instrument("cello", 43),
    Instrument("double-bass", _CONTRABASS),
    Instrument("upright-bass", _CONTRABASS),
    Instrument("contrabass", _CONTRABASS),
    Instrument("voice", 54, ("vocal", "singing")),
    Instrument("bass", 34, ("guitar",)),
    Instrument("guitar", 26),
    Instrument("ukulele", 25),
    Instrument("banjo", 106),
    Instrument("harp", 47),
    Instrument("piano", 1),
)
_BY_EXCITATION = {
    "blown": "clarinet",
    "bowed": "violin",
    "plucked": "guitar",
    "struck": "piano",
    "sung": "voice",
}


def instrument_of(spec: Spec) -> Instrument:
    """The one that the spec's name mentions, or else the usual one for its excitation."""
    usual = next(it for it in _KNOWN if it.name == _BY_EXCITATION[spec.excitation])
    return _mentioned(spec.name) or usual


def fits(spec: Spec, label: str) -> bool:
    """Whether a manifest's instrument is the one that the spec's name mentions."""
    wanted, labelled = _mentioned(spec.name), _mentioned(label)
    if wanted is None:
        return not _words(label).isdisjoint(_words(spec.name))
    names = {labelled.family} if labelled else _words(label)
    return not names.isdisjoint((wanted.family, *wanted.also))


def _mentioned(text: str) -> Instrument | None:
    return next((it for it in _KNOWN if _words(it.name) <= _words(text)), None)


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", text.lower()))
