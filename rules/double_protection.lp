% Points that two routes, which could stand together, ask for in both positions.
%
% contend(Route, Other, Point)   the point is genuinely double-protecting, and so passable for both

rivals(Route, Other, Point) :-
    own(Route),
    flank_lock(Route, Point, Leg), other_leg(Leg, OtherLeg), flank_lock(Other, Point, OtherLeg),
    Route < Other,
    not insists(Route, Point),
    not insists(Other, Point).

rivals(Route, Other) :- rivals(Route, Other, _).

% Routes that can never stand together never need the point at the same time.
never_together(Route, Other) :-
    rivals(Route, Other),
    uses(Route, Section), uses(Other, Section),
    not exempt(Route, Other, Section).

never_together(Route, Other) :-
    rivals(Route, Other),
    (Runner, Locker) = (Route, Other; Other, Route),
    runs_over(Runner, Point, Leg), other_leg(Leg, OtherLeg), locks(Locker, Point, OtherLeg).

%@ genuine_double: {Route:route} and {Other:route} ask for point {Point} in both positions; it serves whichever is first.
contend(Route, Other, Point) :- rivals(Route, Other, Point), not never_together(Route, Other).

#show contend/3.
