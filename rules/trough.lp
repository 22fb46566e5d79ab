% The stepwise method: decides the troughs of an area, the inner ones first.
%
% A toe is a point with a direction of travel. Round N looks at the toes that are at most N edges apart by their
% longest path. All that such a pair encloses is decided by then, so this equals taking the return points in travel
% order with their forks nearest first, but decides many troughs in each round.
%
% edge(Edge, From, To), apart(Round, From, To)
% leaves_by(Edge, Point, Leg), returns_by(Edge, Point)
% preferred_leg(Fork, Return, Leg, Source)
% @measures, @traffic and @shunt_only measure a list of edges.
%
% default(From, To, First, Last, Edges)   the one path that breaks no exclusion, with its first and last edge
% trough(Return, Fork, Barred, Criterion, Winner, Loser, Cost, LoserCost)

precedence(-1, open_to_trains; 0, preferred).
give_reasons.

#program branches(round).

% A path breaks no earlier exclusion if it is the default without its first edge, and without its last.
branch(round, From, To, Edge, Edge, (Edge, ())) :- apart(round, From, To), edge(Edge, From, To).

branch(round, From, To, First, Last, (First, Rest)) :-
    apart(round, From, To),
    edge(First, From, Second), default(Second, To, _, Last, Rest),
    edge(Last, Previous, To), default(From, Previous, First, _, _).

%@ trough: Two branches part at a fork and meet at a return point.
entrant(round, (From, To), Edges) :-
    branch(round, From, To, First, Last, Edges),
    branch(round, From, To, OtherFirst, OtherLast, _),
    First != OtherFirst,
    Last != OtherLast.

scored(round, Edges) :- entrant(round, _, Edges).

measured(Edges, Measure, Value) :- scored(round, Edges), (Measure, Value) = @measures(Edges).
in_common(Edges, Class, Routes, Metres) :- scored(round, Edges), (Class, Routes, Metres) = @traffic(Edges).
for_shunts_only(Edges) :- scored(round, Edges), @shunt_only(Edges) = 1.

course(Edges, Fork, Leg, Return) :-
    scored(round, Edges),
    branch(round, _, _, First, Last, Edges),
    leaves_by(First, Fork, Leg), returns_by(Last, Return).

%@ preferred_leg: The rules prefer one leg of the fork.
cost(Edges, preferred, 0) :- scored(round, Edges), course(Edges, Fork, Leg, Return), preferred_leg(Fork, Return, Leg, _).
cost(Edges, preferred, 1) :- scored(round, Edges), course(Edges, Fork, Leg, Return), not preferred_leg(Fork, Return, Leg, _).

#program settle(round).

default(From, To, First, Last, Edges) :- branch(round, From, To, First, Last, Edges), not compared(round, _, Edges).

trough(Return, Fork, Leg, Criterion, Winner, Loser, Cost, LoserCost) :-
    compared(round, Winner, Loser),
    decided(Winner, Loser, Criterion, Cost, LoserCost),
    course(Loser, Fork, Leg, Return).

#program base.

#show.

#program report.

#show trough(Return, Fork, Leg, Criterion, @text(Winner), @text(Loser), Cost, LoserCost) :
    trough(Return, Fork, Leg, Criterion, Winner, Loser, Cost, LoserCost).
