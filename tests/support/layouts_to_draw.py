"""Random layouts for the tests of the drawing."""

import random

_PORTS = {
    "point {} straight left": ("tip", "left", "right"),
    "point {} straight right": ("tip", "left", "right"),
    "point {} symmetric": ("tip", "left", "right"),
    "three-way {}": ("tip", "left", "middle", "right"),
    "crossing {}": ("a1", "a2", "b1", "b2"),
    "slip {} double": ("a1", "a2", "b1", "b2"),
    "slip {} single": ("a1", "a2", "b1", "b2"),
    "joint {}": ("a", "b"),
}


class _Builder:
    def __init__(self, seed):
        self.random, self.nodes, self.tracks, self.count = random.Random(seed), [], [], 0

    def node(self, statement):
        self.count += 1
        self.nodes.append(statement.format(f"N{self.count}"))
        return f"N{self.count}"

    def end(self):
        return self.node(self.random.choice(["border {}", "buffer {}"]))

    def track(self, *ends):
        choose = self.random.choice
        start, end = self.random.sample(ends, 2)
        length = choose([0, 40, 60, 80, 300, 900])
        self.tracks.append(f"track t{len(self.tracks)} from {start} to {end} length {length}")
        for _ in range(choose([0, 0, 1, 1, 3])):
            self.count += 1
            name, at = f"M{self.count}", choose([0, length // 3, length // 2, length])
            way = choose(["forward", "backward"])
            signal = f"signal {name} at {at} {choose(['main', 'shunt', 'main shunt', 'distant'])} {way}"
            others = [f"derailer {name} at {at} {way}", f"level-crossing {name} at {at}"]
            self.tracks.append(choose([signal] * 4 + [f"detector at {at}"] * 4 + others))

    def text(self):
        self.random.shuffle(self.nodes)
        return "\n".join(['station "Random"', *self.nodes, *self.tracks]) + "\n"


def knot(seed, size=7):
    """Turnouts joined anyhow: with rings, reversing loops and flyovers, and perhaps in several parts."""
    builder, ports = _Builder(seed), []
    for statement in builder.random.choices(list(_PORTS), [4, 4, 1, 1, 1, 1, 1, 1], k=size):
        name = builder.node(statement)
        ports += [f"{name}.{port}" for port in _PORTS[statement]]
    ports += [builder.end() for _ in range(builder.random.choice([0, 2, 4, 8]) + len(ports) % 2)]
    builder.random.shuffle(ports)
    for pair in zip(ports[::2], ports[1::2], strict=True):
        builder.track(*pair)
    return builder.text()


def flat(seed, size=25):
    """Grown from west to east on a plane, so that it needs no bridge. Tracks may double back at either end."""
    builder = _Builder(seed)
    rng, front = builder.random, []
    for _ in range(size):
        index, hand = rng.randrange(len(front) + 1), rng.choice(["straight left", "straight right"] * 4 + ["symmetric"])
        below = len(front) - index
        steps = ["start"] + ["fork", "fork", "stop"] * (below > 0) + (["merge"] * 3 + ["cross", "slip"]) * (below > 1)
        step = rng.choice(steps + (["oval"] + ["loop"] * (below > 1)) * (seed % 2))
        if step == "start":
            arriving, leaving = [], [builder.end()]
        elif step == "stop":
            arriving, leaving = [builder.end()], []
        elif step in ("oval", "loop"):
            name = builder.node("joint {}")
            arriving, leaving = ([], [f"{name}.a", f"{name}.b"])[:: 1 if step == "oval" else -1]
        elif step in ("fork", "merge"):
            name = builder.node("point {} " + hand)
            arriving, leaving = [f"{name}.tip"], [f"{name}.left", f"{name}.right"]
            if step == "merge":
                arriving, leaving = leaving[::-1], arriving
        else:
            name = builder.node("crossing {}" if step == "cross" else "slip {} double")
            first, second = rng.sample("12", 2) if step == "cross" else "12"
            arriving, leaving = [f"{name}.a{second}", f"{name}.a{first}"], [f"{name}.b{first}", f"{name}.b{second}"]
        for pair in zip(front[index:], arriving, strict=False):
            builder.track(*pair)
        front[index : index + len(arriving)] = leaving
    for port in front:
        builder.track(port, builder.end())
    return builder.text()
