% When a point may be thrown.
%
% point(Point), throw_time(Point, Time)          the latter only where the layout states one
% begins(Point, Section, Distance)               a detector so far from the toe leads into the section
% finds_point(Point, Leg, Other, OtherLeg), finds(Point, Leg, What, Guard)   from the flank search
% edge(Point, Leg, Other, OtherLeg)              track leads straight from one to the other
% next_to(Point, Leg, Derailer)                  no other junction lies between them
% halves(First, Second)                          of a slip or a three-way point
%
% run_up(Point, Reach, Section)
% traps(Point, Position, Other, OtherPosition)
% thrown_after(Element, Position, First, FirstPosition, Rule)

% Run-up

moves_for(Point, Time) :- throw_time(Point, Time).
moves_for(Point, Time) :- point(Point), not throw_time(Point, _), setting("points.throw_time", Time).

% Milliseconds times thousandths of a km/h, over 3,600, are millimetres. Both are rounded up to keep the product small.
reach(Point, ((Time + 99) / 100 * ((Speed + 99) / 100) * 25 + 8) / 9) :-
    moves_for(Point, Time), setting("shunting.speed", Speed).

%@ run_up: A vehicle in this section could reach the point while it moves.
run_up(Point, Reach, Section) :- reach(Point, Reach), begins(Point, Section, Distance), Distance < Reach.

% Intermediate locking

%@ intermediate_locking: With both points turned away, a vehicle on the crossover between them would be trapped.
traps(Point, Position, Other, Position) :-
    edge(Point, Leg, Other, Leg), Point < Other,
    finds_point(Point, Leg, Other, Leg), finds_point(Other, Leg, Point, Leg),
    other_leg(Leg, Position).

% Throw sequence

coupled(Point, Leg, Derailer) :- next_to(Point, Leg, Derailer), finds(Point, Leg, derailer, Derailer).

%@ derailer_first: The derailer comes off the rail before the point leads a vehicle towards it.
thrown_after(Point, Leg, Derailer, off, derailer_first) :- coupled(Point, Leg, Derailer).

%@ derailer_last: The derailer goes back on the rail once the point leads away from it.
thrown_after(Derailer, on, Point, Position, derailer_last) :- coupled(Point, Leg, Derailer), other_leg(Leg, Position).

%@ halves_in_turn: The two drives of one turnout move one after the other.
thrown_after(Second, any, First, any, halves_in_turn) :- halves(First, Second).

#show run_up/3.
#show traps/4.
#show thrown_after/5.
