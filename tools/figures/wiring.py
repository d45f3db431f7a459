"""Draws each board's wiring, from its description and its default pins."""

from collections.abc import Iterator
from typing import NamedTuple

from pitchgen.boards import BOARDS, Board
from pitchgen.spec.loader import load
from pitchgen.spec.model import Spec
from tools.figures.pages import Figures

DRAWN = ("uno", "leonardo", "micro", "pro-micro", "mega")
# Where a board prints something other than the pin's name.
LABELS = {
    "leonardo": {"D15": "ICSP SCK", "D16": "ICSP MOSI"},
    "micro": {"D15": "SCK", "D16": "MOSI", "D1": "TX"},
    "pro-micro": {"5V": "VCC", "D1": "TX"},
}

WIDTH, PITCH, TOP = 900, 24, 60
BOARD_LEFT, BOARD_RIGHT, PART_WIDTH, MARGIN = 350, 550, 200, 20
COLOURS = {"5V": "#d03030", "3.3V": "#e07800", "GND": "#303030"}
SIGNAL = "#2060c0"


class Wire(NamedTuple):
    board_pin: str
    part_pin: str
    resistor: str = ""


Parts = dict[tuple[str, str], list[Wire]]  # by name and remark


def left_parts(spec: Spec) -> Parts:
    controls = spec.controls
    return {
        ("Microphone", "MAX9814"): [
            Wire("5V" if spec.board == "pro-micro" else "3.3V", "VDD, GAIN"),
            Wire("GND", "GND"),
            Wire(spec.input.pin, "OUT"),
        ],
        ("Button", "optional"): [Wire(controls.button_pin, "one side"), Wire("GND", "other side")],
        ("Overload LED", "optional"): [
            Wire(controls.led_pin, "anode", "330 Ω"),
            Wire("GND", "cathode"),
        ],
        ("DIN MIDI out", "optional"): [
            Wire("5V", "pin 4", "220 Ω"),
            Wire("D1", "pin 5", "220 Ω"),
            Wire("GND", "pin 2"),
        ],
    }


def right_parts(spec: Spec, board: Board) -> Parts:
    display, controls = spec.display, spec.controls
    weights = (Wire(pin, str(1 << bit)) for bit, pin in enumerate(controls.switch_pins))
    return {
        ("ST7735 panel", "with level shifter"): [
            Wire("5V", "VCC, LITE"),
            Wire("GND", "GND"),
            Wire(str(board.pin_on(board.chip.sck)), "SCK"),
            Wire(str(board.pin_on(board.chip.mosi)), "MOSI"),
            Wire(display.cs_pin, "TFT CS"),
            Wire(display.reset_pin, "RESET"),
            Wire(display.dc_pin, "D/C"),
            Wire(display.sd_cs_pin, "CARD CS"),
        ],
        ("BCD switch", "optional"): [*weights, Wire("GND", "common")],
    }


def text(x: float, y: float, words: str, anchor: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y + 4}" text-anchor="{anchor}" {style}>{words}</text>'


def box(x: float, y: float, width: float, height: float, fill: str) -> str:
    size = f'width="{width}" height="{height}"'
    return f'<rect x="{x}" y="{y}" {size} rx="4" fill="{fill}" stroke="#505868"/>'


def path(steps: str, colour: str) -> str:
    return f'<path d="{steps}" fill="none" stroke="{colour}" stroke-width="2.5"/>'


def column(parts: Parts, labels: dict[str, str], y: int, on_left: bool) -> Iterator[str]:
    left = MARGIN if on_left else WIDTH - MARGIN - PART_WIDTH
    edge, near, far = (
        (BOARD_LEFT, left + PART_WIDTH, left) if on_left else (BOARD_RIGHT, left, left + PART_WIDTH)
    )
    inward, towards, away = (8, "start", "end") if on_left else (-8, "end", "start")
    for (name, remark), wires in parts.items():
        yield box(left, y - PITCH / 2 - 2, PART_WIDTH, PITCH * len(wires) + 4, "#f4f6fa")
        yield text(far + inward, y, name, towards, 'font-weight="bold"')
        yield text(far + inward, y + 18, remark, towards, 'fill="#606878"')
        for wire in wires:
            yield path(f"M{edge} {y}H{near}", COLOURS.get(wire.board_pin, SIGNAL))
            yield text(edge + inward, y, labels.get(wire.board_pin, wire.board_pin), towards)
            yield text(near - inward, y, wire.part_pin, away)
            if wire.resistor:
                yield box((edge + near) / 2 - 28, y - 9, 56, 18, "#fff4dc")
                yield text((edge + near) / 2, y, wire.resistor, "middle")
            y += PITCH
        y += PITCH


def drawing(name: str) -> str:
    spec, board = load(instrument="clarinet", overrides={"board": name}), BOARDS[name]
    labels, height = LABELS.get(name, {}), TOP + 14 * PITCH
    shapes = [
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
        box(BOARD_LEFT, 16, BOARD_RIGHT - BOARD_LEFT, height - 24, "#dcf0f0"),
        text(WIDTH / 2, 34, board.title, "middle", 'font-weight="bold" font-size="16"'),
        *column(left_parts(spec), labels, TOP, on_left=True),
        *column(right_parts(spec, board), labels, TOP, on_left=False),
    ]
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">'
    )
    return "\n".join([opening, *shapes, "</svg>", ""])


def figures() -> Figures:
    for name in DRAWN:
        yield f"wiring-{name}.svg", drawing(name).encode()
