% Which routes exclude each other, whatever their overlaps.
%
% passable(Route, Point), contend(Route, Other, Point), fallback(Seeker, Route, Point)
% brief                          leave out the common sections of routes that a point already keeps apart
%= kept_apart(Route, Other, Source): {Source:statement}
%
% excludes(Route, Other, Rule, Element)
% serves(Point, Route, Other)    only Other has a closed fallback, so the point always serves Route

% Locks

may_yield(Route, Point) :- flank_lock(Route, Point, _), not insists(Route, Point).

take_turns(Route, Other, Point) :- passable(Route, Point), may_yield(Other, Point).
take_turns(Other, Route, Point) :- take_turns(Route, Other, Point).

%@ point: They need point {Point} in different positions.
locked_apart(Route, Other, Point) :-
    own(Route),
    locks(Route, Point, Leg), other_leg(Leg, OtherLeg), locks(Other, Point, OtherLeg),
    Route < Other,
    not take_turns(Route, Other, Point).

excludes(Route, Other, point, Point) :- locked_apart(Route, Other, Point).

%@ derailer: They need derailer {Derailer} in different positions.
excludes(Route, Other, derailer, Derailer) :-
    own(Route),
    Position = (on; off), opposite(Position, OtherPosition),
    locks(Route, Derailer, Position), locks(Other, Derailer, OtherPosition),
    Route < Other.

% Sections and ground

%@ section: They both use {Section}.
excludes(Route, Other, section, Section) :-
    own(Route),
    uses(Route, Section), uses(Other, Section),
    Route < Other,
    not said_enough(Route, Other),
    not exempt(Route, Other, Section).

said_enough(Route, Other) :- brief, locked_apart(Route, Other, _).

% Movements that touch share a section. Only where that section does not count must the metres decide.
unguarded(Route, Other) :- left_out(Route, Section), uses(Other, Section).
unguarded(Route, Other) :- left_out(Route, Section), left_out(Other, Section).
unguarded(Route, Other) :- onward(Route, Other), exempt(Route, Other, _).
unguarded(Other, Route) :- unguarded(Route, Other).

near(Route, Other) :- unguarded(Route, Other), own(Route), Route < Other, not said_enough(Route, Other).

%@ ground: Their paths meet at {Place}.
excludes(Route, Other, ground, Place) :- contact(Route, Other, Place).

% Signals

% A signal that guards a route's flank must stay at stop, so no route may start there.
held_start(Holder, Starter, Signal) :- holds(Holder, Signal), starts(Starter, Signal).

%@ held_signal: One starts at signal {Signal}, which the other holds at stop.
excludes(Route, Other, held_signal, Signal) :-
    held_start(Holder, Starter, Signal),
    (Route, Other) = (Holder, Starter; Starter, Holder),
    own(Route),
    Route < Other.

% Fallbacks

contender(Seeker, Route, Other, Point) :- fallback(Seeker, Route, Point), contend(Route, Other, Point).
contender(Seeker, Route, Other, Point) :- fallback(Seeker, Route, Point), contend(Other, Route, Point).

%@ fallback_open: {Route:route} has no closed fallback beyond point {Point}.
unprotected(Route, Other, Point) :- contender(Seeker, Route, Other, Point), fallback_open(Seeker).

%@ fallback_signal_cleared: The fallback of {Route:route} is signal {Signal}, at which {Other:route} starts.
unprotected(Route, Other, Point) :-
    contender(Seeker, Route, Other, Point), fallback_holds(Seeker, Signal), starts(Other, Signal).

% The other route may need a fallback of its own, at a second point, at the same time.
rival_lock(Route, Other, Point, Element, Position) :- contender(_, Route, Other, Point), locks(Other, Element, Position).
rival_lock(Route, Other, Point, Element, Position) :-
    contender(_, Route, Other, Point), contender(Seeker, Other, Route, Second), Second != Point,
    fallback_lock(Seeker, Element, Position).

%@ fallback_contradicted: The fallback of {Route:route} needs {Element} {Position}, and {Other:route} needs it otherwise.
unprotected(Route, Other, Point) :-
    contender(Seeker, Route, Other, Point),
    fallback_lock(Seeker, Element, Position), opposite(Position, OtherPosition),
    rival_lock(Route, Other, Point, Element, OtherPosition).

%@ no_fallback: Both ask for point {Point}, and neither has a fallback.
excludes(Route, Other, no_fallback, Point) :-
    contend(Route, Other, Point),
    unprotected(Route, Other, Point),
    unprotected(Other, Route, Point).

%@ serves_unprotected: Point {Point} always serves {Route:route}, since only {Other:route} has a fallback.
serves(Point, Route, Other) :- unprotected(Route, Other, Point), not unprotected(Other, Route, Point).

% Statements

%@ statement: The rules keep them apart.
excludes(Route, Other, statement, Source) :- kept_apart(Route, Other, Source).

#show excludes/4.
#show serves/3.
