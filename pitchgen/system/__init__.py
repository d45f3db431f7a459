"""The computer that pitchgen runs on: its files, text and programs."""

import sys

# As sys.platform spells it: "linux", "darwin" or "win32". Tests put another here.
NAME: str = sys.platform
