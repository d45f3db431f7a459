"""Scales as people name them: which notes they allow, and how those are spelt.

A spelt note is its place on the line of fifths: F is -1, C is 0, G is 1 and F# is 6. Adding one
number to every note transposes a scale, spelling and all.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator

from pitchgen.spec.document import Node
from pitchgen.spec.syntax import Context, Syntax, spelt, tidied
from pitchgen.system.text import either, nearest, note_from_name, plain, quoted

_EXPECTED = "chromatic, a scale such as C major or A minor pentatonic, or a list of note names"

_LETTERS = "FCGDAEB"
_SINGLE_SIGNS = range(-8, 13)  # Fb to B#
_SIGNATURES = range(-7, 8)  # seven flats to seven sharps


@dataclass(frozen=True)
class _Kind:
    notes: str  # from C
    key: str | None  # the key whose signature it is written in, from C
    also: tuple[str, ...] = ()


_KINDS = {
    "major": _Kind("C D E F G A B", "C", ("", "ionian")),
    "minor": _Kind("C D Eb F G Ab Bb", "Cm", ("natural minor", "aeolian")),
    "harmonic minor": _Kind("C D Eb F G Ab B", "Cm"),
    "melodic minor": _Kind("C D Eb F G A B", "Cm", ("jazz minor",)),
    "major pentatonic": _Kind("C D E G A", "C"),
    "minor pentatonic": _Kind("C Eb F G Bb", "Cm"),
    "blues": _Kind("C Eb F Gb G Bb", "Cm", ("minor blues",)),
    "major blues": _Kind("C D Eb E G A", "C"),
    "dorian": _Kind("C D Eb F G A Bb", "Bb"),
    "phrygian": _Kind("C Db Eb F G Ab Bb", "Ab"),
    "lydian": _Kind("C D E F# G A B", "G"),
    "mixolydian": _Kind("C D E F G A Bb", "F"),
    "locrian": _Kind("C Db Eb F Gb Ab Bb", "Db"),
    "whole tone": _Kind("C D E F# G# Bb", None, ("wholetone",)),
    "chromatic": _Kind("C C# D Eb E F F# G Ab A Bb B", None),
}
KIND_NAMES = tuple(name for name in _KINDS if name != "chromatic")
_SHORT = {"m": "minor", "min": "minor", "maj": "major", "pent": "pentatonic", "harm": "harmonic"}
_SIGN = r"(?:[ _-]?(?:##?|♯|sharp|bb?|♭|flat|♮))"


@dataclass(frozen=True)
class Scale:
    value: str | tuple[str, ...]  # as a spec holds it: a tidy name, or a list's note names
    fifths: tuple[int, ...]
    key_signature: str | None = None  # as mido names keys: "Eb", "F#m"

    @property
    def mask(self) -> int:
        """Bit 0 is set if C may sound, bit 1 for C#, and so on."""
        return sum(1 << pitch_class(note) for note in self.fifths)

    @property
    def chromatic(self) -> bool:
        return self.mask == 0xFFF

    @property
    def note_names(self) -> tuple[str, ...]:
        return tuple(map(name_of, self.fifths))

    def allows(self, midi: int) -> bool:
        return bool(self.mask >> midi % 12 & 1)

    def spelling(self, transpose: int = 0) -> tuple[int, ...]:
        """All twelve notes from C, as a player reads them whose part is `transpose` higher.

        No note has a double sharp or flat.
        """
        notes = self.fifths
        if transpose % 12 and self != CHROMATIC:
            sharpwards = 7 * transpose % 12
            keys = ([note + sharpwards + turn for note in notes] for turn in (0, -12, 12, -24))
            notes = tuple(min(keys, key=lambda key: sum(abs(alteration(it)) for it in key)))
        spelt = _by_pitch_class(CHROMATIC.fifths) | _by_pitch_class(
            _nearest_within(note, _SINGLE_SIGNS) for note in notes
        )
        return tuple(spelt[key] for key in range(12))


class _ScaleSyntax(Syntax):
    expected = _EXPECTED

    def read(self, node: Node, context: Context) -> object:
        if node.text is not None:
            return super().read(node, context)
        return read_scale([item.text or "" for item in self.items_at(node)]).value

    def parse(self, text: str) -> object:
        return read_scale(text).value

    def with_comment(self, text: str, comment: str) -> str | None:
        try:
            scale = read_scale(text + comment.partition(" #")[0])
        except ValueError:
            return None
        return f"{spelt(scale.value)}, or remove the comment"

    def constraints(self) -> list[object]:
        return [AfterValidator(lambda value: read_scale(value).value)]

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        names = ["chromatic", *(f"C {kind}" for kind in KIND_NAMES)]
        note = {"type": "string", "pattern": "^[A-Ga-g][#b♯♭]?[0-9]?$"}
        notes = {"type": "array", "items": note, "minItems": 1}
        return {"anyOf": [{"type": "string", "examples": names}, notes]}


ScaleValue = Annotated[str | tuple[str, ...], _ScaleSyntax()]  # as Scale.value


def pitch_class(fifth: int) -> int:
    return 7 * fifth % 12


