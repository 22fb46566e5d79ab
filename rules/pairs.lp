% What a route locks, and what else the files on pairs of routes share.
%
%= runs_over(Route, Point, Leg): Point {Point:node} lies on the way of {Route:route}.
%= meets_derailer(Route, Derailer): Derailer {Derailer:derailer} lies on the way of {Route:path}.
% own(Route)                     a pair is decided once: with the lower-numbered route, where that is own
% starts_at(Route, Post), ends_at(Route, Post)   signals of one direction on one metre share a post
% arrives_in(Route, Section)     the section holds the destination signal, or a vehicle that stands there fouls it
% heading(Route, Section, Track, Direction)      given for sections that allow opposing shunts
%= opposing_shunts(Section, Source): {Source:statement}
%
% locks(Route, Element, Position)
% exempt(Route, Other, Section)  the two may both use it

%@ point_on_the_way: {Route:route} locks point {Point} {Leg}, to run over it.
locks(Route, Point, Leg) :- runs_over(Route, Point, Leg).

%@ derailer_on_the_way: {Route:route} locks derailer {Derailer} off the rail.
locks(Route, Derailer, off) :- meets_derailer(Route, Derailer).

locks(Route, Element, Position) :- flank_lock(Route, Element, Position).

%@ onward: {Other:route} starts where {Route:route} ends.
onward(Route, Other) :- ends_at(Route, Post), starts_at(Other, Post).

chained(Route, Other) :- onward(Route, Other).
chained(Other, Route) :- onward(Route, Other).

%@ onward_section: Both use {Section}, but it holds their common signal.
exempt(Route, Other, Section) :- onward(Route, Other), arrives_in(Route, Section), uses(Other, Section).

exempt(Other, Route, Section) :- exempt(Route, Other, Section).

%@ opposing_shunts: Both use {Section}, but opposing shunts are allowed there.
exempt(Route, Other, Section) :-
    opposing_shunts(Section, _),
    heading(Route, Section, Track, Direction), route(Route, shunt),
    heading(Other, Section, Track, -Direction), route(Other, shunt).
