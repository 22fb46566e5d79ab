% The track behind a start signal on which a train may already rely on its aspect.
%
% may_start(Signal, Kind), behind(Signal, Section, Distance)   the section begins so far behind the signal
% line_speed(Signal, Speed)
%
% approach(Signal, Kind, Length, Delay), approach_section(Signal, Kind, Section)

%@ train_approach: A train within braking and sighting distance may no longer be able to stop.
looks_back(Signal, train, Braking + Sighting) :-
    may_start(Signal, train), setting("braking_distance", Braking), setting("approach.sighting_distance", Sighting).

%@ shunt_approach: A shunt runs on sight, so only its approach counts.
looks_back(Signal, shunt, Length) :- may_start(Signal, shunt), setting("overlap.shunt.approach", Length).

approach_section(Signal, Kind, Section) :- looks_back(Signal, Kind, Length), behind(Signal, Section, Distance), Distance < Length.

speed(Signal, train, Speed) :- line_speed(Signal, Speed).
speed(Signal, shunt, Speed) :- line_speed(Signal, _), setting("shunting.speed", Speed).

% A movement that brakes evenly over the whole approach runs at half its speed. In seconds, rounded up.
stopping_time(Signal, Kind, (Length / 1000 * 7200 + Speed - 1) / Speed) :-
    looks_back(Signal, Kind, Length), speed(Signal, Kind, Speed), Speed > 0.

%@ release_delay: An emergency release waits until an approaching movement has stopped or passed the signal.
approach(Signal, Kind, Length, Delay) :-
    looks_back(Signal, Kind, Length), setting("approach.release_delay", Least),
    Delay = #max { Least; Time * 1000 : stopping_time(Signal, Kind, Time) }.

#show approach/4.
#show approach_section/3.
