"""A dispatching study as JSON."""

import json
from dataclasses import asdict

from ..checks.blocking import Journey
from ..problem import NEVER, Score
from ..result import Dispatch


def as_json(result: Dispatch) -> str:
    railway, outcome, delays = result.traffic.railway, result.outcome, result.secondary_delays
    document = {
        "format": 1,
        "station": railway.table.station,
        "regime": railway.regime,
        "optimal": outcome.optimal,
        "plan": _score(outcome.score),
        "bound": _score(outcome.bound),
        "first_come": outcome.first_come and _score(outcome.first_come),
        "trains": [_train(result, journey, delays[journey.run.train]) for journey in result.journeys],
        "relaxations": [asdict(relaxation) for relaxation in railway.table.relaxations],
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _score(score: Score) -> dict[str, int]:
    return {"largest": score.worst, "sum": score.total}


def _train(result: Dispatch, journey: Journey, secondary_delay: int) -> dict[str, object]:
    run, service = journey.run, journey.errand.service
    return {
        "train": run.train,
        "priority": service.priority,
        "enters": run.moves[0].departs,
        "exits": run.exits,
        "delay": service.delay,
        "secondary_delay": secondary_delay,
        "routes": [
            {"id": way.route.id, "overlap": option and option.id, "set": set_at, "passed": departs}
            for _, way, option, _, set_at, departs, *_ in journey.passages
            if way.signalled
        ],
        "stops": [visit._asdict() for visit in result.visits(run)],
        "waits": [{"place": place, "seconds": seconds} for place, seconds in result.waits(run)],
        "blocking": [
            {"section": name, "from": begin, "to": None if end == NEVER else end, "overlap": overlap}
            for kind, name, _, begin, end, _, overlap in journey.blockings()
            if kind == "section" and begin < end
        ],
    }
