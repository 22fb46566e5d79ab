% Picks the best of several paths. Troughs, routes and compound routes all hold such contests, one round at a time.
%
% measured(Path, Measure, Value)   lowest_speed, running_time, straight_run, and turns: a digit per fork, 0 for right
% in_common(Path, Class, Routes, Metres)   the straight, curved and shunt routes that use one of its sections
% for_shunts_only(Path)
% precedence(Place, Criterion)     what comes before the criteria of the settings, up to Place 0
% scored(Round, Path), entrant(Round, Contest, Path), compared(Round, Path, Other)
%
% cost(Path, Criterion, Cost)      lower is better
% winner(Round, Contest, Path), decided(Path, Other, Criterion, Cost, OtherCost)

place(Place, Criterion) :- precedence(Place, Criterion).
place(Place, Criterion) :- setting("ranking.criteria", Place, Criterion).

% Two paths always differ at some fork, so this breaks every tie that is left.
place(Last + 1, right_hand) :- Last = #count { Criterion : setting("ranking.criteria", _, Criterion) }.

first_place(First) :- First = #min { Place : place(Place, _) }.
last_place(Last) :- Last = #max { Place : place(Place, _) }.

timed_place(Place) :- place(Place, running_time).
timed_place(Last) :- last_place(Last), not place(_, running_time).

tolerance(running_time, Tolerance) :- setting("ranking.time_tolerance", Tolerance).

weight(curved, 10).
weight(straight, Weight) :- setting("ranking.weight.straight", Weight).
weight(shunt, Weight) :- setting("ranking.weight.shunt", Weight).

#program score(round).

%@ open_to_trains: A path that trains can use beats one for shunts only.
cost(Path, open_to_trains, 0) :- scored(round, Path), not for_shunts_only(Path).
cost(Path, open_to_trains, 1) :- scored(round, Path), for_shunts_only(Path).

%@ min_speed: The higher lowest speed wins.
cost(Path, min_speed, -Speed) :- scored(round, Path), measured(Path, lowest_speed, Speed), not for_shunts_only(Path).

%@ running_time: The shorter running time wins.
cost(Path, running_time, Time) :- scored(round, Path), measured(Path, running_time, Time), not for_shunts_only(Path).

% Shunts run slowly everywhere.
cost(Path, (min_speed; running_time), 0) :- scored(round, Path), for_shunts_only(Path).

%@ excluded_routes: The path that stands in the way of fewer routes wins.
cost(Path, excluded_routes, Sum) :-
    scored(round, Path),
    Sum = #sum {
        Routes * Weight, Class : in_common(Path, Class, Routes, _), weight(Class, Weight), setting("ranking.weight.by_length", no);
        Metres * Weight, Class : in_common(Path, Class, _, Metres), weight(Class, Weight), setting("ranking.weight.by_length", yes)
    }.

%@ straight_first: The path that arrives straighter wins.
cost(Path, straight_first, -Run) :- scored(round, Path), measured(Path, straight_run, Run).

%@ right_hand: The path that keeps right at the first fork wins.
cost(Path, right_hand, Turns) :- scored(round, Path), measured(Path, turns, Turns).

% A key holds the costs up to a place, nested so that keys compare criterion by criterion. The time is left out:
% it has a tolerance, and is applied between the keys before and after it.
key(Path, First - 1, ()) :- scored(round, Path), first_place(First).
key(Path, Place, Key) :- scored(round, Path), key(Path, Place - 1, Key), place(Place, running_time).
key(Path, Place, (Key, Cost)) :-
    scored(round, Path),
    key(Path, Place - 1, Key),
    place(Place, Criterion), Criterion != running_time,
    cost(Path, Criterion, Cost).

early_key(Path, Key) :- scored(round, Path), timed_place(Place), key(Path, Place, Key).
full_key(Path, Key) :- scored(round, Path), last_place(Place), key(Path, Place, Key).

#program pick(round).

contest(round, Contest) :- entrant(round, Contest, _).

leading(round, Contest, Path) :-
    contest(round, Contest),
    Best = #min { Key : entrant(round, Contest, Other), early_key(Other, Key) },
    entrant(round, Contest, Path),
    early_key(Path, Best).

too_slow(round, Path) :-
    contest(round, Contest),
    place(_, running_time), tolerance(running_time, Tolerance),
    Fastest = #min { Least : leading(round, Contest, Other), cost(Other, running_time, Least) },
    leading(round, Contest, Path), cost(Path, running_time, Time),
    Time > Fastest + Tolerance.

winner(round, Contest, Path) :-
    contest(round, Contest),
    Best = #min { Key : leading(round, Contest, Other), not too_slow(round, Other), full_key(Other, Key) },
    leading(round, Contest, Path), not too_slow(round, Path),
    full_key(Path, Best).

% Why a path lost

compared(round, Path, Other) :-
    winner(round, Contest, Path), entrant(round, Contest, Other), Other != Path, give_reasons.

better_at(round, Path, Other, Place) :-
    compared(round, Path, Other),
    place(Place, Criterion), Criterion != running_time,
    cost(Path, Criterion, Cost), cost(Other, Criterion, OtherCost),
    Cost < OtherCost.

better_at(round, Path, Other, Place) :- compared(round, Path, Other), too_slow(round, Other), place(Place, running_time).

decided(Path, Other, Criterion, Cost, OtherCost) :-
    compared(round, Path, Other),
    First = #min { Place : better_at(round, Path, Other, Place) },
    place(First, Criterion),
    cost(Path, Criterion, Cost), cost(Other, Criterion, OtherCost).
