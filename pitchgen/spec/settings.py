"""Every key of a spec, of a part or of a scene, by its dotted name."""

from dataclasses import dataclass
from functools import cache

from pitchgen.spec.base import Section
from pitchgen.spec.model import Spec
from pitchgen.spec.syntax import Syntax, syntaxes


@dataclass(frozen=True)
class Setting:
    """One key. Its syntax has its choices and, if it is a Number, its limits and unit."""

    key: str
    description: str
    default: object
    required: bool
    syntax: Syntax

    @property
    def expected(self) -> str:
        return self.syntax.expected


@cache
def sections(model: type[Section] = Spec) -> dict[str, type[Section]]:
    return {
        name: info.annotation
        for name, info in model.model_fields.items()
        if isinstance(info.annotation, type) and issubclass(info.annotation, Section)
    }


@cache
def settings(model: type[Section] = Spec, prefix: str = "") -> dict[str, Setting]:
    """In the model's order."""
    found: dict[str, Setting] = {}
    for name, info in model.model_fields.items():
        key = prefix + name
        if name in sections(model):
            found |= settings(sections(model)[name], f"{key}.")
        else:
            words, syntax = " ".join((info.description or "").split()), syntaxes(model)[name]
            found[key] = Setting(key, words, info.default, info.is_required(), syntax)
    return found
