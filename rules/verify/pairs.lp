% Judges each pair of routes three times: by the locking rows, by the conflict list, and on the ground.
% Pairs are joined through what they have in common, and written with the lower number first.
%
% start_place(Route, Place), end_place(Route, Place), holds_place(Guard, Place)    signals on one metre are one place
% uses(Route, Section), left_out(Route, Section)
% ends_inside(Route, Section)            its destination signal stands in the section, or inside one of its marks
% has(Route, Regime, Overlap), option(Overlap, Option), overrun(Overlap, Overrun)  0 is no overlap, and no option
% claims(Option, Section), reaches_into(Overrun, Section, Place), faces(Overrun, Point, Leg), optimised(Overlap)
% occupies(Way, Spot), touching(Spot, Spot), lies_in(Spot, Section)    a way is a route or an overrun
% fallback(Guard, Route, Point), open_fallback(Guard)
% on_trust(Route, Element, Position), on_trust_holds(Route, Place)     protection that the format cannot state
% runs_along(Route, Section, Track, Direction)                         only where opposing shunts are allowed
% listed(Route, Other) in every regime, listed(Route, Other, Regime), unless(Route, Other, Regime, Mine, Theirs)
% unstated(Overlap)
% states(Topic)                          the table's format carries this

#defined start_place/2. #defined end_place/2. #defined holds_place/2. #defined uses/2. #defined left_out/2.
#defined ends_inside/2. #defined has/3. #defined option/2. #defined overrun/2. #defined claims/2.
#defined reaches_into/3. #defined faces/3. #defined optimised/1. #defined occupies/2. #defined touching/2.
#defined lies_in/2. #defined fallback/3. #defined open_fallback/1. #defined on_trust/3. #defined on_trust_holds/2.
#defined runs_along/4. #defined listed/2. #defined listed/3. #defined unless/5. #defined states/1.
#defined kept_apart/2. #defined clamped/3. #defined unstated/1.

onward(Route, Other) :- end_place(Route, Place), start_place(Other, Place).

% ---- Two routes, by their rows

route_locks(Route, Element, Position) :- route(Route, _), firm(Route, Element, Position).
yielding(Route, Point, Leg) :- passable(Route, Point), flank_locks(Route, Point, Leg).

clash(Route, Other) :-
    route_locks(Route, Element, Position), opposite(Position, Contrary), route_locks(Other, Element, Contrary),
    Route < Other.
% A passable point gives way to another flank, but not to a route that runs over it.
takes_away(Other, Route) :-
    yielding(Route, Point, Leg), opposite(Leg, Contrary), locks(Other, Point, Contrary), route(Other, _).
clash(Route, Other) :- takes_away(Route, Other), Route < Other.
clash(Route, Other) :- takes_away(Other, Route), Route < Other.

may_share(Route, Other, Section) :- onward(Route, Other), ends_inside(Route, Section).
may_share(Other, Route, Section) :- onward(Route, Other), ends_inside(Route, Section).
may_share(Route, Other, Section) :- opposing(Route, Other, Section).
opposing(Route, Other, Section) :-
    route(Route, shunt), runs_along(Route, Section, Track, Direction),
    runs_along(Other, Section, Track, -Direction), route(Other, shunt).

held(Other, Route) :- route(Route, _), holds_place(Route, Place), start_place(Other, Place).

apart(Route, Other) :- clash(Route, Other).
apart(Route, Other) :- uses(Route, Section), uses(Other, Section), Route < Other, not may_share(Route, Other, Section).
apart(Route, Other) :- held(Route, Other), Route < Other.
apart(Route, Other) :- held(Other, Route), Route < Other.

% A pair that both the rows and the list forbid outright needs no further thought.
settled(Route, Other) :- listed(Route, Other), apart(Route, Other).
settled(Route, Other) :- apart(Route, Other), not states("conflicts").
settled(Route, Other) :- clash(Route, Other), not states("simple conflicts").

% ---- Two routes, on the ground

route_at(Route, Spot) :- route(Route, _), occupies(Route, Spot).
overrun_at(Overrun, Spot) :- overrun(_, Overrun), occupies(Overrun, Spot).

