% Which sections a route uses.
%
%= passes(Route, Node, Entry, Exit): {Route:path} passes {Node:junction}, from {Entry} to {Exit}.
%= runs_in(Route, Section): {Route:route} runs in {Section:section}.
%= inside_mark(Route, Node, Port, Depth): {Route:path} lies {Depth:m} inside the clearance mark of {Node:junction}.
%= signal_inside(Route, Section, Length): A signal of {Route:route} stands inside {Section:section}; it runs {Length:m} there.
%
% uses(Route, Section), left_out(Route, Section)

% Signals and detectors rarely stand on the same metre: the few metres between them are a stub.
stub(Route, Section) :-
    signal_inside(Route, Section, Length),
    setting("routes.section_tolerance", Tolerance),
    Length <= Tolerance,
    not passes(Route, Node, _, _) : section_of(Node, Section);
    not inside_mark(Route, Node, _, _) : section_of(Node, Section).

has_proper_section(Route) :- stub(Route, _), runs_in(Route, Section), not stub(Route, Section).

%@ section_left_out: {Route:route} leaves out {Section}: its signal stands just inside.
left_out(Route, Section) :- stub(Route, Section), has_proper_section(Route).

%@ section_on_the_way: {Route:route} uses {Section}.
uses(Route, Section) :- runs_in(Route, Section), not left_out(Route, Section).

%@ section_fouled: {Route:route} uses {Section}, since it fouls {Node:junction}.
uses(Route, Section) :- inside_mark(Route, Node, _, _), section_of(Node, Section).

#show uses/2.
#show left_out/2.
