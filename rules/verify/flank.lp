% Follows a stray vehicle backwards from each side of a route, and asks whether the row stops it.
%
% The track is a graph of places, walked away from the route.
% side(Route, Node, Port, Place)         the first place outside a port that the route does not use
% next(Place, Later)                     along the track, or through the node at its end
% step(Place, Length), step_in(Place, Section, Length)      from the place before
% stop_signal(Place, Signal), derailer(Place, Derailer)     they act on movement towards the route
% leg(Place, Point, Leg), end(Place, Node, Sort)            the track ends at a leg, a buffer or a border
% in_section(Point, Section)
% within_mark(Place, Node, Section)      the place is inside the node's clearance mark; the section leads up to it
%
% A guard is a route's own flank, or the fallback for one of its passable points.
% fallback(Guard, Route, Point, Place)   the place is the first outside the point's tip
% holds(Guard, Signal), flank_locks(Guard, Element, Position), clear(Guard, Section)

#defined side/4. #defined next/2. #defined step/2. #defined step_in/3. #defined stop_signal/2. #defined derailer/2.
#defined leg/3. #defined end/3. #defined in_section/2. #defined within_mark/3.
#defined fallback/4. #defined clear/2. #defined seeks_no_flank/4. #defined flank_mode/5. #defined clamped/3.
#defined closed_point/2.

guard(Route, Route) :- route(Route, _).
guard(Guard, Route) :- fallback(Guard, Route, _, _).

% ---- The search

limited(Limit) :- setting("flank.search_limit", Limit), Limit != none.
counted(Place, Length) :- step(Place, Length), limited(_).
counted(Place, 0) :- step(Place, _), not limited(_).

heads_for(Route, Node, Place, Length) :-
    side(Route, Node, Port, Place), route(Route, Kind), not seeks_no_flank(Node, Port, Kind, _), counted(Place, Length).
heads_for(Guard, Point, Place, Length) :- fallback(Guard, _, Point, Place), counted(Place, Length).
heads_for(Guard, Origin, Later, Gone + Length) :-
    reaches(Guard, Origin, Place, Gone), goes_on(Guard, Place), next(Place, Later), counted(Later, Length).

reaches(Guard, Origin, Place, Gone) :- heads_for(Guard, Origin, Place, Gone), Gone <= Limit : limited(Limit).
reaches(Guard, Place) :- reaches(Guard, _, Place, _).

% ---- What the layout offers

offers(Place, Signal, stop, "flank signals") :- stop_signal(Place, Signal).
offers(Place, Derailer, on, "flank derailers") :- derailer(Place, Derailer).
offers(Place, Point, Away, "flank points") :-
    leg(Place, Point, Leg), opposite(Leg, Away), not clamped(Point, Leg, _), not closed_point(Point, _).

mode(Guard, Place, Mode) :-
    reaches(Guard, Place), leg(Place, Point, Leg), guard(Guard, Route), route(Route, Kind),
    flank_mode(Point, Leg, Kind, Mode, _).

goes_on(Guard, Place) :- reaches(Guard, Place), not offers(Place, _, _, _), not own_point(Guard, Place).
goes_on(Guard, Place) :- mode(Guard, Place, (always_passes; gives_and_passes)), not own_point(Guard, Place).

% A point that lies the other way for the route's own sake cannot serve here as well, so it passes the request on.
asked_both_ways(Guard, Place) :-
    reaches(Guard, Place), leg(Place, Point, Leg), opposite(Leg, Other), leg(Beside, Point, Other),
    reaches(Guard, Beside).
busy(Guard, Place) :- asked_both_ways(Guard, Place), leg(Place, Point, Leg), flank_locks(Guard, Point, Leg).
busy(Guard, Place) :-
    reaches(Guard, Place), leg(Place, Point, Leg), fallback(Guard, Route, _, _), flank_locks(Route, Point, Leg).
goes_on(Guard, Place) :- busy(Guard, Place), not own_point(Guard, Place).

% ---- What the row takes

stands(Guard, Signal, stop) :- holds(Guard, Signal).
stands(Guard, Element, Position) :- asks_for(Guard, Element, Position).
stands(Guard, Element, Position) :- fallback(Guard, Route, _, _), firm(Route, Element, Position).
stands(Guard, Signal, stop) :- fallback(Guard, Route, _, _), holds(Route, Signal).

% The search may come round to the route itself, which keeps others off its own track.
own_point(Guard, Place) :- guard(Guard, Route), passes(Route, Point, _, _), leg(Place, Point, _).
own_place(Guard, Place) :- own_point(Guard, Place).
own_place(Guard, Place) :- guard(Guard, Route), passes(Route, Derailer, _, _), derailer(Place, Derailer).
own_place(Guard, Place) :- guard(Guard, Route), starts(Route, Signal), stop_signal(Place, Signal).

taken(Guard, Place) :- stands(Guard, Element, Position), offers(Place, Element, Position, _).
taken(Guard, Place) :- own_place(Guard, Place).
clamped_away(Place) :- leg(Place, Point, Leg), opposite(Leg, Away), clamped(Point, Away, _).

