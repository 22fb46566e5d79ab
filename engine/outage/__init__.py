"""What the loss of one element costs, in a network or in a station.

`study`, `scenario` and `relief` need the extra `outage`, which they import when they are called.
"""

from collections.abc import Sequence
from importlib.util import find_spec

from ..model.errors import Error
from .network import Network
from .output import render
from .reader import extend, is_network, load
from .results import Relief, Scenario, Study
from .station import StationStudy, station_study

__all__ = [
    "Network",
    "Relief",
    "Scenario",
    "StationStudy",
    "Study",
    "extend",
    "is_network",
    "load",
    "relief",
    "render",
    "scenario",
    "station_study",
    "study",
]


def study(network: Network) -> Study:
    """What the loss of each station and each section, alone, costs."""
    _need_extra()
    from .solver.ranking import remove_each

    return remove_each(network)


def scenario(network: Network, removed: Sequence[str]) -> Scenario:
    """What the loss of the named stations and sections, all at once, costs."""
    _need_extra()
    from .solver.comparison import remove_together

    return remove_together(network, [network.find(name) for name in removed])


def relief(today: Network, planned: Network, removed: Sequence[str] = ()) -> Relief:
    """The study, or the scenario if something is `removed`, without and with the lines that `extend` added."""
    _need_extra()
    from .solver.comparison import gain, remove_together

    if not removed:
        return Relief(study(today), study(planned), gain(today, planned))
    closed = [today.find(name) for name in removed]
    return Relief(
        remove_together(today, closed),
        remove_together(planned, [today.renumbered(element, planned) for element in closed]),
        gain(today, planned),
    )


def _need_extra() -> None:
    if missing := [library for library in ("numpy", "numba") if not find_spec(library)]:
        raise Error(
            f"a network study needs {' and '.join(missing)}, from the extra `outage`\n"
            '  Install it in the folder of the source: pip install ".[outage]"'
        )
