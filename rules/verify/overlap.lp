% Judges each overlap on its own. Whether it keeps other movements away is for pairs.lp.
%
% An overlap here is what one or more routes have behind their destination, in one regime.
% overlap(Overlap, Kind, Type, Due)      the type and the length that the rules ask for
% stated_length(Overlap, Length), option(Overlap, Option), overrun(Overlap, Overrun)
% claims(Option, Section), clear(Option, Section)
% passes(Overrun, Element, Position, Sense)
% reaches_into(Overrun, Section, Place)  in travel order, from 1
% ends_at_buffer(Overrun, Length)        before it has its full length
% signal_inside(Overlap, Section)
% for_any_kind(Overlap)                  its entries name neither a kind nor a route

#defined overlap/4. #defined stated_length/2. #defined option/2. #defined overrun/2. #defined claims/2.
#defined reaches_into/3. #defined ends_at_buffer/2. #defined for_any_kind/1.

% ---- Length

% No overlap can go on past a buffer.
cut_short(Overlap, Length) :-
    overlap(Overlap, _, _, Due), stated_length(Overlap, Length), Length < Due,
    fits(Overrun, Length) : overrun(Overlap, Overrun).
fits(Overrun, Length) :-
    overrun(Overlap, Overrun), stated_length(Overlap, Length), ends_at_buffer(Overrun, Room), Room <= Length.

too_short(Overlap, Length) :-
    overlap(Overlap, _, _, Due), stated_length(Overlap, Length), Length < Due, not cut_short(Overlap, Length).
no_overlap(Overlap) :-
    overrun(Overlap, Overrun), not ends_at_buffer(Overrun, 0), not option(Overlap, _), not too_short(Overlap, _).

% ---- Locks

% A train that slides on takes whichever leg of a facing point is set.
turned_away(Option, Overrun) :-
    option(Overlap, Option), overrun(Overlap, Overrun), passes(Overrun, Point, Leg, facing),
    opposite(Leg, Other), firm(Option, Point, Other).
may_take(Option, Overrun) :- option(Overlap, Option), overrun(Overlap, Overrun), not turned_away(Option, Overrun).

% An element lies on an option's way for certain only if every overrun that is left passes it so.
certain(Option, Element, Position, Sense) :-
    may_take(Option, Overrun), passes(Overrun, Element, Position, Sense),
    passes(Other, Element, Position, Sense) : may_take(Option, Other).

to_be_locked(Option, Derailer, off) :- certain(Option, Derailer, off, derailer).
to_be_locked(Option, Point, Leg) :-
    certain(Option, Point, Leg, trailing), setting("overlap.lock_trailing", yes),
    opposite(Leg, Other), not certain(Option, Point, Other, _), not clamped(Point, _, _), not closed_point(Point, _).

unlocked_in_overlap(Option, Element, Position) :-
    to_be_locked(Option, Element, Position), not firm(Option, Element, Position),
    option(Overlap, Option), overlap(Overlap, _, Type, _), Type != distance,
    not unstated(Overlap, Topic) : implied_by_path(Sense, Topic), certain(Option, Element, Position, Sense).

% ---- Sections

of_train(Overlap, Option, Overrun) :- overlap(Overlap, train, _, _), option(Overlap, Option), may_take(Option, Overrun).

to_be_free(Option, Section) :-
    of_train(Overlap, Option, Overrun), reaches_into(Overrun, Section, 1), setting("overlap.clear", first),
    not signal_inside(Overlap, Section).
to_be_free(Option, Section) :-
    of_train(Overlap, Option, Overrun), reaches_into(Overrun, Section, _), setting("overlap.clear", all),
    not signal_inside(Overlap, Section).
unwatched(Option, Section) :- to_be_free(Option, Section), not clear(Option, Section), not claims(Option, Section).

unclaimed_first(Option, Section) :-
    of_train(Overlap, Option, Overrun), reaches_into(Overrun, Section, 1), setting("overlap.keep_first_claim", yes),
    not signal_inside(Overlap, Section), not claims(Option, Section).

% ---- What nothing asks for

stray(Option, Section) :-
    claims(Option, Section), option(Overlap, Option), not reaches_into(Overrun, Section, _) : overrun(Overlap, Overrun).
stray(Option, Element) :-
    locks(Option, Element, _), option(Overlap, Option), not passes(Overrun, Element, _, _) : overrun(Overlap, Overrun).

% Metres alone cost nothing: an overlap often goes on to the next detector. It is too long if it takes more for that.
takes_more(Overlap, Length) :-
    overlap(Overlap, _, _, Due), stated_length(Overlap, Length), Length > Due,
    option(Overlap, Option), stray(Option, _).

% An entry for no kind in particular is as long as trains need it, so it is not held against a shunt.
sized_for_trains(Overlap) :- overlap(Overlap, shunt, _, _), for_any_kind(Overlap).
too_long(Overlap, Length) :- takes_more(Overlap, Length), not sized_for_trains(Overlap).

needless_entry(Option, Name) :-
    stray(Option, Name), option(Overlap, Option), overrun(Overlap, _), not takes_more(Overlap, _).

#show too_short/2. #show cut_short/2. #show too_long/2. #show no_overlap/1. #show unlocked_in_overlap/3.
#show unwatched/2. #show unclaimed_first/2. #show needless_entry/2.
