"""Each crest's formula and drowning factor on plain numbers. It shares no code with the product."""

import math

G, FOOT = 9.81, 0.3048
KT, KC = 2 / 3 * math.sqrt(2 * G), 2 / 3 * math.sqrt(2 * G / 3)
IN_TOTAL_HEAD = {"crump", "v_crump", "round_nose", "rectangular_flume", "broad_crested"}
IN_TOTAL_HEAD |= {"imft", "dwaf", "sharp_crested", "trapezoidal_flume", "u_flume"}
DROWNS_ON_TOTAL_HEADS = {"crump", "v_crump", "broad_crested"}
LAST_RATIOS = {
    "crump": 0.985,
    "broad_crested": 0.985,
    "v_crump": 0.977,
    "round_nose": 2 / 3,
    "rectangular_flume": 1 / 1.3,
    "trapezoidal_flume": 1 / 1.3,
    "u_flume": 1 / 1.3,
    "v_notch": 0,
    "parshall": 0.7,  # of 1 to 8 ft
    "sluicing_flume": 0.8,
    "wessels": 0.98,
    "villemonte": 1 - 1e-6,
    "hrw": 0.97,
}


def between(x, *points):
    """Straight between (x, y) points, and held outside them."""
    for (x0, y0), (x1, y1) in zip(points, points[1:]):
        if x <= x1:
            return y0 + (y1 - y0) * max(x - x0, 0) / (x1 - x0)
    return points[-1][1]


def halving(is_past, low, high):
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return high


def modular(name, crest, h, H, P, B):
    b, L = crest["width"], crest.get("flow_length")
    if (H if name in IN_TOTAL_HEAD else h) <= 0:
        return 0.0
    if name == "crump":
        return 1.163 * (1 - 0.0003 / h) ** 1.5 * KC * b * H**1.5 if h > 0.0003 else 0.0
    if name == "v_crump":
        n = crest["cross_slope"]
        return 0.633 * 0.8 * math.sqrt(G) * n * (H**2.5 - max(H - b / 2 / n, 0) ** 2.5)
    if name in ("round_nose", "rectangular_flume"):
        layer = (1 - 0.003 * L / h) ** 1.5 if h > 0.003 * L else 0.0
        return (1 - 0.006 * L / b) * layer * KC * b * H**1.5
    if name in ("trapezoidal_flume", "u_flume"):
        return throat(b, crest.get("side_slope"), 0.003 * L, H - 0.003 * L)
    if name == "broad_crested":
        ratios = (0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.2, 1.5)
        Cd = between(h / L, *zip(ratios, (0.848, 0.85, 0.86, 0.877, 0.918, 0.959, 0.998, 1.05)))
        return Cd * KC * b * H**1.5
    if name == "v_notch":
        a = crest["notch_angle"]
        Ce = 0.607165052 - 8.74466963e-4 * a + 6.10393334e-6 * a * a
        k = FOOT * (0.0144902648 - 3.3955535e-4 * a + 3.29819003e-6 * a * a - 1.06215442e-8 * a**3)
        slope = math.tan(math.radians(a / 2))
        shape = (h + k) ** 2.5 - max(h + k - b / 2 / slope, 0) ** 2.5
        return 8 / 15 * math.sqrt(2 * G) * Ce * slope * shape
    if name == "parshall":
        return 4 * b / FOOT * (h / FOOT) ** (1.522 * (b / FOOT) ** 0.026) * FOOT**3
    return (
        sluicing(crest, h) if name == "sluicing_flume" else plate(name, b, h, H, max(P, 1e-30), B)
    )


def throat(b, m, layer, energy):
    """With no side slope it is a U."""

    def section(d):
        if m is not None:
            floor = b - 2 * layer * math.tan(math.atan2(1, m) / 2)
            return (floor + m * d) * d, floor + 2 * m * d
        r = b / 2 - layer
        if d >= r:
            return math.pi * r * r / 2 + 2 * r * (d - r), 2 * r
        half = math.sqrt(2 * r * d - d * d)
        return r * r * math.acos(1 - d / r) - (r - d) * half, 2 * half

    if energy <= 1e-9:
        return 0.0
    area, width = section(
        halving(lambda d: d + section(d)[0] / section(d)[1] / 2 > energy, 0, energy)
    )
    return math.sqrt(G * area**3 / width)


