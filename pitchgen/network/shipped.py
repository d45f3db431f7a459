"""The models in specs/models: one for each excitation, and some for one kind of instrument."""

from functools import cache

from pitchgen.network.model import Model
from pitchgen.network.model_file import read_model
from pitchgen.system.resources import MODELS

EXCITATIONS = ("blown", "bowed", "plucked", "struck", "sung")


@cache
def shipped_model(name: str) -> Model:
    return read_model(MODELS / f"{name}.json")


@cache
def model_name_of(instrument: str) -> str | None:
    """The one that has thresholds for this preset. Its own comes before its excitation's."""
    names = sorted((it.stem for it in MODELS.glob("*.json")), key=EXCITATIONS.__contains__)
    return next((it for it in names if instrument in shipped_model(it).instruments), None)
