"""Settings of the published detectors."""

from typing import Annotated

from pitchgen.spec.base import Section
from pitchgen.spec.quantities import Number, Share
from pitchgen.spec.syntax import Auto, OnOff


class Peak(Section):
    """How a published detector picks its period."""

    threshold: Auto | Annotated[float, Share(0.01, 0.99)] = "auto"
    """The design's own threshold. autocorrelation: the share of R(0) that a peak must pass (2/3;
    0.8 with normalization). yin (0.15) and amdf (0.4): the share of the mean that a trough must be
    under. mpm and consensus: the share of the highest peak that the chosen one must reach (0.9)."""
    clarity: Annotated[float, Share(0.3, 0.99)] = 0.8
    """mpm and consensus: how periodic a window must be to count; 1 is perfectly."""
    interpolation: OnOff = True
    """Find the period between whole samples."""
    taper_percent: Auto | Annotated[int, Number(0, 100, unit="percent")] = "auto"
    """The share of the window that fades in or out; 100 is a Hann window. auto is 5 for consensus
    and 0 for the others."""


class Segmentation(Section):
    """The published rules for where notes start and end."""

    hold_ms: Annotated[float, Number(0, 500, unit="ms")] = 40
    """How long a pitch must hold to start a note."""
    floor: Annotated[int, Number(1, 120)] = 20
    """Peak-to-peak level, of 255 for the ADC's whole span, under which is silence."""
    rise_percent: Annotated[int, Number(5, 400, unit="percent")] | None = 40
    """The rise over the last window that, in a decay, starts the note again."""


class Amdf(Section):
    """The average magnitude difference detector."""

    centre_clip_percent: Annotated[int, Number(0, 80, unit="percent")] = 0
    """The share of the window's peak that is cut from its middle; 0 cuts nothing."""
    octave_check: OnOff = True
    """Prefer a sub-multiple of the deepest trough that is nearly as deep."""


class Consensus(Section):
    """The three-way vote."""

    confirm_ms: Annotated[float, Number(0, 500, unit="ms")] = 50
    """How long a note that two estimates agree on must last."""
    lone_confirm_ms: Annotated[float, Number(0, 500, unit="ms")] = 100
    """How long a note that only one estimate found must last."""
    release_ms: Annotated[float, Number(0, 500, unit="ms")] = 250
    """How long a note outlasts the last estimate to support it."""
