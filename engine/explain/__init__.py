"""Answers `why` from the rules that fired."""

from ..model.errors import InputError
from ..model.explanation import Explanation
from ..solve.planner import Plan
from .absence import why_not
from .overlaps import why_overlap
from .pairs import why_pair
from .phrases import Phrases
from .routes import why_element, why_route

_FORMS = "Ask about ROUTE, ROUTE ROUTE, ROUTE --element NAME, --from SIGNAL --to PLACE, or --overlap SIGNAL."


def why(
    plan: Plan, routes: tuple[str, ...], element: str | None, ends: tuple[str | None, str | None], overlap: str | None
) -> Explanation:
    phrases = Phrases(plan)
    match [*map(phrases.number_of, routes)], element, ends, overlap:
        case [route], None, (None, None), None:
            return why_route(plan, phrases, route)
        case [route, other], None, (None, None), None:
            return why_pair(plan, phrases, route, other)
        case [route], str(name), (None, None), None:
            return why_element(plan, phrases, route, name)
        case [], None, (str(start), str(destination)), None:
            return why_not(plan, phrases, start, destination)
        case [], None, (None, None), str(signal):
            return why_overlap(plan, phrases, signal)
    raise InputError("this is not a question that `why` knows", help=_FORMS)
