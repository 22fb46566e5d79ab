% Chooses the options of a group of overlaps: where each tree of overruns is split, how far each overrun is claimed,
% and which flank locks each option takes. An option is a branch that is reached but not split.
%
% number(Thing, Number)          branches and points in the order of their names, for ties
% required(Route, Other)
% probe                          `why` asks what a choice would lose, so losing is allowed
% hurry                          time has run out: take the per-overrun table
%
% option(Destination, Branch), offered(Overrun, Branch)
% claims(Branch, Section), lock(Branch, Element, Position), turns(Branch, Point, Leg)
% lost(Overrun, Party)           what the per-overrun table permits and this one does not

% Options

branch_of(Destination, Branch) :- local(Destination), live(Destination, Overrun), under(Overrun, Branch).

splittable(Destination, Branch) :-
    branch_of(Destination, Branch), fork(Branch, _, _, _), not loose(Branch), not type(Destination, distance).

%@ fewest_options: A facing point is directional, or left free.
{ split(Branch) } :- reached(Branch), splittable(Destination, Branch), flexible(Destination).

%@ fixed_direction: Each overrun is an option of its own.
split(Branch) :- reached(Branch), splittable(Destination, Branch), not flexible(Destination).

% A point is left free only with all that lies beyond it.
reached(Destination) :- local(Destination).
reached(Next) :- split(Branch), fork(Branch, _, _, Next), live(Next).

% Where the equipment has too few options, a direction may be given up.
{ given_up(Branch) } :- limited(Destination), branch_of(Destination, Branch), reached(Branch), not split(Branch).

option(Destination, Branch) :- branch_of(Destination, Branch), reached(Branch), not split(Branch), not given_up(Branch).

:- limited(Destination), limit(Destination, Limit), not 1 { option(Destination, _) } Limit.

offered(Overrun, Branch) :- option(Destination, Branch), under(Overrun, Branch), live(Destination, Overrun).
offered(Overrun) :- offered(Overrun, _).
offered(none).

% Claims

may_pull_back(Overrun) :- flexible(Destination), live(Destination, Overrun), not type(Destination, per_overrun).

%@ pull_back: A claim may be dropped while every endangering movement stays excluded.
{ keeps(Overrun, Index) } :- may_pull_back(Overrun), reaches(Overrun, Index, _).
keeps(Overrun, Index) :- local(Destination), live(Destination, Overrun), reaches(Overrun, Index, _), not may_pull_back(Overrun).

% An overlap is pulled back from its far end.
:- keeps(Overrun, Index), Index > 0, not keeps(Overrun, Index - 1).

%@ first_claim_kept: A train's overlap always claims its first section.
keeps(Overrun, Index) :-
    setting("overlap.keep_first_claim", yes),
    local(Destination), destination(Destination, _, train), live(Destination, Overrun),
    first_index(Overrun, Index), reaches(Overrun, Index, _).

claims(Branch, Section) :- offered(Overrun, Branch), keeps(Overrun, Index), reaches(Overrun, Index, Section).
claimed(Overrun, Section) :- offered(Overrun, Branch), claims(Branch, Section).

% A route-type overlap locks every point in it, so it can leave one free only by ending before it.
free_in(Branch, Point) :- option(Destination, Branch), type(Destination, route), fork(Branch, Point, _, _), not loose(Branch).

:- free_in(Branch, Point), section_of(Point, Section), claims(Branch, Section).

% Locks

leads_by(Next, Point, Leg) :- fork(_, Point, Leg, Next).
leads_by(Next, Point, Leg) :- leads_by(Branch, Point, Leg), fork(Branch, _, _, Next).

%@ direction_lock: An option locks the facing points that lead to it.
lock(Branch, Point, Leg) :- option(_, Branch), leads_by(Branch, Point, Leg).

lock(Branch, Element, Position) :- offered(Overrun, Branch), demands(Overrun, Element, Position).

%@ route_type_lock: A route-type option locks its trailing points too.
lock(Branch, Point, Leg) :-
    option(Destination, Branch), type(Destination, route), offered(Overrun, Branch),
    lockable(Overrun, Point, Leg), section_of(Point, Section), claims(Branch, Section).

%@ overlap_flank_lock: A flank lock turns another overrun away.
{ turns(Branch, Point, Leg) } :- offered(Overrun, Branch), may_turn(Overrun, Point, Leg).

:- turns(Branch, Point, _), offered(Overrun, Branch), on_way(Overrun, Point).

locked(Overrun, Element, Position) :- offered(Overrun, Branch), lock(Branch, Element, Position).
locked(Overrun, Point, Leg) :- offered(Overrun, Branch), turns(Branch, Point, Leg).

:- locked(Overrun, Point, left), locked(Overrun, Point, right).

% What the options keep apart

asked_route(Overrun, Route) :- threatens_route(Overrun, Route).
asked_route(Overrun, Route) :- keep_route(Overrun, Route).
asked_route(Overrun, Route) :- wish_route(Overrun, Route).
asked_route(Overrun, (Route; Other)) :- wanted(Route, Other, _), run(Route, Overrun).

asked_overrun(Overrun, Second) :- threatens_overrun(Overrun, Second), Overrun < Second.
asked_overrun(Overrun, Second) :- keep_overrun(Overrun, Second, _).
asked_overrun(Overrun, Second) :- wish_overrun(Overrun, Second).
asked_overrun(Overrun, Second) :- wanted(Route, Other, _), run(Route, Overrun), run(Other, Second).

asked_lock(Overrun, Route) :- asked_route(Overrun, Route).
asked_lock(Overrun, Route) :- keep_own(Overrun, Route).

