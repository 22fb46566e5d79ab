% The ways that the user's statements take away. A way is a route, or an edge between two points.
%
% on_track(Way, Track), uses(Way, Section), runs_over(Way, Point, Leg), ends(Way, Signal), route(Way, Kind)
%= forbidden(Route, Source): {Source:statement}
%= no_destination(Signal, Kind, Source): {Source:statement}
%= closed_track(Track, Source): {Source:statement}
%= closed_section(Section, Source): {Source:statement}
%= closed_point(Point, Source): {Source:statement}
%= clamped(Point, Leg, Source): {Source:statement}
%
% impassable(Way, Source)   it is not there to be used, so it counts for nothing
% dropped(Way, Source)

%@ closed_track: {Way:route} would run on track {Track}, which is closed.
impassable(Way, Source) :- closed_track(Track, Source), on_track(Way, Track).

%@ closed_section: {Way:route} would use {Section}, which is closed.
impassable(Way, Source) :- closed_section(Section, Source), uses(Way, Section).

%@ closed_point: {Way:route} would run over point {Point}, which is out of use.
impassable(Way, Source) :- closed_point(Point, Source), runs_over(Way, Point, _).

%@ clamped_point: {Way:route} would need point {Point} {Leg}, but it is clamped {Clamped}.
impassable(Way, Source) :- clamped(Point, Clamped, Source), other_leg(Clamped, Leg), runs_over(Way, Point, Leg).

dropped(Way, Source) :- impassable(Way, Source).

%@ forbidden: {Route:route} is forbidden.
dropped(Route, Source) :- forbidden(Route, Source).

% The signal still stops the movement, so the route is dropped and not carried on past it.
%@ no_destination: {Route:route} would end at {Signal}, which is no destination for {Kind} routes.
dropped(Route, Source) :- no_destination(Signal, Kind, Source), ends(Route, Signal), route(Route, Kind).

#show impassable/2.
#show dropped/2.
