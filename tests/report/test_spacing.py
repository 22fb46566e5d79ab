import random
from itertools import combinations, product

import pytest

from lockwright.report.drawing.spacing import Spacing


@pytest.mark.parametrize("seed", range(20))
def test_no_placement_costs_less(seed):
    rng, spacing = random.Random(seed), Spacing()
    firm = [(a, b, rng.randint(0, 2)) for a, b in combinations(range(4), 2) if b == a + 1 or rng.random() < 0.3]
    soft = [(*rng.sample(range(4), 2), rng.randint(-3, 3), rng.randint(1, 9)) for _ in range(8)]
    for demand in firm:
        spacing.require(*demand)
    for demand in soft:
        spacing.prefer(*demand)

    def allowed(places):
        return all(places[b] - places[a] >= gap for a, b, gap in firm)

    def cost(places):
        return sum(weight * max(0, gap - places[b] + places[a]) for a, b, gap, weight in soft)

    found = spacing.solve()
    assert allowed(found)
    assert cost(found) == min(map(cost, filter(allowed, product([0], range(10), range(10), range(10)))))
