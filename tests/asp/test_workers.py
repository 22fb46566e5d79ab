"""Forks are used only by a program with one thread, which a test runner need not be. So these tests run scripts."""

import os
import signal
import subprocess
import sys
from textwrap import dedent

import pytest

from lockwright.report.table_json import dumps
from support import generated
from support.planning import planned

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux only")

PREAMBLE = "import os, time, lockwright\nfrom functools import partial\nfrom lockwright.asp import workers\n"


def command(script):
    return [sys.executable, "-c", PREAMBLE + dedent(script)]


def printed(script):
    return subprocess.run(command(script), capture_output=True, text=True, check=True).stdout


def test_results_keep_their_order_and_workers_that_grow_are_replaced():
    assert printed("""
        kept, workers._KILOBYTES_PER_WORKER = [], 5000
        def job(number):
            kept.append(b"x" * 2**20)
            return number, os.getpid()
        numbers, processes = zip(*workers.run("test", [partial(job, n) for n in range(300)], forked=True))
        print(numbers == tuple(range(300)), 20 < len(set(processes)) < 300, os.getpid() in processes)
    """).split() == ["True", "True", "False"]


@pytest.mark.parametrize(
    ("job", "message"),
    [("partial(lockwright.load, 'absent.station')", "absent.station: cannot read"), ("os.abort", "was ended")],
)
def test_an_error_or_the_death_of_a_worker_is_our_own_error(job, message):
    assert message in printed(f"""
        try:
            workers.run("test", [{job}, partial(time.sleep, 600)][: workers.cores()], forked=True)
        except lockwright.Error as error:
            print(error)
    """)


def test_an_interrupt_ends_the_workers_too():
    script = "workers.run('test', [lambda: (print(os.getpid(), flush=True), time.sleep(600))], forked=True)"
    with subprocess.Popen(command(script), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        worker = int(process.stdout.readline())
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate()[1]
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_a_plan_is_the_same_in_forks_and_under_another_hash_seed(tmp_path):
    (tmp_path / "line.station").write_text(text := generated("line", 3, 4))
    assert dumps(planned(text)) == printed(f"""
        from lockwright.report.table_json import dumps
        from lockwright.solve import memo
        memo._ROUTES_TO_FORK = 0
        print(dumps(lockwright.plan(lockwright.load({str(tmp_path / "line.station")!r}))), end="")
    """)
