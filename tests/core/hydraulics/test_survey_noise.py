"""The quick bound on a survey's noise never decides otherwise than the whole sum would."""

import numpy as np

from rating_core.hydraulics import survey_noise as noise
from rating_core.model.bed import Bed


def test_no_point_weighs_more_than_the_bound():
    random = np.random.RandomState(3)
    for _ in range(500):
        count = random.choice([2, 5, 30, 400])
        x = np.sort(random.uniform(0, 20, count)).round(random.choice([0, 3]))
        left, right = np.sort(random.uniform(-5, 25, 2))
        bed, samples = Bed(x, 0 * x), left + (right - left) * noise._SAMPLES
        assert noise._squared_weights(bed, samples[None])[0] <= noise._most_weight(bed, left, right)