def alteration(fifth: int) -> int:
    """1 for a sharp, -1 for a flat."""
    return (fifth + 1) // 7


def name_of(fifth: int) -> str:
    return _LETTERS[(fifth + 1) % 7] + "#" * alteration(fifth) + "b" * -alteration(fifth)


def read_scale(typed: str | Sequence[str]) -> Scale:
    """The scale that a name or some note names mean. Raises ValueError with the cause and fix."""
    if not isinstance(typed, str):
        return _listed(typed)
    text = tidied(typed)
    if not text:
        raise ValueError(f"has no value. Write {_EXPECTED}, or remove the key.")
    if text.lower() in ("chromatic", "none", "off", "no", "false", "null", "~"):
        return CHROMATIC
    words = re.findall(r"""(?i)[^][,;\s'"]+(?: (?:sharp|flat)\b)?""", text)
    if text.startswith("[") or (len(words) > 1 and None not in map(_fifth, words)):
        return _listed(words)
    # The b of `Eblues` is no flat, so both ways to cut off the first note are tried.
    cuts = [re.fullmatch(rf"(?is)([a-g]{sign})(.*)", text) for sign in (_SIGN, "")]
    for cut in filter(None, cuts):
        if (kind := _kind(cut[2])) and (tonic := _fifth(cut[1])) is not None:
            return _named(tonic, kind)
    if len(words) > 2 and sum(_fifth(word) is not None for word in words) > len(words) / 2:
        return _listed(words)
    raise ValueError(_why_not(text))


def _fifth(name: str) -> int | None:
    """Of `Eb`, `e flat` or `E♭4`: a scale is the same in every octave."""
    bare = re.sub(r"(?<=\D)\d$", "", plain(name).replace("_", " "))
    note, natural = note_from_name(f"{bare}4"), note_from_name(f"{bare[:1]}4")
    if note is None or natural is None or not re.fullmatch(rf"(?i)[a-g]{_SIGN}?", bare):
        return None
    return _LETTERS.index(bare[0].upper()) - 1 + 7 * (note - natural)


def _fifths(names: Iterable[str]) -> list[int]:
    notes = []
    for name in names:
        if (note := _fifth(name)) is None:
            raise ValueError(f"{quoted(name)} is not a note name. Write them as in [C, Eb, F#].")
        notes.append(note)
    return notes


def _listed(names: Sequence[str]) -> Scale:
    notes = tuple(_by_pitch_class(_fifths(names)).values())
    if not notes:
        raise ValueError("lists no notes. Write them as in [C, Eb, F#], or write chromatic.")
    return Scale(tuple(map(name_of, notes)), notes)


def _by_pitch_class(notes: Iterable[int]) -> dict[int, int]:
    return {pitch_class(note): note for note in notes}


def _kind(text: str) -> str | None:
    """Words may come in any order. As in chord symbols, M is major and m minor."""
    words = re.findall(r"[^\s_(),.-]+", "major" if text.strip() == "M" else text.lower())
    words = sorted(_SHORT.get(word, word) for word in words if word not in ("scale", "mode"))
    for name, kind in _KINDS.items():
        if any(words == sorted(spelling.split()) for spelling in (name, *kind.also)):
            return name
    return None


def _named(tonic: int, kind: str) -> Scale:
    if kind == "chromatic":
        return CHROMATIC
    value, key = f"{name_of(tonic)} {kind}", _KINDS[kind].key
    if key is not None:
        mode = "m" if key.endswith("m") else ""
        (home,) = _fifths([key.removesuffix("m")])
        sharps = tonic + home - (3 if mode else 0)
        tonic += _nearest_within(sharps, _SIGNATURES) - sharps  # D# major is written as Eb major
        key = name_of(tonic + home) + mode
    return Scale(value, tuple(tonic + it for it in _fifths(_KINDS[kind].notes.split())), key)


def _nearest_within(fifth: int, places: range) -> int:
    """The same sound, spelt as nearly alike as `places` allow."""
    return min((it for it in places if (it - fifth) % 12 == 0), key=lambda it: abs(it - fifth))


def _why_not(text: str) -> str:
    cause = f"{quoted(text)} is not a scale."
    found = re.fullmatch(rf"(?is)([a-g]{_SIGN}?)(?![a-z])[ _-]*(.*)", text)
    if found is None or (tonic := _fifth(found[1])) is None:
        if nearest(text, ["chromatic"]):
            return f"{cause} Did you mean chromatic? Write {_EXPECTED}."
        kind = nearest(text, _KINDS) or "major"
        return f"{cause} Begin with its first note, from A to G, as in C {kind}."
    first = name_of(tonic)
    if nearest(found[2], [*_KINDS, "pentatonic"]) == "pentatonic":
        return f"{cause} Write {first} major pentatonic or {first} minor pentatonic."
    close = nearest(found[2], [it for name, kind in _KINDS.items() for it in (name, *kind.also)])
    hint = f" Did you mean {first} {close}?" if close else ""
    return f"{cause}{hint} After {first} write {either(KIND_NAMES)}; or list the notes."


CHROMATIC = Scale("chromatic", tuple(_fifths(_KINDS["chromatic"].notes.split())))
