"""Slow, plain calculations that share no code with the product."""

import math

import numpy as np

G = 9.81
KT = 2 / 3 * math.sqrt(2 * G)
KC = 2 / 3 * math.sqrt(2 * G / 3)


def solve(discharge_at, area):
    """Successive approximation, as the sources do it. Returns Q and the velocity head."""
    head = 0.0
    for _ in range(2000):
        flow = discharge_at(head)
        head, before = (flow / area) ** 2 / (2 * G), head
        if abs(head - before) < 1e-13:
            return flow, head
    raise AssertionError("no convergence")


def crump(b, h, H):
    return 1.163 * (1 - 0.0003 / h) ** 1.5 * KC * b * H**1.5


def lone_crump(b, h, P):
    return solve(lambda v: crump(b, h, h + v), b * (h + P))[0]


def rehbock(b, h, P):
    return (0.602 + 0.083 * h / P) * KT * b * (h + 0.0012) ** 1.5


def contracted_notch(b, h, P, B):
    """Kindsvater and Carter's notch, from the table of its coefficients by b/B."""
    ratios = [0.2, 0.4, 0.6, 0.7, 0.8, 0.9]
    a = np.interp(b / B, ratios, [0.589, 0.592, 0.594, 0.595, 0.596, 0.599])
    slope = np.interp(b / B, ratios, [-0.0016, 0.0059, 0.0186, 0.030, 0.0444, 0.0645])
    return (a + slope * min(h / P, 2.5)) * KT * (b + 0.0025) * (h + 0.001) ** 1.5


def wessels(crests, area, h):
    """Crumps without walls, by W&R 45 to 49. ``crests`` are (width, level)."""
    low, step = sorted({z for _, z in crests})[:2]

    def discharge(rise):
        return sum(crump(b, h - z, max(h - z + rise, 0)) for b, z in crests if h - z > 0.0003)

    v = solve(discharge, area)[1]
    ratio = (h - low + v) / (step - low)
    loss = 0.0172 if ratio <= 1 else max(0.0304 - 0.0132 * ratio, 0)
    return discharge(v - loss * (h - low + v))


def crump_factor(s):
    if s <= 0.75:
        return 1.0
    return 1.035 * (0.817 - s**4) ** 0.0647 if s <= 0.93 else 8.686 - 8.403 * s


def area_below(points, level, left=-math.inf, right=math.inf):
    """By thin slices of each sloping piece."""
    total = 0.0
    for (x0, z0), (x1, z1) in zip(points, points[1:]):
        start, stop = max(x0, left), min(x1, right)
        if stop > start:
            x = start + (np.arange(4000) + 0.5) / 4000 * (stop - start)
            depth = level - (z0 + (z1 - z0) * (x - x0) / (x1 - x0))
            total += np.maximum(depth, 0).mean() * (stop - start)
    return total


def wrc(crests, below_crests, area, h, is_crump=False):
    """WRC's field rule. ``crests`` are (width, level), and ``below_crests`` their strips' areas."""
    flowing = [(b, h - z, a) for (b, z), a in zip(crests, below_crests) if h > z]
    width = sum(b for b, _, _ in flowing)
    pe = max(sum(a for _, _, a in flowing) / width, 1e-9)

    def discharge(v):
        ratio = sum(b * (head + v) for b, head, _ in flowing) / width / pe
        k = (
            min(1.09 + 0.083 * ratio, 1.163) * KC
            if is_crump
            else (0.607 + 0.042 * min(ratio, 2)) * KT
        )
        return k * sum(b * (head + v) ** 1.5 for b, head, _ in flowing)

    return solve(discharge, area)[0]
