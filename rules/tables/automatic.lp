% The routes that a signal may set again after each train.
%
% default(Route), straight(Route)    it is a train route that runs straight over all its points
% starts_at(Route, Post), ends_at(Route, Post), to_border(Route)
%
% automatic(Route)

plain(Route) :- default(Route), straight(Route).

continues(Route, Onward) :- plain(Route), ends_at(Route, Post), starts_at(Onward, Post), plain(Onward).

% A route into a dead end is no through route, and nor is one that only leads to such a route.
terminates(Route) :- plain(Route), not to_border(Route), terminates(Onward) : continues(Route, Onward).

%@ automatic_working: The default route runs straight through, and on to the open line.
automatic(Route) :- plain(Route), not terminates(Route).

#show automatic/1.
