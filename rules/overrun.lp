% The overruns behind each destination, and what each would need on its own.
% They form a tree that branches at facing points. A destination is the root of its tree, and the overruns its leaves.
%
% destination(Destination, Signal, Kind), type(Destination, Type), limit(Destination, Limit), in_regime(Regime)
% local(Destination)                  its options are to be chosen; the others only stand by
% overrun(Destination, Overrun), fork(Branch, Point, Leg, Next), under(Overrun, Branch)
% passes, inside_mark, span, meets_derailer: as for a route
% reaches(Overrun, Index, Section)    the sections that it runs in or fouls, in order
% begins_in(Overrun, Section, Length) the signal stands inside the section, so far from its end
% ends_early(Overrun, Node, Length)   a buffer or a border comes before its full length
% overlap_of(Route, Destination), post(Destination, Post)
%= overlap_not_via(Signal, Kind, Regime, Point, Leg, Source): {Source:statement}
%
% live(Destination, Overrun)          the overrun may be offered
% needs(Overrun, Element, Position)   what an option with just this overrun locks
% hits(Overrun, Route), touches(Overrun, Overrun)

faces(Overrun, Point, Leg) :- overrun(_, Overrun), passes(Overrun, Point, tip, Leg).
trails(Overrun, Point, Leg) :- overrun(_, Overrun), passes(Overrun, Point, Leg, tip).

% Overruns that are not to happen

%@ not_via: The rules keep the overlap off point {Point} {Leg}.
unwanted(Overrun) :-
    overlap_not_via(Signal, Kind, Regime, Point, Leg, _), in_regime(Regime),
    destination(Destination, Signal, Kind), overrun(Destination, Overrun),
    passes(Overrun, Point, Entry, Exit), Leg = (Entry; Exit).

%@ clamped_away: Point {Point} is clamped {Leg}, so no train overruns by its other leg.
unwanted(Overrun) :- clamped(Point, Leg, _), other_leg(Leg, OtherLeg), faces(Overrun, Point, OtherLeg).

%@ closed_ahead: An overlap keeps off closed track where it can.
unwanted(Overrun) :- closed_track(Track, _), span(Overrun, Track, _, _), overrun(_, Overrun).
unwanted(Overrun) :- closed_section(Section, _), reaches(Overrun, _, Section).

% A point that is out of use cannot be locked, so it steers nothing.
loose(Branch) :- fork(Branch, Point, _, _), closed_point(Point, _).

avoidable(Overrun) :-
    unwanted(Overrun),
    under(Overrun, Branch), not loose(Branch),
    fork(Branch, _, _, Next), not under(Overrun, Next),
    under(Other, Next), not unwanted(Other).

live(Destination, Overrun) :- overrun(Destination, Overrun), not avoidable(Overrun).
live(Branch) :- live(_, Overrun), under(Overrun, Branch).

unavoidable(Destination) :- local(Destination), live(Destination, Overrun), unwanted(Overrun).

%@ cut_short: The track ends at {Node}, {Length:m} behind {Signal}.
cut_short(Destination, Node, Length) :-
    local(Destination), destination(Destination, Signal, _), live(Destination, Overrun), ends_early(Overrun, Node, Length).

% Locks

%@ steers: {Overrun:overrun} needs point {Point} {Leg}: the other leg is not to be used.
steers(Overrun, Point, Leg) :-
    live(_, Overrun), under(Overrun, Next), fork(Branch, Point, Leg, Next),
    fork(Branch, Point, _, Other), not live(Other).

demands(Overrun, Point, Leg) :- steers(Overrun, Point, Leg).

%@ overlap_derailer: {Overrun:overrun} needs derailer {Derailer} off the rail.
demands(Overrun, Derailer, off) :- live(Destination, Overrun), meets_derailer(Overrun, Derailer), not type(Destination, distance).

% On a balloon loop an overrun can trail a point that it has just faced the other way.
lockable(Overrun, Point, Leg) :-
    trails(Overrun, Point, Leg), other_leg(Leg, OtherLeg),
    not faces(Overrun, Point, OtherLeg), not trails(Overrun, Point, OtherLeg),
    not clamped(Point, OtherLeg, _), not closed_point(Point, _).

%@ trailing_point: {Overrun:overrun} needs trailing point {Point} {Leg}.
demands(Overrun, Point, Leg) :-
    setting("overlap.lock_trailing", yes),
    live(Destination, Overrun), lockable(Overrun, Point, Leg), not type(Destination, distance).

needs(Overrun, Element, Position) :- demands(Overrun, Element, Position).
needs(Overrun, Point, Leg) :- faces(Overrun, Point, Leg).
needs(Overrun, Point, Leg) :- type(Destination, route), live(Destination, Overrun), lockable(Overrun, Point, Leg).

% Sections that must be clear

% The few metres up to the next detector belong to the route's own last section.
second_is_first(Overrun) :-
    begins_in(Overrun, Section, Length), setting("routes.section_tolerance", Tolerance), Length <= Tolerance,
    reaches(Overrun, 1, _),
    not passes(Overrun, Node, _, _) : section_of(Node, Section).

first_index(Overrun, 1) :- second_is_first(Overrun).
first_index(Overrun, 0) :- overrun(_, Overrun), not second_is_first(Overrun).

%@ overlap_clear: {Section} must be clear when a train route to {Signal} is set.
must_be_clear(Overrun, Section) :-
    local(Destination), destination(Destination, Signal, train), live(Destination, Overrun),
    first_index(Overrun, First), reaches(Overrun, Index, Section), Index >= First,
    setting("overlap.clear", Which), (Which, Index) = (first, First; all, Index).

% Contact

% The train that overruns is the one for which the onward route is set.
leads_to(Overrun, Route) :- live(Destination, Overrun), post(Destination, Post), starts_at(Route, Post).

occupies(Route, Section) :- uses(Route, Section).
occupies(Route, Section) :- left_out(Route, Section).

near(Overrun, Route) :- live(_, Overrun), reaches(Overrun, _, Section), occupies(Route, Section), not leads_to(Overrun, Route).

in_common(Overrun, Other) :-
    local(Destination), live(Destination, Overrun), reaches(Overrun, _, Section),
    reaches(Other, _, Section), live(OtherDestination, Other), Destination != OtherDestination.

near(Overrun, Other) :- in_common(Overrun, Other).

#show must_be_clear/2.
#show unavoidable/1.
#show cut_short/3.
#show live_overrun(Overrun) : local(Destination), live(Destination, Overrun).
