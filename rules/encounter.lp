% Which overruns endanger what, and which combinations are harmless. This makes no choice: it tells `overlap.lp`
% what must be kept apart and what must stay possible, as pairs: an overrun with a route, or two overruns.
%
% independent(Route, Other)      the two could stand together but for their overlaps; Route ends at a local destination
%
% threatens(Overrun, Party)      a route or an overrun that it must not stand with
% keep(Overrun, Party, Link)     the per-overrun table permits the two together
% wish(Overrun, Party)           they share a section but cannot touch
% may_turn(Overrun, Point, Leg)  a flank lock that would turn a threatening overrun away

% Which overlaps have a choice

limited(Destination) :-
    local(Destination), limit(Destination, Limit), not type(Destination, distance),
    #count { Overrun : live(Destination, Overrun) } > Limit.

flexible(Destination) :- local(Destination), type(Destination, optimised), not hurry.
flexible(Destination) :- limited(Destination).

% A point that cannot be locked leaves no choice but to claim both of its legs.
constrained(Destination) :- limited(Destination).
constrained(Destination) :- type(Destination, distance).
constrained(Destination) :- loose(Branch), under(Overrun, Branch), overrun(Destination, Overrun).

pair(Route, Other) :- independent(Route, Other), flexible(_).

% A route with no overlap has the empty overrun.
run(Route, Overrun) :- overlap_of(Route, Destination), live(Destination, Overrun).
run(Route, none) :- route(Route, _), not overlap_of(Route, _).

% A route's claims do not count against its onward route and that one's overlap.
relates(Route, Other, chained) :- pair(Route, Other), chained(Route, Other).
relates(Route, Other, separate) :- pair(Route, Other), not chained(Route, Other).

% Points that rule an overrun out

jams(Overrun, Route) :- needs(Overrun, Element, Position), opposite(Position, Other), locks(Route, Element, Other).

% A passable point may be thrown for a third route, so it turns nothing away.
%@ locked_away: {Route:route} keeps a train that overruns {Overrun:origin} off that way, by point {Point}.
diverts(Route, Overrun) :-
    faces(Overrun, Point, Leg), other_leg(Leg, OtherLeg), locks(Route, Point, OtherLeg),
    not passable(Route, Point).

opposed(Overrun, Other) :- faces(Overrun, Point, Leg), other_leg(Leg, OtherLeg), faces(Other, Point, OtherLeg).

contrary(Overrun, Other) :- needs(Overrun, Element, Position), opposite(Position, Opposite), needs(Other, Element, Opposite).

% Danger

possible(Overrun, Route, Other) :-
    pair(Route, Other), run(Route, Overrun), touches(Overrun, _),
    not diverts(Route, Overrun), not diverts(Other, Overrun).

%@ endangers_route: {Overrun:overrun} would endanger {Other:route}.
threatens_route(Overrun, Other) :- possible(Overrun, _, Other), touches(Overrun, Other).

% Where an overrun reaches the other route itself, that threat already keeps the two apart.
%@ endangers_overrun: {Overrun:overrun} would meet {Second:overrun}.
threatens_overrun(Overrun, Second) :-
    relates(Route, Other, separate),
    possible(Overrun, Route, Other), not touches(Overrun, Other),
    possible(Second, Other, Route), not touches(Second, Route),
    touches(Overrun, Second), not opposed(Overrun, Second).

on_way(Overrun, Point) :- overrun(_, Overrun), passes(Overrun, Point, _, _).

may_turn(Overrun, Point, Position) :-
    threatens_overrun(Overrun, Second),
    live(Destination, Overrun), type(Destination, optimised), flexible(Destination),
    faces(Second, Point, Leg), other_leg(Leg, Position),
    not on_way(Overrun, Point), not clamped(Point, Leg, _), not closed_point(Point, _).

% Who is concerned by a destination's options

may_claim(Destination, Section) :- local(Destination), live(Destination, Overrun), reaches(Overrun, _, Section).
may_lock(Destination, Element) :- local(Destination), live(Destination, Overrun), needs(Overrun, Element, _).
may_lock(Destination, Point) :- live(Destination, Overrun), may_turn(Overrun, Point, _).

concerns(Destination, Route) :- may_claim(Destination, Section), occupies(Route, Section).
concerns(Destination, Route) :- may_lock(Destination, Element), locks(Route, Element, _).

neighbours(Destination, Other) :- may_claim(Destination, Section), may_claim(Other, Section), Destination != Other.
neighbours(Destination, Other) :- may_lock(Destination, Element), may_lock(Other, Element), Destination != Other.

weighed(Route, Other) :- pair(Route, Other), overlap_of(Route, Destination), concerns(Destination, Other).
weighed(Route, Other) :-
    pair(Route, Other), overlap_of(Route, Destination), overlap_of(Other, Second), neighbours(Destination, Second).

sides(Route, Other; Other, Route) :- weighed(Route, Other).

% What is harmless, and what the per-overrun table permits

shares(Overrun, Route) :- live(_, Overrun), reaches(Overrun, _, Section), uses(Route, Section), not leads_to(Overrun, Route).

harmless(Overrun, Route, Other) :-
    sides(Route, Other), run(Route, Overrun),
    not jams(Overrun, Route), not jams(Overrun, Other), not touches(Overrun, Other).

permitted(Overrun, Route, Other) :- harmless(Overrun, Route, Other), not shares(Overrun, Other).

at_odds(Overrun, Other, (chained; separate)) :- contrary(Overrun, Other).
at_odds(Overrun, Other, separate) :- in_common(Overrun, Other), touches(Overrun, Other).

refused(Overrun, Other, Link) :- at_odds(Overrun, Other, Link).
refused(Overrun, Other, separate) :- in_common(Overrun, Other).

%@ keep_route: The per-overrun table permits {Overrun:overrun} beside {Other:route}.
keep_route(Overrun, Other) :-
    weighed(Route, Other), overlap_of(Route, Destination), concerns(Destination, Other), relates(Route, Other, Link),
    permitted(Overrun, Route, Other), permitted(Second, Other, Route), not refused(Overrun, Second, Link).

keep_overrun(Overrun, Second, Link) :-
    neighbours(Destination, OtherDestination), Destination < OtherDestination,
    overlap_of(Route, Destination), overlap_of(Other, OtherDestination), relates(Route, Other, Link),
    permitted(Overrun, Route, Other), permitted(Second, Other, Route), not refused(Overrun, Second, Link).

keep_own(Overrun, Route) :- flexible(Destination), overlap_of(Route, Destination), live(Destination, Overrun), not jams(Overrun, Route).

wish_route(Overrun, Other) :-
    relates(Route, Other, Link), harmless(Overrun, Route, Other), shares(Overrun, Other),
    harmless(Second, Other, Route), not at_odds(Overrun, Second, Link).

wish_overrun(Overrun, Second) :-
    relates(Route, Other, separate), harmless(Overrun, Route, Other), harmless(Second, Other, Route),
    Overrun < Second, in_common(Overrun, Second), not at_odds(Overrun, Second, separate).
