"""The JSON file that holds a model."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, Field, StrictInt, ValidationError

from pitchgen.errors import InputError
from pitchgen.network.features import FEATURES, RETIRED
from pitchgen.network.model import MOST_BIAS, MOST_WEIGHT, Layer, Model, Thresholds
from pitchgen.system.text import quoted, read_text

FORMAT, VERSION = "pitchgen-model", 3
FIRST_BYTES = f'{{"format": "{FORMAT}"'.encode()

_MOST_HIDDEN_UNITS = 44  # each takes a byte of the stack
_MOST_BYTES = 1 << 20


def model_text(model: Model, about: Mapping[str, object]) -> str:
    """The model's file, with a line for each input. `about` says how it was made."""

    def lines(items: list[str], indent: int) -> str:
        return ",".join(f"\n{' ' * indent}{item}" for item in items)

    layers = [
        f'{{"biases": {json.dumps(it.biases)}, "weights": ['
        f"{lines([json.dumps(row) for row in it.weights], 4)}]}}"
        for it in model.layers
    ]
    head = {
        "format": FORMAT,
        "version": VERSION,
        "about": {"excitation": model.excitation, **about},
        "thresholds": model.thresholds.model_dump(),
        "instruments": {name: it.model_dump() for name, it in model.instruments.items()},
        "features": list(FEATURES),
    }
    fields = [f'"{key}": {json.dumps(value)}' for key, value in head.items()]
    fields.append(f'"layers": [{lines(layers, 2)}]')
    return f"{{{lines(fields, 1).lstrip()}}}\n"


class _StoredLayer(BaseModel):
    biases: list[Annotated[StrictInt, Field(ge=-MOST_BIAS, le=MOST_BIAS)]] = Field(min_length=1)
    weights: list[list[Annotated[StrictInt, Field(ge=-MOST_WEIGHT, le=MOST_WEIGHT)]]]


class _Stored(BaseModel):
    version: Literal[1, 2, 3]
    about: object = None
    thresholds: Thresholds = Thresholds()
    instruments: dict[str, Thresholds] = {}
    features: list[str]
    layers: list[_StoredLayer] = Field(min_length=1)


def read_model(path: Path) -> Model:
    """Over the firmware's features. Those that the file does not name have no weight."""
    text = read_text(path, what="a model", limit=_MOST_BYTES)
    try:
        stored = _parsed(text)
    except ValueError as error:
        raise InputError(f"{path} {error}") from None
    first, *rest = stored.layers
    rows = {name: np.zeros(len(first.biases)) for name in FEATURES}
    biases = np.array(first.biases, float)
    for name, weights in zip(stored.features, np.array(first.weights), strict=True):
        value, shares = RETIRED.get(name, (0, {name: 1}))
        biases += value * weights / 256
        for other, share in shares.items():
            rows[other] += share * weights
    first.biases = biases.round().astype(int).tolist()
    first.weights = np.clip([*rows.values()], -MOST_WEIGHT, MOST_WEIGHT).astype(int).tolist()
    layers = (Layer(tuple(it.biases), tuple(map(tuple, it.weights))) for it in (first, *rest))
    excitation = stored.about.get("excitation", "") if isinstance(stored.about, dict) else ""
    return Model(tuple(layers), stored.thresholds, str(excitation), stored.instruments)


def _parsed(text: str) -> _Stored:
    def damaged(cause: str) -> ValueError:
        return ValueError(f"is damaged: {cause}. Restore it, or run pitchgen train again.")

    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise damaged(f"it is not whole JSON ({error})") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ValueError("is not a model. Name a file that pitchgen train wrote.")
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise ValueError(f"is a model of version {data['version']}. Upgrade pitchgen to read it.")
    try:
        stored = _Stored.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        raise damaged(f"at {'.'.join(map(str, fault['loc']))}, {fault['msg'].lower()}") from None

    if unknown := [name for name in stored.features if name not in (*FEATURES, *RETIRED)]:
        raise ValueError(
            f"needs the feature {quoted(unknown[0])}, which this pitchgen does not have. "
            "Upgrade pitchgen, or run pitchgen train again."
        )
    if len(set(stored.features)) < len(stored.features):
        raise damaged("it names a feature twice")
    inputs = len(stored.features)
    for depth, layer in enumerate(stored.layers):
        units = len(layer.biases)
        if [len(row) for row in layer.weights] != [units] * inputs:
            raise damaged(f"layers.{depth} should have {inputs} rows of {units} weights")
        inputs = units
    if inputs != 1:
        raise damaged(f"its last layer has {inputs} units, and not 1")
    if sum(len(it.biases) for it in stored.layers[:-1]) > _MOST_HIDDEN_UNITS:
        raise damaged(f"it has more than {_MOST_HIDDEN_UNITS} hidden units")
    return stored
