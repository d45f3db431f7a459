"""How long work tells its caller how far it has got."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

Progress = Callable[[float, float], None]  # the amount done, and the total
ProgressBar = Callable[[str], AbstractContextManager[Progress]]  # by the label of a stage


def no_progress_bar(label: str) -> AbstractContextManager[Progress]:
    return nullcontext(lambda done, total: None)
