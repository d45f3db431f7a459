"""A trained network, and the thresholds that turn its logits into notes."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pydantic import AliasChoices, BaseModel, ConfigDict, Field

MOST_WEIGHT, MOST_BIAS = 255, 8000  # so that a unit's sum fits 16 bits


class Thresholds(BaseModel):
    """All that is fitted beside the weights. The defaults are for files that do not say.

    A note needs a logit, and a share of each likely hop's is carried on to the next. `first` is
    after a rest, and `later` within a phrase. The limits keep each to a byte at any `response`.
    """

    model_config = ConfigDict(frozen=True)

    first_logit: float = Field(
        default=3.5, ge=0, le=7.5, validation_alias=AliasChoices("first_logit", "first_odds")
    )
    first_carry: float = Field(default=0.09375, ge=0, lt=1)
    later_logit: float = Field(
        default=4, ge=0, le=14, validation_alias=AliasChoices("later_logit", "later_odds")
    )
    later_carry: float = Field(default=0.1875, ge=0, lt=1)
    repeat_bias: float = Field(default=0, ge=-7, le=7)  # added to the logit of the note that is on
    # For a key that has lately been used: semitones that its border moves, and its logit's bias.
    used_key_pull: float = Field(default=0, ge=0, le=0.3)
    used_key_bias: float = Field(default=0, ge=0, le=7)
    # By how many 256ths of the sound a longer period must win. With none, the excitation decides.
    octave_margin: int = Field(default=12, ge=1, le=64)
    band_margin: int | None = Field(default=None, ge=1, le=64)
    least_share: int = Field(default=10, ge=1, le=64)
    # How long the network then takes over a clear first note, and over a slur.
    first_ms: float = Field(default=10, gt=0, le=1000)
    change_ms: float = Field(default=15, gt=0, le=1000)


@dataclass(frozen=True)
class Layer:
    biases: tuple[int, ...]
    weights: tuple[tuple[int, ...], ...]  # a row for each input, a column for each unit


@dataclass(frozen=True)
class Model:
    layers: tuple[Layer, ...] = field(repr=False)
    thresholds: Thresholds = field(default_factory=Thresholds)
    excitation: str = ""  # that it was trained for, if that is known
    # Thresholds for the presets that it serves, in place of the above.
    instruments: Mapping[str, Thresholds] = field(default_factory=dict, hash=False)

    @property
    def weight_count(self) -> int:
        """Those that were not pruned."""
        return sum(weight != 0 for it in self.layers for row in it.weights for weight in row)

    @property
    def hidden_units(self) -> int:
        return sum(len(it.biases) for it in self.layers[:-1])

    def for_instrument(self, preset: str) -> "Model":
        return replace(self, thresholds=self.instruments[preset])

    def table(self) -> bytes:
        """As tracker/network.h lays a model out."""
        table, first = bytearray([self.hidden_units]), 0
        for layer in self.layers:
            for bias, *column in zip(layer.biases, *layer.weights, strict=True):
                table += struct.pack("<h", bias)
                for sign in (1, -1):
                    terms = [
                        (at, sign * it) for at, it in enumerate(column, first) if sign * it > 0
                    ]
                    table.append(len(terms))
                    for (before, _), (at, weight) in pairwise([(0, 0), *terms]):
                        table.extend((at - before, weight))
            first += len(layer.weights)
        return bytes(table)
