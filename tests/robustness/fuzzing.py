"""Feeds spoilt copies of our own files to every reader, and plans or verifies whatever loads.

Anything but a result or a `lockwright.Error` is a failure. For a long run:

    PYTHONPATH=tests python -m robustness.fuzzing --cases 1000 --first 1000 [TARGET...]
"""

import argparse
import logging
import signal
import tempfile
import traceback
import warnings
from collections import Counter
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from random import Random

from robustness import mutations

import lockwright
from lockwright.formats import layouts, plan_json, station_writer, tables
from lockwright.formats.files import File
from lockwright.overrides.formatter import formatted
from lockwright.report import difference, documents, findings, table_json, table_text
from support import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
CPU_SECONDS_PER_CASE = 20


def sample(path):
    return (FIXTURES / path).read_bytes()


@cache
def station(path):
    return lockwright.load(path)


@cache
def loop_plan():
    return lockwright.plan(station("example:loop"))


def exported(form):
    content = documents.render(form, station("example:loop"), loop_plan(), [])
    return content.encode() if isinstance(content, str) else content


def use_layout(file, random):
    layout = layouts.read(file)
    written = station_writer.write(layout)
    try:
        layouts.read(File("again.station", written.encode()))
    except lockwright.Error as error:
        raise AssertionError(f"convert wrote what cannot be read: {error}") from error
    session = lockwright.Session(layout)
    table = session.table()
    table_json.dumps(table).encode()
    match random.randrange(8):
        case 0:
            documents.render(random.choice(["csv", "xlsx", "html", "railml"]), layout, table, [file])
        case 1:
            table_text.as_text(table, None)
        case 2:
            session.check()
        case 3:
            lockwright.verify(layout, table)
        case 4 if len(table.routes) > 1:
            session.why(*(route.id for route in random.sample(table.routes, random.randint(1, 2))))
    return layout


def use_table(path, file, _):
    findings.as_text(lockwright.verify(station(path), tables.read(file, station(path)))).encode()


def use_layout_and_table(file, random):
    layout = use_layout(file, random) if random.random() < 0.5 else layouts.read(file)
    findings.as_text(lockwright.verify(layout, tables.read(file, layout))).encode()


def use_plan(file, random):
    difference.as_text(lockwright.diff(loop_plan(), plan_json.read_table(file))).encode()
    use_table("example:loop", file, random)


def use_rules(path, file, _):
    once = formatted(file)
    assert formatted(File(file.name, once.encode())) == once
    table_json.dumps(lockwright.plan(station(path), once + "\n")).encode()


def some_rules(random):
    """A few statements at a time: one that is refused hides all the others."""
    lines = sample("format-1/everything.rules").decode().replace("\n    ", " ").splitlines()
    own = [line for line in lines if line and not line.startswith(("#", "use", "include", "let"))]
    profile = (ROOT / "rules/profiles/mav.rules").read_text("utf-8").splitlines()
    settings = [f'{line} because "tried"' for line in random.sample([p for p in profile if p.startswith("set")], 2)]
    return "\n".join([*(line for line in lines if line.startswith("let")), *random.sample(own, 3), *settings]).encode()


def some_station(random):
    path = random.choice(["tests/fixtures/format-1/everything", "stations/loop", "stations/junction"])
    lines = (ROOT / f"{path}.station").read_bytes().splitlines()
    return b"\n".join(line for line in lines if line and not line.startswith(b"#"))


def always(make, *arguments):
    made = cache(partial(make, *arguments))
    return lambda _: made()


_on_loop = partial(use_table, "example:loop")
TARGETS = {
    "station": (some_station, mutations.of_text, use_layout),
    "geometry": (some_station, mutations.of_geometry, use_layout),
    "rules": (some_rules, mutations.of_text, partial(use_rules, FIXTURES / "format-1/everything.station")),
    "railml2": (always(sample, "foreign/railml2.xml"), mutations.of_xml, use_layout_and_table),
    "railml3": (always(sample, "foreign/railml3.xml"), mutations.of_xml, use_layout_and_table),
    "own-railml": (always(exported, "railml"), mutations.of_xml, use_layout_and_table),
    "planpro": (always(sample, "foreign/planpro.xml"), mutations.of_xml, use_layout_and_table),
    "railjson": (always(sample, "foreign/railjson.json"), mutations.of_json, use_layout_and_table),
    "bahn": (always(sample, "foreign/config.bahn"), mutations.of_text, use_layout),
    "bahn-table": (
        always(sample, "foreign/interlocking_table.yml"),
        mutations.of_text,
        partial(use_table, FIXTURES / "foreign/config.bahn"),
    ),
    "plan": (always(lambda: table_json.dumps(loop_plan()).encode()), mutations.of_json, use_plan),
    "typed-csv": (always(sample, "typed-table.csv"), mutations.of_text, _on_loop),
    "own-csv": (always(exported, "csv"), mutations.of_text, _on_loop),
    "xlsx": (always(exported, "xlsx"), mutations.of_zip, _on_loop),
}


def case(target, seed):
    """The spoilt file, and what to do with it."""
    make, mutate, use = TARGETS[target]
    random = Random(f"{target} {seed}")
    data = make(random)
    for _ in range(random.choice([1, 1, 1, 2, 2, 4])):
        data = mutate(data, random)
    if random.random() < 0.1:
        data = mutations.of_bytes(data, random)
    return data, partial(use, File(target, data), random)


def outcome(use):
    try:
        with _cpu_limit(), warnings.catch_warnings(action="error", category=RuntimeWarning):
            use()
    except lockwright.Error as error:
        str(error).encode()  # it must be printable
        return "refused"
    return "accepted"


@contextmanager
def _cpu_limit():
    def hang(*_):
        raise TimeoutError(f"no end after {CPU_SECONDS_PER_CASE} s")

    previous = signal.signal(signal.SIGPROF, hang)
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS_PER_CASE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--cases", type=int, default=1000, help="per target")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    logging.disable()
    places, folder = set(), None
    for target in arguments.targets or TARGETS:
        tally = Counter(accepted=0, refused=0, failed=0)
        for seed in range(arguments.first, arguments.first + arguments.cases):
            data, use = case(target, seed)
            try:
                tally[outcome(use)] += 1
            except Exception as error:
                tally["failed"] += 1
                if (place := str(traceback.extract_tb(error.__traceback__)[-1])) not in places:
                    places.add(place)
                    folder = folder or Path(tempfile.mkdtemp(prefix="fuzz-"))
                    (folder / f"{target}-{seed}").write_bytes(data)
                    print(f"{folder}/{target}-{seed}", *traceback.format_exception(error, -3, chain=False), sep="\n")
        print(f"{target:12}", *(f"{count:6} {name}" for name, count in tally.items()), flush=True)
    raise SystemExit(bool(places))


if __name__ == "__main__":
    main()
