% The flank protection of a route, put together from the searches of `flank_search.lp`.
% A seeker is a route, or the fallback that a route has for one passable point.
%
% seeker(Seeker, Route), route(Route, Kind), starts(Route, Signal), straight(Point, Leg)
% fallback(Seeker, Route, Point), route_holds(Seeker, Point, Leg)   the flank locks that a fallback must live with
%= flank_mode(Point, Leg, Kind, Mode, Source): {Source:statement}
%= seeks_no_flank(Point, Leg, Kind, Source): {Source:statement}
%
% seeks(Seeker, Node, Port)
% flank_lock(Seeker, Element, Position), holds(Seeker, Signal), needs_clear(Seeker, Section)
% open_flank(Seeker, Node, At)        the search from Node ends at At with nothing found
% passes_on(Seeker, Point), own_double(Seeker, Point), insists(Seeker, Point)

unused(tip, left, right; tip, right, left; left, tip, right; right, tip, left).
unused(Entry, Exit, Port) :- (Entry, Exit) = (a1, b1; b1, a1), Port = (a2; b2).
unused(Entry, Exit, Port) :- (Entry, Exit) = (a2, b2; b2, a2), Port = (a1; b1).

% Where to search

%@ flank_waived: {Route:route} seeks no protection beyond {Node}.{Port}.
waives(Route, Node, Port) :- seeks_no_flank(Node, Port, Kind, _), route(Route, Kind), passes(Route, Node, _, _).

%@ unused_port: {Route:route} does not use {Node}.{Port}, so a vehicle could come from there.
seeks(Route, Node, Port) :-
    seeker(Route, Route),
    passes(Route, Node, Entry, Exit),
    unused(Entry, Exit, Port),
    not waives(Route, Node, Port).

%@ fallback_search: While point {Point} serves another route, {Route:route} seeks protection beyond it.
passes_on(Seeker, Point) :- fallback(Seeker, Route, Point).

seeks(Seeker, Point, tip) :- passes_on(Seeker, Point).

% Points

asks(Seeker, Point, Leg) :- seeks(Seeker, Node, Port), finds_point(Node, Port, Point, Leg).

mode(Seeker, Point, Leg, Mode) :- flank_mode(Point, Leg, Kind, Mode, _), route(Route, Kind), seeker(Seeker, Route).

on_route(Seeker, Point) :- seeker(Seeker, Route), runs_over(Route, Point, _).

cannot_give(Seeker, Point, Leg) :- mode(Seeker, Point, Leg, always_passes).
cannot_give(Seeker, Point, Leg) :- clamped(Point, Leg, _), seeker(Seeker, _).
cannot_give(Seeker, Point, Leg) :- closed_point(Point, _), other_leg(Leg, _), seeker(Seeker, _).
cannot_give(Seeker, Point, Leg) :- route_holds(Seeker, Point, Leg).

wants(Seeker, Point, Position) :- asks(Seeker, Point, Leg), other_leg(Leg, Position), not cannot_give(Seeker, Point, Leg).

%@ cannot_protect: Point {Point} cannot turn a vehicle away from {Seeker:route}, so it passes the request on.
passes_on(Seeker, Point) :- asks(Seeker, Point, Leg), cannot_give(Seeker, Point, Leg), not on_route(Seeker, Point).

%@ gives_and_passes: Point {Point} protects {Seeker:route} and passes the request on as well.
passes_on(Seeker, Point) :-
    asks(Seeker, Point, Leg),
    mode(Seeker, Point, Leg, gives_and_passes),
    not on_route(Seeker, Point).

%@ flank_point: {Seeker:route} locks point {Point} {Position}, which leads away from its flank.
flank_lock(Seeker, Point, Position) :-
    wants(Seeker, Point, Position),
    not own_double(Seeker, Point),
    not on_route(Seeker, Point).

% A point that always gives its protection is never thrown for another route.
insists(Seeker, Point) :- flank_lock(Seeker, Point, Position), other_leg(Position, Leg), mode(Seeker, Point, Leg, always_gives).

% Own double protection

%@ own_double: {Seeker:route} asks for point {Point} in both positions.
own_double(Seeker, Point) :- wants(Seeker, Point, left), wants(Seeker, Point, right).

%@ own_double_passes_on: Point {Point} cannot lie both ways, so it passes the request on.
passes_on(Seeker, Point) :- own_double(Seeker, Point).

must_serve(Seeker, Point, Position) :-
    own_double(Seeker, Point),
    other_leg(Position, Leg),
    mode(Seeker, Point, Leg, always_gives),
    not mode(Seeker, Point, Position, always_gives).

rests(Point, Leg) :- own_double(_, Point), straight(Point, Leg).
rests(Point, right) :- own_double(_, Point), not straight(Point, _).

%@ own_double_straight: {Seeker:route} locks point {Point} {Position}, its position of rest.
flank_lock(Seeker, Point, Position) :-
    own_double(Seeker, Point),
    rests(Point, Position),
    not must_serve(Seeker, Point, _),
    not on_route(Seeker, Point).

%@ own_double_given: {Seeker:route} locks point {Point} {Position}, for the leg that always gives protection.
flank_lock(Seeker, Point, Position) :- must_serve(Seeker, Point, Position), not on_route(Seeker, Point).

% Signals, derailers and sections

% On a ring the search can come round to the route's own start signal, which the route itself clears.
%@ flank_signal: {Seeker:route} holds signal {Signal} at stop, to protect its flank.
holds(Seeker, Signal) :-
    seeks(Seeker, Node, Port),
    finds(Node, Port, signal, Signal),
    seeker(Seeker, Route),
    not starts(Route, Signal).

%@ flank_derailer: {Seeker:route} locks derailer {Derailer} on the rail, to protect its flank.
flank_lock(Seeker, Derailer, on) :-
    seeks(Seeker, Node, Port),
    finds(Node, Port, derailer, Derailer),
    seeker(Seeker, Route),
    not meets_derailer(Route, Derailer).

%@ flank_clear: {Seeker:route} needs {Section} clear: a vehicle there is past the protection.
needs_clear(Seeker, Section) :-
    seeks(Seeker, Node, Port),
    crosses(Node, Port, Section),
    seeker(Seeker, Route),
    not uses(Route, Section).

%@ flank_clear_passed_on: {Seeker:route} needs {Section} clear: point {Point} in it passes the request on.
needs_clear(Seeker, Section) :-
    passes_on(Seeker, Point),
    section_of(Point, Section),
    seeker(Seeker, Route),
    not uses(Route, Section).

%@ open_flank: The flank of {Seeker:route} is open beyond {Node}.
open_flank(Seeker, Node, At) :- seeks(Seeker, Node, Port), finds_nothing(Node, Port, At).

% A fallback's elements are locked only while its request is passed on, so they are kept apart from a route's.
fallback_lock(Seeker, Element, Position) :- fallback(Seeker, _, _), flank_lock(Seeker, Element, Position).
fallback_holds(Seeker, Signal) :- fallback(Seeker, _, _), holds(Seeker, Signal).
fallback_open(Seeker) :- fallback(Seeker, _, _), open_flank(Seeker, _, _).

#show flank_lock/3.
#show holds/2.
#show needs_clear/2.
#show open_flank/3.
#show passes_on/2.
#show own_double/2.
#show insists/2.
