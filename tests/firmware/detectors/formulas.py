"""Each published detector in plain floating point. A detector gives (period, clarity), or None."""

import numpy as np


def lagged(term, window, lags):
    """The sum of term(s[t], s[t + k]) over the overlap, for each lag k."""
    return np.array([term(window[: len(window) - k], window[k:]).sum() for k in range(lags)])


def overlap(window, lags):
    return 1 - np.arange(lags) / len(window)


def crests(curve, interpolation=True):
    """The lag, period and height of each. The height gets twice what the parabola adds."""
    for k in range(1, len(curve) - 1):
        r1, r2, r3 = curve[k - 1 : k + 2]
        if r1 < r2 >= r3:
            d = (r3 - r1) / (2 * (2 * r2 - r1 - r3)) if interpolation else 0
            yield k, k + d, min(r2 + 2 * d * (r3 - r1) / 4, 1)


def autocorrelation_curve(window, lags, normalization):
    r = lagged(np.multiply, window, lags)
    return r / r[0] / (overlap(window, lags) if normalization else 1)


def clarity_of(window, period, height, normalization):
    return height if normalization else min(height / (1 - int(period) / len(window)), 1)


def autocorrelation(window, lags, normalization, interpolation):
    curve = autocorrelation_curve(window, lags, normalization)
    threshold = 0.8 if normalization else 2 / 3
    for k, period, height in crests(curve, interpolation):
        if height > threshold and curve[:k].min() < 0:
            return period, clarity_of(window, period, height, normalization)
    return None


def yin(window, lags, normalization, interpolation, threshold=0.15):
    d = lagged(lambda a, b: (a - b) ** 2, window, lags)
    d /= 2 * window @ window * (overlap(window, lags) if normalization else 1)
    for k, period, height in crests(1 - d, interpolation):
        share = (1 - height) / d[1 : k + 1].mean()
        if share < threshold:
            return period, 1 - share
    return None


def key_maximum(curve, interpolation):
    lobes = np.cumsum(curve < 0)
    maxima = {}
    for k, period, height in crests(curve, interpolation):
        if lobes[k] and height > maxima.get(lobes[k], (0, 0))[1]:
            maxima[lobes[k]] = (period, height)
    highest = max((height for _, height in maxima.values()), default=0)
    return next((it for it in maxima.values() if it[1] >= 0.9 * highest), (0, 0))


def picked_autocorrelation(window, lags, normalization, interpolation):
    period, height = key_maximum(autocorrelation_curve(window, lags, normalization), interpolation)
    clarity = clarity_of(window, period, height, normalization)
    return (period, clarity) if clarity >= 0.8 else None


def mpm(window, lags, normalization, interpolation):
    if not normalization:
        return picked_autocorrelation(window, lags, normalization, interpolation)
    m = lagged(lambda a, b: a**2 + b**2, window, lags)
    period, clarity = key_maximum(2 * lagged(np.multiply, window, lags) / m, interpolation)
    return (period, clarity) if clarity >= 0.8 else None


def consensus(window, lags, normalization, interpolation):
    """The first estimate that most of those which were made agree with."""
    votes = (
        mpm(window, lags, True, interpolation),
        yin(window, lags, normalization, interpolation, threshold=0.2),
        picked_autocorrelation(window, lags, normalization, interpolation),
    )
    votes = [vote for vote in votes if vote]
    for vote in votes:
        ayes = sum(abs(12 * np.log2(other[0] / vote[0])) < 0.6 for other in votes)
        if 2 * ayes > len(votes):
            return vote
    return None


def amdf(window, lags, normalization, interpolation, octave_check=True):
    d = lagged(lambda a, b: abs(a - b), window, lags)
    d /= overlap(window, lags) if normalization else 1
    mean = d.mean()
    troughs = []
    for k in range(np.argmax(d >= mean), lags - 1):
        d1, d2, d3 = d[k - 1 : k + 2]
        if d1 > d2 <= d3:
            tilt = (d1 - d3) / 2 if interpolation else 0
            troughs.append((max(d2 - abs(tilt), 0) / mean, k, k + tilt / (max(d1, d3) - d2)))
    least, _, longest = min(troughs, default=(1, 0, 0))
    if least >= 0.4:
        return None
    for depth, k, period in troughs if octave_check else ():
        part = longest / round(longest / period)
        fits = abs(part - period) <= (period / 32 if interpolation else 0.5)
        if depth <= least + 1 / 8 + 1 / k and fits:
            return part, 1 - least
    return longest, 1 - least


def centre_clipped(window, share):
    cut = share * np.ptp(window) / 2
    return np.sign(window) * np.maximum(abs(window) - cut, 0)


def tapered(window, share):
    count = int(len(window) * share / 2)
    ramp = np.sin(np.pi / 2 * (np.arange(count) + 0.5) / max(count, 1)) ** 2
    return window * np.concatenate([ramp, np.ones(len(window) - 2 * count), ramp[::-1]])