meet(Route, Other) :-
    route_at(Route, Spot), touching(Spot, Near), route_at(Other, Near), Route < Other, not settled(Route, Other),
    lies_in(Spot, Section), not opposing(Route, Other, Section).

% Of two routes that want a passable point both ways, one must be able to fall back.
contest(Route, Other, Point) :-
    yielding(Route, Point, Leg), opposite(Leg, Contrary), flank_locks(Other, Point, Contrary), route(Other, _).
spoilt(Guard, Other) :-
    contest(Route, Other, Point), fallback(Guard, Route, Point), flank_locks(Guard, Element, Position),
    opposite(Position, Contrary), asks_for(Other, Element, Contrary).
spoilt(Guard, Other) :-
    contest(Route, Other, Point), fallback(Guard, Route, Point), holds_place(Guard, Place), start_place(Other, Place).
% The other route may have to fall back at a second point at the same time.
spoilt(Guard, Other) :-
    contest(Route, Other, Point), fallback(Guard, Route, Point), flank_locks(Guard, Element, Position),
    contest(Other, Route, Second), Second != Point, fallback(Theirs, Other, Second),
    opposite(Position, Contrary), flank_locks(Theirs, Element, Contrary).
falls_back(Route, Other, Point) :-
    contest(Route, Other, Point), fallback(Guard, Route, Point), not open_fallback(Guard), not spoilt(Guard, Other).
no_way_out(Route, Other, Point) :-
    contest(Route, Other, Point), not falls_back(Route, Other, Point), not falls_back(Other, Route, Point).
unprotected(Route, Other, Point) :- no_way_out(Route, Other, Point), Route < Other.
unprotected(Route, Other, Point) :- no_way_out(Other, Route, Point), Route < Other.

% ---- Overlaps against routes, and against each other

option_locks(Option, Element, Position) :- option(_, Option), asks_for(Option, Element, Position).

locked_against(Option, Route) :-
    option_locks(Option, Element, Position), opposite(Position, Contrary), asks_for(Route, Element, Contrary),
    route(Route, _).
locked_against(Option, Other) :-
    option_locks(Option, Element, Position), opposite(Position, Contrary), option_locks(Other, Element, Contrary).
claimed_against(Option, Route) :- claims(Option, Section), uses(Route, Section).
claimed_against(Option, Other) :- claims(Option, Section), claims(Other, Section).

usable(Route, Regime, Option) :-
    has(Route, Regime, Overlap), option(Overlap, Option), not locked_against(Option, Route).
no_usable_option(Route, Regime) :- has(Route, Regime, _), not usable(Route, Regime, _).

% Facing points steer an overrun. Nothing else stops it, and a passable point cannot be relied on.
diverts(Holder, Overrun) :- faces(Overrun, Point, Leg), opposite(Leg, Contrary), firm(Holder, Point, Contrary).
impossible(Overrun) :- faces(Overrun, Point, Leg), opposite(Leg, Contrary), clamped(Point, Contrary, _).

touches(Overrun, Way) :- overrun_at(Overrun, Spot), touching(Spot, Near), occupies(Way, Near).
% No claim can keep an overrun from a route in a section that the route leaves out.
touches_stub(Overrun, Route) :-
    left_out(Route, Section), lies_in(Spot, Section), route_at(Route, Spot),
    touching(Spot, Near), overrun_at(Overrun, Near).

part_of(Part, Overlap) :- option(Overlap, Part), Part != 0.
part_of(Part, Overlap) :- overrun(Overlap, Part).
bears_on(Overlap, Thing) :- part_of(Part, Overlap), locked_against(Part, Thing).
bears_on(Overlap, Thing) :- part_of(Part, Overlap), claimed_against(Part, Thing).
bears_on(Overlap, Thing) :- part_of(Part, Overlap), touches(Part, Thing).
neighbours(Overlap, Regime, Route) :- bears_on(Overlap, Route), has(Route, Regime, _).
adjoin(Overlap, Other) :- bears_on(Overlap, Part), part_of(Part, Other).
neighbours(Overlap, Regime, Route) :- adjoin(Overlap, Other), has(Route, Regime, Other).

