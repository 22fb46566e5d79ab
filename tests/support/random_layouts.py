"""Seeded random stations, and ways to rewrite a layout that must not change its table."""

import random
from dataclasses import replace

from support.planning import parallel


def random_station(seed, tracks=3, crossovers=6):
    """Crossovers of several speeds, signals of every kind between them, and a few slow or shunt-only tracks."""
    chance = random.Random(seed)
    links, signals = [], {}
    for index in range(crossovers):
        x, upper = 500 + 200 * index, chance.randrange(tracks - 1)
        links.append((x, *chance.sample([upper, upper + 1], 2), chance.choice([40, 40, 60, 80])))
        for track in (track for track in range(tracks) if chance.random() < 0.15):
            kind = chance.choice(["main", "main shunt", "shunt"])
            signals[f"S{len(signals)}"] = f"{track} {x + chance.choice([115, 160])} {chance.choice('<>')} {kind}"
    end = 500 + 200 * crossovers
    for track in range(tracks):
        signals |= {f"A{track}": f"{track} 400 > main shunt", f"V{track}": f"{track} {end + 50} > main"}
        signals |= {f"B{track}": f"{track} {end} < main shunt", f"K{track}": f"{track} 350 < main"}
    extras = ["", "", "", "", "", " speed 50", " shunt-only"]
    lines = parallel(tracks, end + 400, links, **signals).splitlines()
    return "\n".join(line + (chance.choice(extras) if " from " in line and "W" not in line else "") for line in lines)


def turned(track):
    """The same track, described from its other end."""

    def moved(thing):
        direction = {"direction": thing.direction and -thing.direction} if hasattr(thing, "direction") else {}
        if hasattr(thing, "at"):
            return replace(thing, at=track.length - thing.at, **direction)
        return replace(thing, start=track.length - thing.end, end=track.length - thing.start, **direction)

    groups = ("signals", "detectors", "sections", "derailers", "level_crossings", "platforms", "speeds")
    return replace(
        track,
        start=track.end,
        end=track.start,
        gradient=-track.gradient,
        gradients=tuple(replace(moved(zone), value=-zone.value) for zone in track.gradients),
        **{group: tuple(map(moved, getattr(track, group))) for group in groups},
    )


def scrambled(layout, seed):
    """The statements in another order, with about half of the tracks turned round."""
    chance = random.Random(seed)
    tracks = [turned(track) if chance.random() < 0.5 else track for track in layout.tracks]
    tracks = [replace(t, signals=t.signals[::-1], detectors=t.detectors[::-1]) for t in tracks]
    nodes = chance.sample(layout.nodes, len(layout.nodes))
    return replace(layout, nodes=tuple(nodes), tracks=tuple(chance.sample(tracks, len(tracks))))


def knot(seed):
    """Junctions of every kind, joined at random, so with rings and balloons. Detectors stand off their signals."""
    chance, lines, ports = random.Random(seed), [], []
    for index in range(1, chance.randint(2, 6) + 1):
        kind = chance.choice(["point"] * 5 + ["crossing", "slip"])
        shapes = {"point": ["straight left", "straight right"], "crossing": [""], "slip": ["single", "double"]}
        lines.append(f"{kind} {index} {chance.choice(shapes[kind])} clearance 25")
        ports += [f"{index}.{port}" for port in ("tip left right" if kind == "point" else "a1 a2 b1 b2").split()]
    ends = [f"E{index}" for index in range(chance.choice([4, 6]) - len(ports) % 2)]
    lines += [f"{chance.choice(['border', 'border', 'buffer'])} {end}" for end in ends]
    chance.shuffle(ports)
    inner = ports[len(ends) :]
    for index, (start, end) in enumerate([*zip(ends, ports, strict=False), *zip(inner[::2], inner[1::2], strict=True)]):
        length = 500 if start in ends else chance.choice([60, 80, 120, 200])
        lines.append(f"track t{index} from {start} to {end} length {length}")
        if start in ends:
            signals = [(100, "forward"), (chance.choice([400, 440, 470]), "forward"), (350, "backward")]
        else:
            signals = [(length // 2, chance.choice(["forward", "backward"]))]
            lines += [f"derailer D{index} at {length // 2 + 3}"] * (chance.random() < 0.1)
        for letter, (at, way) in zip("ABC", signals, strict=False):
            if chance.random() < (0.8 if start in ends else 0.3):
                lines.append(f"signal {letter}{index} at {at} {chance.choice(['main', 'main', 'main shunt'])} {way}")
            lines.append(f"detector at {at + chance.choice([0, 0, 0, 4, -4])}")
    return "\n".join(lines)
