"""Ways of playing that users of such tools report as hard, each at several pitches and depths.

The tests hold the shipped models to them, and `make train` counts them in a model's merit.
No model is trained on them.
"""

from tools.training.situations import lines, rooms, singing, strings, timbres
from tools.training.situations.case import Situation

SITUATIONS = [
    it
    for module in (lines, rooms, singing, strings, timbres)
    for it in vars(module).values()
    if isinstance(it, Situation)
]