% What the format cannot state is taken on trust.
silent(Route, Topic) :- unstated(Route, Topic).
silent(Guard, Topic) :- fallback(Guard, Route, _, _), unstated(Route, "fallbacks"), flank_topic(Topic).
flank_topic("flank points"; "flank signals"; "flank derailers"; "flank sections").
trusted(Guard, Place) :- reaches(Guard, Place), offers(Place, _, _, Topic), silent(Guard, Topic).

not_taken(Guard, Place) :-
    reaches(Guard, Place), offers(Place, _, _, _), not taken(Guard, Place), not clamped_away(Place).

% A row may pass over up to three elements in a line, if it closes every way behind them with elements further out.
behind(Guard, Place, 0) :- not_taken(Guard, Place).
behind(Guard, Later, Passed) :-
    behind(Guard, Place, Passed), not offers(Place, _, _, _), not taken(Guard, Place), next(Place, Later).
behind(Guard, Later, Passed + 1) :-
    behind(Guard, Place, Passed), Passed < 3, not taken(Guard, Place), offers(Place, _, _, _), next(Place, Later).

closed(Guard, Place) :- behind(Guard, Place, _), taken(Guard, Place), not own_place(Guard, Place).
closed(Guard, Place) :-
    closed(Guard, Later), next(Place, Later), behind(Guard, Place, _),
    closed(Guard, Other) : next(Place, Other), not dead_end(Other), not own_place(Guard, Other).
dead_end(Place) :- end(Place, _, buffer).
goes_on(Guard, Place) :- not_taken(Guard, Place), closed(Guard, Place).

must_give(Guard, Place) :- mode(Guard, Place, (always_gives; gives_and_passes)).
% A point that is asked for both ways has its request passed on in any case, and must still be locked.
must_give(Guard, Place) :- asked_both_ways(Guard, Place).
passed_on(Guard, Place) :- closed(Guard, Place), not must_give(Guard, Place).
passed_on(Guard, Place) :- mode(Guard, Place, always_passes).
passed_on(Guard, Place) :- busy(Guard, Place).

missing_flank(Guard, Origin, Element, Position) :-
    not_taken(Guard, Place), not passed_on(Guard, Place), not trusted(Guard, Place),
    reaches(Guard, Origin, Place, _), offers(Place, Element, Position, _).

trusted_flank(Guard, Element, Position) :-
    not_taken(Guard, Place), not passed_on(Guard, Place), trusted(Guard, Place), offers(Place, Element, Position, _).

% A point that must always give its protection may not be passable.
not_firm(Route, Point) :-
    mode(Route, Place, always_gives), leg(Place, Point, _), passable(Route, Point), taken(Route, Place).

open_flank(Guard, Origin, Border) :- reaches(Guard, Origin, Place, _), end(Place, Border, border).
out_of_reach(Guard, Origin) :- heads_for(Guard, Origin, Place, _), not reaches(Guard, Place).

% ---- Sections between the route and its protection

in_flank(Guard, Section) :- reaches(Guard, Place), step_in(Place, Section, _).
in_flank(Guard, Section) :- reaches(Guard, Place), within_mark(Place, _, Section).

tolerated(Place, Section) :-
    stop_signal(Place, _), step_in(Place, Section, Length), next(Place, Later), step_in(Later, Section, _),
    setting("flank.signal_tolerance", Most), Length <= Most.

to_be_clear(Guard, Section) :- reaches(Guard, Place), step_in(Place, Section, _), not tolerated(Place, Section).
to_be_clear(Guard, Section) :- reaches(Guard, Origin, Place, _), within_mark(Place, Origin, Section).

watched(Guard, Section) :- guard(Guard, Route), uses(Route, Section).
watched(Guard, Section) :- guard(Guard, Route), clear(Route, Section).
watched(Guard, Section) :- clear(Guard, Section).
% Whatever stands in the section of a protecting point is led away, unless a point there passes the request on.
leads_in(Guard, Section) :- goes_on(Guard, Place), leg(Place, Point, _), in_section(Point, Section).
watched(Guard, Section) :-
    reaches(Guard, Place), leg(Place, Point, _), in_section(Point, Section), not leads_in(Guard, Section).

missing_clear(Guard, Section) :-
    to_be_clear(Guard, Section), not watched(Guard, Section), not silent(Guard, "flank sections"),
    guard(Guard, Route), not on_the_way(Route, Section).

% ---- What nothing asks for

serves(Route, Element, Position) :- guard(Guard, Route), reaches(Guard, Place), offers(Place, Element, Position, _).

needless_lock(Route, Element, Position) :-
    route(Route, _), stands(Route, Element, Position), not serves(Route, Element, Position),
    not passes(Route, Element, _, _), not beyond(Route, Element), not starts(Route, Element).

#show missing_flank/4. #show trusted_flank/3. #show open_flank/3. #show out_of_reach/2. #show missing_clear/2.
#show not_firm/2. #show needless_lock/3.
