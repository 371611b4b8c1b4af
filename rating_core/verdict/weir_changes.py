"""How the weir as it stands differs from the one that a rating was made for."""

from __future__ import annotations

import numpy as np

from ..stations.model import Station

_SAME = 0.0005  # m


def weir_changes(then: Station, now: Station) -> list[str]:
    """Each difference as a clause; none for the same weir."""
    if then is now:
        return []
    if len(then.crests) != len(now.crests):
        return [f"it has {len(now.crests)} crests, where it had {len(then.crests)}"]
    rise = _datum_rise(then, now)
    changes = []
    for old, new in zip(then.crests, now.crests):
        name, raised = f"crest {new.number}", new.level - old.level
        raised += now.gauge_zero - then.gauge_zero - rise
        sizes = (abs(size - old.dimensions.get(key, size)) for key, size in new.dimensions.items())
        if new.type is not old.type:
            changes.append(f"{name} is of another type")
        elif max(sizes, default=0.0) > _SAME:
            changes.append(f"{name} has another shape")
        if abs(new.width - old.width) > _SAME:
            changes.append(f"{name} is {new.width:g} m wide, where it was {old.width:g} m")
        if abs(raised) > _SAME:
            changes.append(f"{name} is {_moved(raised)}")
    if abs(now.gauge_zero - then.gauge_zero - rise) > _SAME:
        changes.append(f"the gauge zero is {_moved(now.gauge_zero - then.gauge_zero - rise)}")
    if now.has_bays != then.has_bays:
        changes.append(f"it {'now has' if now.has_bays else 'no longer has'} dividing walls")
    return changes


def _moved(rise: float) -> str:
    return f"{abs(rise):.3f} m {'higher' if rise > 0 else 'lower'}"


def _datum_rise(then: Station, now: Station) -> float:
    """If the old survey has risen just as the gauge has, all was only put on another datum."""
    rise, old = now.gauge_zero - then.gauge_zero, then.latest_survey
    same = next((s for s in now.surveys if old and s.date == old.date), None)
    if old is None or same is None:
        return 0.0
    return rise if abs(np.min(same.elevation) - np.min(old.elevation) - rise) <= _SAME else 0.0
