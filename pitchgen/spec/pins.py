"""The pins of any board. The planner refuses those that the spec's board lacks."""

from itertools import groupby
from typing import Annotated, Any, Literal

from pitchgen.spec.syntax import Syntax, spelt

_Analog = Literal[
    "A0", "A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8", "A9", "A10", "A11", "A12",
    "A13", "A14", "A15",
]  # fmt: skip
_Digital = Literal[
    "D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7", "D8", "D9", "D10", "D11", "D12",
    "D13", "D14", "D15", "D16", "D17", "D18", "D19", "D20", "D21", "D22", "D23", "D24", "D25",
    "D26", "D27", "D28", "D29", "D30", "D31", "D32", "D33", "D34", "D35", "D36", "D37", "D38",
    "D39", "D40", "D41", "D42", "D43", "D44", "D45", "D46", "D47", "D48", "D49", "D50", "D51",
    "D52", "D53",
]  # fmt: skip


class _PinSyntax(Syntax):
    """As on an Arduino, a digital pin also goes by its number alone."""

    @property
    def options(self) -> list[str]:
        runs = [list(run) for _, run in groupby(super().options, key=lambda name: name[0])]
        return [f"{run[0]} to {run[-1]}" if len(run) > 1 else run[0] for run in runs]

    def spellings(self, choice: object) -> tuple[str, ...]:
        return (*super().spellings(choice), spelt(choice).removeprefix("D"))

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        names = handler(schema)["enum"]
        return {"enum": [*names, *(int(name[1:]) for name in names if name[0] == "D")]}


Pin = Annotated[Literal[_Digital, _Analog], _PinSyntax()]
AnalogPin = Annotated[_Analog, _PinSyntax()]
