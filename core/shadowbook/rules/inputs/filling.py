"""Places each hour's energy among its intervals."""

import numpy as np

from shadowbook.model.arrays import Floats, Ints


def fill(hour: Ints, rank: Floats, room: Floats, energy: Floats) -> Floats:
    """What each interval takes, when the lowest in rank are filled first, each up to its room."""
    order = np.lexsort((rank, hour))
    space, hours = np.nan_to_num(room[order]), hour[order]
    before = np.cumsum(space) - space
    before -= before[np.searchsorted(hours, hours)]
    taken = np.empty(len(hour))
    taken[order] = np.clip(energy[hours] - before, 0, space)
    return taken


def scaled(shape: Floats, hour: Ints, lengths: Floats, energy: Floats) -> Floats:
    """MW of this shape that make each hour's energy. With no shape they are even."""
    made = np.bincount(hour, shape * lengths, len(energy))
    factor = energy / np.where(made == 0, np.nan, made)
    return np.where((made == 0)[hour], energy[hour], shape * factor[hour])
