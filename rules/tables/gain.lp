% What the two pure types of overlap would forbid, to set the chosen options against. It builds on `encounter.lp`.
%
% never_by_distance(Route, Other), never_by_route(Route, Other)

% Distance type: all overruns are claimed at once, and nothing is locked but what keeps them off a barred way.

%@ distance_claims_route: Some overrun shares a section with the other route.
never_by_distance(Route, Other) :- independent(Route, Other), run(Route, Overrun), shares(Overrun, Other).

%@ distance_claims_overrun: Two of their overruns share a section.
never_by_distance(Route, Other) :-
    independent(Route, Other), not chained(Route, Other),
    run(Route, Overrun), in_common(Overrun, Second), run(Other, Second).

never_by_distance(Route, Other) :-
    steers(Overrun, Point, Leg), other_leg(Leg, OtherLeg), locks(Other, Point, OtherLeg),
    run(Route, Overrun), independent(Route, Other).

never_by_distance(Route, Other) :-
    steers(Overrun, Point, Leg), other_leg(Leg, OtherLeg), steers(Second, Point, OtherLeg),
    run(Route, Overrun), run(Other, Second), independent(Route, Other).

% Route type: one overrun each, with all its points locked.

fully_locks(Overrun, Element, Position) :- needs(Overrun, Element, Position).
fully_locks(Overrun, Point, Leg) :- live(_, Overrun), lockable(Overrun, Point, Leg).

locks_against(Overrun, Route) :- fully_locks(Overrun, Element, Position), opposite(Position, Other), locks(Route, Element, Other).

locks_differ(Overrun, Second) :-
    fully_locks(Overrun, Element, Position), opposite(Position, Other), fully_locks(Second, Element, Other).

at_risk(Route, Other) :- never_by_distance(Route, Other).
at_risk(Route, Other) :- independent(Route, Other), run(Route, Overrun), locks_against(Overrun, Other).

both_ways(Route, Other; Other, Route) :- at_risk(Route, Other).

fits(Overrun, Route, Other) :-
    both_ways(Route, Other), run(Route, Overrun),
    not locks_against(Overrun, Route), not locks_against(Overrun, Other), not shares(Overrun, Other).

agree(Route, Other) :-
    at_risk(Route, Other), fits(Overrun, Route, Other), fits(Second, Other, Route), not locks_differ(Overrun, Second),
    not in_common(Overrun, Second) : not chained(Route, Other).

%@ route_type_excludes: No two of their overruns, fully locked and claimed, agree.
never_by_route(Route, Other) :- at_risk(Route, Other), not agree(Route, Other).

#show never_by_distance/2.
#show never_by_route/2.