def plate(name, b, h, H, P, B):
    if name == "sharp_crested" and H <= 0.31 and H / P <= 3.4:
        return 1.61 * b * (1 + H * (0.35 * H / (H + P)) ** 1.24) * (H + 0.001) ** 1.416
    if name in ("dwaf", "sharp_crested"):
        Cp = 1.145 * (P / (H + P)) ** 0.04 if H / P <= 200 else 0.926
        Cp = 1 + 0.11 * (H / (H + P)) ** 1.24 if H / P <= 3.4 else Cp
        return 1.777 * b * Cp * (H + 0.001) ** 1.5
    if name == "imft":
        return (0.627 + 0.018 * H / P) * KT * b * H**1.5
    if name == "rehbock":
        return (0.602 + 0.083 * h / P) * KT * b * (h + 0.0012) ** 1.5
    if name == "kindsvater_carter":
        ratios = (0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 1)
        a = between(b / B, *zip(ratios, (0.589, 0.592, 0.594, 0.595, 0.596, 0.599, 0.602)))
        slope = between(b / B, *zip(ratios, (-0.0016, 0.0059, 0.0186, 0.03, 0.0444, 0.0645, 0.075)))
        width = b + between(b / B, (0.9, 0.0025), (1, -0.001))
        return max(a + slope * h / P, 0) * KT * width * (h + 0.001) ** 1.5
    if name == "jis":
        return (1.785 + (0.00295 / h + 0.2367 * h / P) * (1 + 0.55 * max(P - 1, 0))) * b * h**1.5
    C = {
        "sia": (0.615 + 0.000615 / (h + 0.0016)) * (1 + 0.5 * (h / (h + P)) ** 2),
        "hrw_1975": 0.596 + 0.091 * h / P,
        "hrw_1999": 0.6 + 0.085 * h / P,
    }[name]
    return C * KT * b * h**1.5


def flume_energy(crest, y):
    d = crest["flume_depth"]
    return y if y / d < 0.9 else d * (0.126 * (y / d) ** 2 + 0.703 * y / d + 0.275)


def sluicing(crest, y):
    b, z, d = crest["width"], crest["side_slope"], crest["flume_depth"]

    def critical(energy):
        """The most that the outlet can pass, over a fine run of depths."""

        def passed(depth):
            top = b + 2 * z * d + 2 * crest["wall_thickness"]
            area = (b + z * min(depth, d)) * min(depth, d) + top * max(depth - d, 0)
            return area * math.sqrt(2 * G * (energy - depth))

        return max(passed(energy * (0.6 + step / 1000)) for step in range(220))

    if y / d >= 0.9:
        return (0.078 * y / d + 0.766) * critical(flume_energy(crest, y))
    Cd, flow = 0.92 if y / d < 0.5 else 0.517 * (y / d) ** 2 - 0.479 * y / d + 1.031, 0.0
    for _ in range(25):
        flow = Cd * critical(y + (flow / crest["gauge_width"] / y) ** 2 / 2 / G)
    return flow


def total_head_factor(crest, s, H):
    if crest["type"] == "v_crump":
        F1, F2 = 1.2 * (1 - s**4) ** 0.40147, 1.1019 * (0.914 - s**4) ** 0.17353
        ratio = H / (crest["width"] / 2 / crest["cross_slope"])
        return 1.0 if s <= 0.78 else min(between(ratio, (0.5, F1), (1.5, F2)), 1)
    if s <= 0.75:
        return 1.0
    if crest["type"] == "crump":
        return 1.035 * (0.817 - s**4) ** 0.0647 if s <= 0.93 else 8.686 - 8.403 * s
    return min(1.045 * (0.76 - s**4.2) ** 0.0645, 1) if s <= 0.925 else 5.7 - 5.245 * s


def equivalent_share(s):
    b, c = -0.3407 - 0.3062 * s, 0.6288 * s * s + 0.1016 * s - 0.6096
    return min(math.sqrt(1 - s * s) / ((-b + math.sqrt(b * b - 4 * c)) / 2), 1)


def hrw_factor(s, h_over_P):
    curves = (
        (0.5, 0, 1.007, 0.975, 1.45, 0.265),
        (1.0, 0.2, 1.026, 0.96, 1.55, 0.242),
        (1.5, 0.5, 1.098, 0.952, 1.75, 0.22),
        (2.0, 0.63, 1.155, 0.95, 1.85, 0.219),
    )
    points = [
        (r, 1 if s <= limit else min(k * (a - s**m) ** n, 1)) for r, limit, k, a, m, n in curves
    ]
    return between(h_over_P, *points)
