% Which roads are closed for a movement, and from where.
%
% crosses(Mover, Crossing, Speed)        a route or an overlap option; the line speed at the road
% route(Route, Kind)
% before(Route, Crossing, Section, Distance)   the section ends so far before the road, on the route or behind its signal
%
% closes(Mover, Crossing), strike_in(Route, Crossing, Distance), strike_in_section(Route, Crossing, Section)

%@ crossing_closed: A road on the way of a route, or of a train that overruns, is closed.
closes(Mover, Crossing) :- crosses(Mover, Crossing, _).

speed(Route, Crossing, Speed) :- route(Route, train), crosses(Route, Crossing, Speed).
speed(Route, Crossing, Speed) :- route(Route, shunt), crosses(Route, Crossing, _), setting("shunting.speed", Speed).

% Milliseconds times thousandths of a km/h, over 3,600, are millimetres. Both are rounded up to keep the product small.
%@ strike_in: The road must have its whole warning before a movement at full speed arrives.
strike_in(Route, Crossing, ((Time + 99) / 100 * ((Speed + 99) / 100) * 25 + 8) / 9) :-
    speed(Route, Crossing, Speed), setting("level_crossing.warning_time", Time).

strike_in_section(Route, Crossing, Section) :-
    strike_in(Route, Crossing, Reach), before(Route, Crossing, Section, Distance), Distance < Reach.

#show closes/2.
#show strike_in/3.
#show strike_in_section/3.
