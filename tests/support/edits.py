"""Random statements about a planned layout."""


def random_edit(chance, table):
    """A statement on one route or one of its elements. Some contradict earlier ones, and are refused."""
    route, other = chance.sample([route for route in table.routes if route.points], 2)
    point, leg = chance.choice(list(route.points.items()))
    signal = chance.choice(table.overlaps).signal
    this, that = (f'{r.kind} route from "{r.start}" to "{r.destination}"' for r in (route, other))
    return chance.choice(
        [
            f"forbid {this} via point {point} {leg}",
            f"prefer {this} via point {point} {leg}",
            f"exclude {this} with {that}",
            f"overlap at {signal} length {chance.choice([300, 320, 350])} m",
            f"overlap at {signal} type {chance.choice(['route', 'distance', 'per_overrun'])}",
            f"overlap at {signal} options 1",
            f'point {point} always passes flank because "trial"',
            f'point {point} {leg} seeks no flank because "trial"',
            f"signal {signal} is no destination",
            f'close section "{chance.choice(route.sections)}"',
            f"clamp point {point} {leg}",
        ]
    )