% ---- The pairs that need a closer look

near(Route, Other, Regime) :-
    neighbours(Overlap, Regime, Other), has(Route, Regime, Overlap), Route < Other, not settled(Route, Other).
near(Route, Other, Regime) :-
    neighbours(Overlap, Regime, Route), has(Other, Regime, Overlap), Route < Other, not settled(Route, Other).
near(Route, Other, Regime) :- of_note(Route, Other), has(Route, Regime, _).
near(Route, Other, Regime) :- listed(Route, Other, Regime), not settled(Route, Other).
of_note(Route, Other) :- apart(Route, Other), not settled(Route, Other).
of_note(Route, Other) :- listed(Route, Other), not settled(Route, Other).
of_note(Route, Other) :- must_part(Route, Other), not settled(Route, Other).

must_part(Route, Other) :- meet(Route, Other).
must_part(Route, Other) :- unprotected(Route, Other, _).
must_part(Route, Other) :- kept_apart(Route, Other).

% In two steps, or the grounder would join every route's options with every other's.
first_choice(Route, Other, Regime, Mine) :- near(Route, Other, Regime), usable(Route, Regime, Mine).
choice(Route, Other, Regime, Mine, Theirs) :- first_choice(Route, Other, Regime, Mine), usable(Other, Regime, Theirs).

locks_agree(Route, Other, Regime, Mine, Theirs) :-
    choice(Route, Other, Regime, Mine, Theirs), not clash(Route, Other),
    not locked_against(Mine, Other), not locked_against(Theirs, Route), not locked_against(Mine, Theirs).

% Against an onward route and its overlap, claims and overruns do not count.
claims_part(Route, Other, Mine, Theirs) :-
    locks_agree(Route, Other, _, Mine, Theirs), claimed_against(Mine, Other), not onward(Route, Other).
claims_part(Route, Other, Mine, Theirs) :-
    locks_agree(Route, Other, _, Mine, Theirs), claimed_against(Theirs, Route), not onward(Other, Route).
claims_part(Route, Other, Mine, Theirs) :-
    locks_agree(Route, Other, _, Mine, Theirs), claimed_against(Mine, Theirs),
    not onward(Route, Other), not onward(Other, Route).

rows_permit(Route, Other, Regime, Mine, Theirs) :-
    locks_agree(Route, Other, Regime, Mine, Theirs), not apart(Route, Other),
    not claims_part(Route, Other, Mine, Theirs).
rows_permit(Route, Other, Regime) :- rows_permit(Route, Other, Regime, _, _).

unlisted(Route, Other, Regime) :-
    near(Route, Other, Regime), not listed(Route, Other), not listed(Route, Other, Regime).

% A list that cannot state a condition leaves the choice of options to the rows.
defers(Route, Other, Regime) :- unlisted(Route, Other, Regime), not states("conflicts").
defers(Route, Other, Regime) :-
    unlisted(Route, Other, Regime), rows_permit(Route, Other, Regime), not states("conditional conflicts").
defers(Route, Other, Regime) :-
    unlisted(Route, Other, Regime), not locks_agree(Route, Other, Regime, _, _), not states("simple conflicts").

list_permits(Route, Other, Regime, Mine, Theirs) :-
    unless(Route, Other, Regime, Mine, Theirs), choice(Route, Other, Regime, Mine, Theirs).
list_permits(Route, Other, Regime, Mine, Theirs) :-
    unlisted(Route, Other, Regime), not defers(Route, Other, Regime), choice(Route, Other, Regime, Mine, Theirs).
list_permits(Route, Other, Regime, Mine, Theirs) :-
    defers(Route, Other, Regime), rows_permit(Route, Other, Regime, Mine, Theirs).

% ---- Overruns that what is permitted leaves possible

permitted(Route, Other, Regime, Mine, Theirs) :- rows_permit(Route, Other, Regime, Mine, Theirs).
permitted(Route, Other, Regime, Mine, Theirs) :-
    list_permits(Route, Other, Regime, Mine, Theirs), locks_agree(Route, Other, Regime, Mine, Theirs).