locks_out(Overrun, Route) :-
    asked_lock(Overrun, Route), locked(Overrun, Element, Position), opposite(Position, Other), locks(Route, Element, Other).

keeps_out(Overrun, Route) :- asked_route(Overrun, Route), locks_out(Overrun, Route).
keeps_out(Overrun, Route) :-
    asked_route(Overrun, Route), not leads_to(Overrun, Route), claimed(Overrun, Section), uses(Route, Section).

% A section that a route leaves out counts only if some overrun of the option meets the route.
keeps_out(Overrun, Route) :-
    left_out(Route, Section), touches(Meeting, Route), offered(Meeting, Branch), claims(Branch, Section),
    offered(Overrun, Branch), asked_route(Overrun, Route).

fixes(Overrun, Element, Position) :- locked(Overrun, Element, Position).
fixes(Overrun, Point, Leg) :- faces(Overrun, Point, Leg).

% A lock that turns the other overrun away keeps the two apart, even if their options agree.
apart(Overrun, Second, (chained; separate)) :-
    asked_overrun(Overrun, Second),
    fixes(Overrun, Element, Position), opposite(Position, Other), fixes(Second, Element, Other).
apart(Overrun, Second, separate) :- asked_overrun(Overrun, Second), claimed(Overrun, Section), claimed(Second, Section).

% First hard constraint: nothing that endangers is permitted

%@ nothing_endangers: An overrun keeps out every route that it endangers.
:- threatens_route(Overrun, Route), offered(Overrun), not keeps_out(Overrun, Route).

:- threatens_overrun(Overrun, Second), Overrun < Second, offered(Overrun), offered(Second), not apart(Overrun, Second, separate).

% Second hard constraint: nothing that the per-overrun table permits is lost

lost(Overrun, Route) :- keep_route(Overrun, Route), keeps_out(Overrun, Route).
lost(Overrun, Route) :- keep_route(Overrun, Route), not offered(Overrun).
lost(Overrun, Route) :- keep_own(Overrun, Route), locks_out(Overrun, Route).
lost(Overrun, Second) :- keep_overrun(Overrun, Second, Link), apart(Overrun, Second, Link).

% Only a limit of the equipment, or a type that the rules impose, may cost concurrency.
may_lose(Overrun) :- constrained(Destination), overrun(Destination, Overrun).

%@ nothing_lost: What the per-overrun table permits stays possible.
:- lost(Overrun, Party), not may_lose(Overrun), not may_lose(Party), not probe.

% The objective, most important first

% Level 8: every route keeps an option that agrees with its own locks.
served(Route) :- keep_own(Overrun, Route), offered(Overrun), not locks_out(Overrun, Route).
#minimize { 1@8, Route : keep_own(_, Route), not served(Route) }.

% Level 7: the pairs that the rules require.
wanted(Route, Other, Link) :- relates(Route, Other, Link), required(Route, Other).
wanted(Other, Route, Link) :- relates(Other, Route, Link), required(Route, Other).

together(Route, Other) :-
    wanted(Route, Other, Link), run(Route, Overrun), run(Other, Second), offered(Overrun), offered(Second),
    not locks_out(Overrun, Route), not locks_out(Second, Other),
    not keeps_out(Overrun, Other), not keeps_out(Second, Route), not apart(Overrun, Second, Link).
#minimize { 1@7, Route, Other : wanted(Route, Other, _), not together(Route, Other) }.

% Level 6: the least lost to limits.
#minimize { 1@6, Overrun, Party : lost(Overrun, Party) }.
#minimize { 1@6, Overrun : limited(Destination), live(Destination, Overrun), not offered(Overrun) }.

% Level 5: the fewest needless exclusions.
%@ fewest_needless: Two that cannot touch are kept apart all the same.
needless(Overrun, Route) :- wish_route(Overrun, Route), keeps_out(Overrun, Route).
needless(Overrun, Second) :- wish_overrun(Overrun, Second), apart(Overrun, Second, separate).
#minimize { 1@5, Overrun, Party : needless(Overrun, Party) }.

% Level 4: the fewest directional options.
#minimize { 1@4, Branch : option(_, Branch) }.

% Level 3: the fewest flank locks.
#minimize { 1@3, Branch, Point : turns(Branch, Point, _) }.

% Level 2: the fewest claims dropped.
dropped(Overrun, Section) :- may_pull_back(Overrun), reaches(Overrun, _, Section), not claimed(Overrun, Section).
#minimize { 1@2, Overrun, Section : dropped(Overrun, Section) }.

% Ties: flank locks that turn the fewest overruns away; then, name by name, free points, no lock, and kept claims.
#minimize { 1@1, Branch, Point, Second : turns(Branch, Point, Leg), other_leg(Leg, OtherLeg), faces(Second, Point, OtherLeg) }.

tie(Number, 0) :- split(Branch), number(Branch, Number).
tie(Number, 1) :- given_up(Branch), number(Branch, Number).
tie(Number, 2 + Index) :- dropped(Overrun, Section), reaches(Overrun, Index, Section), number(Overrun, Number).
tie(Number, 1000 + 2 * Place) :- turns(Branch, Point, left), number(Branch, Number), number(Point, Place).
tie(Number, 1001 + 2 * Place) :- turns(Branch, Point, right), number(Branch, Number), number(Point, Place).
#minimize { 1@-10000 * Number - Detail : tie(Number, Detail) }.

#show option/2.
#show offered/2.
#show claims/2.
#show lock/3.
#show turns/3.
#show limited/1.
#show lost/2.
#show needless/2.
#show split/1.
