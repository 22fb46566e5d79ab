% The signals that may not be the destination of another route while a route is set.
%
% arriving(Signal, Kind, Count)                  so many routes end there
% ends(Route, Signal, Kind)
% excluded(Route, Regime, Signal, Kind, Count)   so many of them can never stand with the route
%
% barred(Route, Regime, Signal, Kind)

%@ destination_excluded: No route to the signal can stand with this one.
barred(Route, Regime, Signal, Kind) :- excluded(Route, Regime, Signal, Kind, Count), arriving(Signal, Kind, Count).

%@ destination_taken: No other route to the route's own destination can stand with it.
barred(Route, Regime, Signal, Kind) :-
    ends(Route, Signal, Kind), excluded(Route, Regime, Signal, Kind, Count), arriving(Signal, Kind, Count + 1).

#show barred/4.
