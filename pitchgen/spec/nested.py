"""Reads the keys that have keys under them: the parts, the scenes and the footswitches.

A fault in one is named by its place in the list, counted from 1: `scenes.2.program`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from pydantic import ValidationError

from pitchgen.spec.base import Section
from pitchgen.spec.document import Node
from pitchgen.spec.settings import Setting, record_settings, switch_settings
from pitchgen.spec.values import read_value, typed_at
from pitchgen.system.text import did_you_mean, fold, plain, quoted

_EMPTY = ("", "none", "null", "~", "off", "[]", "{}")


@dataclass
class NestedReader:
    a4: float
    place: Callable[[int], str]  # of a line
    places: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)

    def read(self, key: str, setting: Setting, node: Node) -> object:
        """The value, which counts only if no fault was added."""
        try:
            if not setting.nested:
                return self._plain(setting, node)
            if node.text is not None and fold(node.text) in (*_EMPTY, *setting.choices):
                return setting.default if fold(node.text) in setting.choices else ()
            if node.text is not None:
                raise ValueError(
                    f"{quoted(node.text)} is not understood. Write {setting.expected}."
                )
            if setting.item and setting.item.record:
                items = (node,) if node.items is None else node.items
                values: tuple[object, ...] = tuple(
                    self._record(f"{key}.{number}", setting.item.record, item)
                    for number, item in enumerate(items, 1)
                )
            else:
                values = self._switches(key, setting, node)
            if setting.longest and len(values) > setting.longest:
                raise ValueError(f"has {len(values)} items. Write at most {setting.longest}.")
            return values
        except ValueError as error:
            self.faults[key] = str(error)
            return None

    def _plain(self, setting: Setting, node: Node) -> object:
        return read_value(setting, typed_at(setting, node), self.a4)

    def _record(self, key: str, record: type[Section], node: Node) -> Section | None:
        known, count = record_settings(record), len(self.faults)
        self.places[key] = self.place(node.line)
        if node.pairs is None:
            example = "name: solo" if "name" in known else "program: cello, transpose: -12"
            self.faults[key] = f"has no keys. Write it as in {{{example}}}."
        values = {}
        for written, value in node.pairs or ():
            text = plain(written.text or "")
            name = fold(text)
            at = f"{key}.{name if name.isalnum() and len(name) < 30 else quoted(text)}"
            self.places[at] = self.place(written.line)
            if name not in known:
                fix = did_you_mean(text, known) or f" The keys here are {', '.join(known)}."
                fix = " Put a space after the colon." if ":" in text else fix
                self.faults[at] = f"is not a key.{fix}"
            elif name in values:
                self.faults[at] = "is given twice. Keep one."
            else:
                values[name] = self.read(at, known[name], value)
        try:
            return record.model_validate(values) if len(self.faults) == count else None
        except ValidationError as invalid:
            error = invalid.errors()[0]
            message = error["msg"].removeprefix("Value error, ").rstrip(".")
            self.faults[f"{key}.{error['loc'][0]}"] = f"{message}."
            return None

    def _switches(
        self, key: str, setting: Setting, node: Node
    ) -> tuple[tuple[object, object], ...]:
        """`{A1: hold}`; or a list, of such mappings or of the pairs that `check --json` prints."""
        pairs = list(node.pairs or ())
        for item in node.items or ():
            if item.items and len(item.items) == 2:
                pairs.append((item.items[0], item.items[1]))
            elif item.pairs:
                pairs += item.pairs
            else:
                raise ValueError(f"has a pin with no action. Write {setting.expected}.")
        switches = []
        for written, action in pairs:
            if ":" in (written.text or ""):
                raise ValueError("has no space after a colon. Write it as in {A1: hold}.")
            pin = self._plain(switch_settings()[0], written)
            self.places[f"{key}.{pin}"] = self.place(written.line)
            switches.append((pin, self.read(f"{key}.{pin}", switch_settings()[1], action)))
        return tuple(switches)
