% What the start signal of a train route shows.
%
% own(Route), speed(Route, Speed), line_speed(Route, Speed)   the latter is that of the track at its start signal
% starts_at(Route, Post), ends_at(Route, Post)
%
% shows(Route, Aspect)           `line`, or a reduced speed
% announces(Route, Aspect)       `stop`, or what the destination signal shows for an onward route

%@ line_speed_aspect: Nothing on the route is slower than the line.
shows(Route, line) :- speed(Route, Speed), line_speed(Route, Line), Speed >= Line.

restricted(Route, Speed) :- speed(Route, Speed), line_speed(Route, Line), Speed < Line.

can_show(Route, Step) :- restricted(Route, Speed), setting("aspects.speeds", _, Step), Step <= Speed.

%@ reduced_aspect: The signal shows the highest of its speeds that the route allows.
shows(Route, Step) :- can_show(Route, Step), Step >= Other : can_show(Route, Other).

% No aspect is slow enough, so the speed has to be posted.
%@ posted_speed: The route is slower than every aspect.
shows(Route, Speed) :- restricted(Route, Speed), not can_show(Route, _).

%@ next_at_stop: The destination signal may be at stop.
announces(Route, stop) :- own(Route), ends_at(Route, _).

%@ next_aspect: The destination signal may be clear for an onward route.
announces(Route, Aspect) :- own(Route), ends_at(Route, Post), starts_at(Onward, Post), shows(Onward, Aspect).

#show shows/2.
#show announces/2.
