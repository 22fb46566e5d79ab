% Orders the variants of a relation, or the compound routes between two ends: the best, then the best of the rest.
% With no troughs barred, this is the global method.
%
% variant(Contest, Path), route(Path, Kind), has_detour_part(Path)
% takes(Path, Index, Fork, Leg), returns(Path, Index, Point)   Index counts the points in travel order
% barred(Return, Fork, Leg, Kind)     Kind is shunt for a trough that only shunts can use
% preferred(Path, Source)
%
% breaks(Path, Return, Fork)
% rank(Path, Rank, Level)

precedence(-2, preferred; -1, level; 0, open_to_trains).

% Shunts inherit the exclusions of trains.
binds(train, train; train, shunt; shunt, shunt).

%@ breaks_exclusion: A path that takes the barred leg of a fork and later passes the return point is a detour.
breaks(Path, Return, Fork) :-
    takes(Path, Index, Fork, Leg),
    barred(Return, Fork, Leg, TroughKind),
    returns(Path, Later, Return), Index < Later,
    route(Path, Kind), binds(TroughKind, Kind).

broken(Path, Count) :- variant(_, Path), Count = #count { Return : breaks(Path, Return, _) }.

%@ level: The level is the number of return points at which a path breaks an exclusion.
cost(Path, level, Count) :- broken(Path, Count), not has_detour_part(Path).
cost(Path, level, Level) :- broken(Path, Count), has_detour_part(Path), Level = #max { 1; Count }.

%@ preferred_route: The rules prefer this variant.
cost(Path, preferred, 0) :- variant(_, Path), preferred(Path, _).
cost(Path, preferred, 1) :- variant(_, Path), not preferred(Path, _).

entrant(0, Contest, Path) :- variant(Contest, Path).
scored(0, Path) :- variant(_, Path).

#show rank/3.
#show breaks/3.
#show decided/5.

#program next(round).

entrant(round + 1, Contest, Path) :- waits(round, Contest, Path).

#program pick(round).

waits(round, Contest, Path) :- entrant(round, Contest, Path), not winner(round, Contest, Path).

#program report.

% A preferred route is the default, whatever it breaks. Only the best of a contest can be a default.
rank(Path, 0, 0) :- winner(0, _, Path), preferred(Path, _).
rank(Path, 0, Level) :- winner(0, _, Path), not preferred(Path, _), cost(Path, level, Level).
rank(Path, Rank, Level) :- winner(Rank, _, Path), Rank > 0, cost(Path, level, Cost), Level = #max { 1; Cost }.
