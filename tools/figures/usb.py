"""Measures the figures in docs/usb.md, and prints them as its table's rows."""

import importlib
import statistics
import sys
from pathlib import Path

from pitchgen.firmware.build import build_bridge_cached
from pitchgen.planning.bridge import plan_bridge
from pitchgen.simulation.usb_script import listen, wait
from pitchgen.spec.loader import load

NOTES = 1000


def main() -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
    desk = importlib.import_module("firmware.bridge.desk")
    for mode in ("composite", "jumper"):
        spec = load(instrument="clarinet", overrides={"usb.mode": mode})
        built = build_bridge_cached(plan_bridge(spec))
        sizes = f"{built.flash_bytes:,} of 12,288 bytes, and {built.ram_bytes} of 512"
        print(f"| Flash and static RAM, `{mode}` | {sizes} |")
    sent = [(note % 128, 1 + note // 128) for note in range(NOTES)]
    for poll_s in (50e-6, 1e-3):
        seen = desk.plug(listen() + wait(2.1), instrument=desk.player(NOTES), poll_s=poll_s)
        heard = [(note.midi, note.velocity) for note in seen.notes]
        in_order = sum(a == b for a, b in zip(sent, heard, strict=False))
        median, worst = (1000 * of(seen.delays_s) for of in (statistics.median, max))
        print(
            f"| Host polling every {1000 * poll_s:g} ms | {in_order:,} of {NOTES:,} in order; "
            f"delay {median:.3f} ms median, {worst:.3f} ms worst |"
        )
    print(f"| RAM that nothing touched | {seen.untouched_ram} bytes |")


if __name__ == "__main__":
    main()