side(Route, Other, Regime, Mine, Theirs) :- permitted(Route, Other, Regime, Mine, Theirs), not onward(Route, Other).
side(Other, Route, Regime, Theirs, Mine) :- permitted(Route, Other, Regime, Mine, Theirs), not onward(Other, Route).

slides(Route, Other, Regime, Mine, Theirs, Overrun) :-
    side(Route, Other, Regime, Mine, Theirs), has(Route, Regime, Overlap), overrun(Overlap, Overrun),
    not diverts(Mine, Overrun), not diverts(Theirs, Overrun), not diverts(Route, Overrun), not diverts(Other, Overrun),
    not impossible(Overrun).

% hits(..., Overrun, Way): the overrun of the first route touches the other route, or an overrun of that.
hits(Route, Other, Regime, Mine, Theirs, Overrun, Other) :-
    slides(Route, Other, Regime, Mine, Theirs, Overrun), touches(Overrun, Other).
hits(Route, Other, Regime, Mine, Theirs, Overrun, Second) :-
    slides(Route, Other, Regime, Mine, Theirs, Overrun), Route < Other,
    slides(Other, Route, Regime, Theirs, Mine, Second), touches(Overrun, Second).

danger(Route, Other, Regime, Mine, Theirs, Overrun, Way) :-
    hits(Route, Other, Regime, Mine, Theirs, Overrun, Way), Route < Other.
danger(Route, Other, Regime, Mine, Theirs, Overrun, Way) :-
    hits(Other, Route, Regime, Theirs, Mine, Overrun, Way), Route < Other.

% ---- Verdicts: unsafe

% The list alone guards what no row can: a stub, a passable point with no way out, and an order to keep two apart.
permitted_outright(Route, Other, Regime) :- list_permits(Route, Other, Regime, _, _).
routes_meet(Route, Other, Regime) :- meet(Route, Other), permitted_outright(Route, Other, Regime).
flank_contested(Route, Other, Regime, Point) :-
    unprotected(Route, Other, Point), permitted_outright(Route, Other, Regime).
not_kept_apart(Route, Other, Regime) :- kept_apart(Route, Other), permitted_outright(Route, Other, Regime).

% An overrun behind a route whose overlap the table does not state may excuse an entry, but condemns none.
unchecked(Route, Regime) :- has(Route, Regime, Overlap), unstated(Overlap).
counted(Route, Other, Regime, Other) :- danger(Route, Other, Regime, _, _, _, Other), not unchecked(Route, Regime).
counted(Route, Other, Regime, Route) :- danger(Route, Other, Regime, _, _, _, Route), not unchecked(Other, Regime).
counted(Route, Other, Regime, Way) :-
    danger(Route, Other, Regime, _, _, _, Way), not unchecked(Route, Regime), not unchecked(Other, Regime).

overrun_unclaimed(Route, Other, Regime, Mine, Theirs, Overrun, Way) :-
    danger(Route, Other, Regime, Mine, Theirs, Overrun, Way), counted(Route, Other, Regime, Way),
    rows_permit(Route, Other, Regime, Mine, Theirs), not touches_stub(Overrun, Way), not must_part(Route, Other).
overrun_unlisted(Route, Other, Regime, Overrun, Way) :-
    danger(Route, Other, Regime, Mine, Theirs, Overrun, Way), counted(Route, Other, Regime, Way),
    list_permits(Route, Other, Regime, Mine, Theirs),
    not overrun_unclaimed(Route, Other, Regime, Mine, Theirs, Overrun, Way).

% Not a verdict, but the witness for a section that a row leaves out.
rows_let_meet(Route, Other) :- meet(Route, Other), rows_permit(Route, Other, _).

% ---- Verdicts: inconsistent

list_looser(Route, Other, Regime) :-
    list_permits(Route, Other, Regime, Mine, Theirs), not rows_permit(Route, Other, Regime, Mine, Theirs),
    states("sections") : locks_agree(Route, Other, Regime, Mine, Theirs).

% Not a verdict, but what the two rows of such a pair have against each other.
loose_part(Route, Other, Mine, Theirs) :-
    list_looser(Route, Other, Regime), part(Route, Regime, Mine), part(Other, Regime, Theirs).
part(Route, Regime, (Route; Option)) :- usable(Route, Regime, Option).
needs(Part, Section) :- uses(Part, Section).
needs(Part, Section) :- claims(Part, Section).
parted_by(Route, Other, section, Section) :-
    loose_part(Route, Other, Mine, Theirs), needs(Mine, Section), needs(Theirs, Section).
parted_by(Route, Other, lock, Element) :-
    loose_part(Route, Other, Mine, Theirs), asks_for(Mine, Element, Position), opposite(Position, Contrary),
    asks_for(Theirs, Element, Contrary).

% ---- Verdicts: restrictive

defensible(Route, Other) :- on_trust_holds(Route, Place), start_place(Other, Place).
defensible(Route, Other) :-
    on_trust(Route, Element, Position), opposite(Position, Contrary), route_locks(Other, Element, Contrary).
defensible(Route, Other) :-
    on_trust(Route, Element, Position), opposite(Position, Contrary), on_trust(Other, Element, Contrary).

% A list may keep a point from giving way to one route only.
defensible(Route, Other) :- contest(Route, Other, Point), not passable(Other, Point).

list_stricter(Route, Other, Regime) :-
    rows_permit(Route, Other, Regime, Mine, Theirs), not list_permits(Route, Other, Regime, Mine, Theirs),
    not must_part(Route, Other), not danger(Route, Other, Regime, Mine, Theirs, _, _),
    not defensible(Route, Other), not defensible(Other, Route).

% A claim is idle if it parts two routes, though nothing that it could part can touch an overrun there or further on.
claiming(Route, Regime, Overlap) :-
    has(Route, Regime, Overlap), optimised(Overlap), option(Overlap, Option), claims(Option, _).
sharer(Overlap, Regime, Route, Other) :-
    near(Route, Other, Regime), claiming(Route, Regime, Overlap), not apart(Route, Other), not onward(Route, Other).
sharer(Overlap, Regime, Route, Other) :-
    near(Other, Route, Regime), claiming(Route, Regime, Overlap), not apart(Other, Route), not onward(Route, Other).
rival(Overlap, Other) :- sharer(Overlap, _, _, Other).
rival_overlap(Overlap, Theirs) :-
    sharer(Overlap, Regime, Route, Other), not onward(Other, Route), has(Other, Regime, Theirs).
rival(Overlap, Second) :- rival_overlap(Overlap, Theirs), overrun(Theirs, Second).
threat(Overlap, Way) :- rival(Overlap, Way), overrun(Overlap, Overrun), touches(Overrun, Way).
threatened(Overlap, Section) :- threat(Overlap, Way), uses(Way, Section).
threatened(Overlap, Section) :- threat(Overlap, Way), reaches_into(Way, Section, _).
needed(Overlap, Section) :-
    threatened(Overlap, Further), overrun(Overlap, Overrun), reaches_into(Overrun, Further, Later),
    reaches_into(Overrun, Section, Place), Place <= Later.
needed(Overlap, Section) :-
    overrun(Overlap, Overrun), reaches_into(Overrun, Section, 1), setting("overlap.keep_first_claim", yes).

parted_anyway(Route, Other, Regime) :-
    sharer(_, Regime, Route, Other), has(Other, Regime, Theirs), bears_on(Theirs, Route), not onward(Other, Route).
parted_anyway(Route, Other, Regime) :-
    sharer(Overlap, Regime, Route, Other), has(Other, Regime, Theirs), overrun(Theirs, Second), threat(Overlap, Second).

idle_claim(Option, Section, Route, Other) :-
    optimised(Overlap), option(Overlap, Option), claims(Option, Section), not needed(Overlap, Section),
    sharer(Overlap, Regime, Route, Other), uses(Other, Section),
    not locked_against(Option, Other), not parted_anyway(Route, Other, Regime).

#show routes_meet/3. #show flank_contested/4. #show not_kept_apart/3. #show overrun_unclaimed/7.
#show overrun_unlisted/5. #show parted_by/4.
#show rows_let_meet/2. #show no_usable_option/2. #show list_looser/3. #show list_stricter/3. #show idle_claim/4.
