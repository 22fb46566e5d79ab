% Judges each row against the path that it stands for.
%
% passes(Route, Element, Position, Sense)   it lies on the path; Sense is facing, trailing or derailer
% runs_in(Route, Section, Length)
% crosses_node_in(Route, Section)           it passes a point or a crossing there
% fouls(Route, Section)                     it lies inside the clearance mark of a node of that section
% signal_inside(Route, Section)             its start or destination signal stands inside the section
% lists(Route, Section), holds(Route, Signal), starts(Route, Signal)
% unstated(Route, Topic)                    the table's format does not carry this
% beyond(Route, Element)                    the table has no overlaps, and an overrun of the route would reach this

#defined passes/4. #defined runs_in/3. #defined crosses_node_in/2. #defined fouls/2. #defined signal_inside/2.
#defined lists/2. #defined holds/2. #defined starts/2. #defined unstated/2. #defined beyond/2.
#defined default/2.

% ---- Points and derailers

implied_by_path(trailing, "trailing points"; derailer, "derailers").
implied_lock(Route, Element, Position) :-
    route(Route, _), passes(Route, Element, Position, Sense), implied_by_path(Sense, Topic), unstated(Route, Topic).

wrongly_locked(Route, Element, Position) :-
    route(Route, _), passes(Route, Element, Position, _), opposite(Position, Other), firm(Route, Element, Other),
    not firm(Route, Element, Position).

unlocked(Route, Element, Position) :-
    route(Route, _), passes(Route, Element, Position, _),
    not firm(Route, Element, _), not implied_lock(Route, Element, Position).

% ---- Sections

% Signals and detectors rarely stand on the same metre. The stub between them may be left out.
beside_signal(Route, Section, Length) :-
    signal_inside(Route, Section), runs_in(Route, Section, Length), not crosses_node_in(Route, Section),
    not fouls(Route, Section), runs_in(Route, Other, _), Other != Section.
stub(Route, Section) :-
    beside_signal(Route, Section, Length), setting("routes.section_tolerance", Most), Length <= Most.

on_the_way(Route, Section) :- runs_in(Route, Section, _).
on_the_way(Route, Section) :- fouls(Route, Section).

implied_section(Route, Section) :- unstated(Route, "sections"), on_the_way(Route, Section), not stub(Route, Section).
uses(Route, Section) :- lists(Route, Section).
uses(Route, Section) :- implied_section(Route, Section).

left_out(Route, Section) :-
    stub(Route, Section), not uses(Route, Section), uses(Route, Other), runs_in(Route, Other, _).
missing_section(Route, Section) :-
    on_the_way(Route, Section), not uses(Route, Section), not left_out(Route, Section), not unstated(Route, "sections").

% Not a verdict, but a hint: another railway may allow a stub twice as long.
long_stub(Route, Section, Length) :-
    missing_section(Route, Section), beside_signal(Route, Section, Length),
    setting("routes.section_tolerance", Most), Length <= 2 * Most.

% A table without overlaps may list their sections with the route's. Some list those of the flank there too.
needless_section(Route, Section) :-
    lists(Route, Section), not on_the_way(Route, Section), not beyond(Route, Section), not in_flank(Route, Section).

% ---- A row against itself

self_excluding(Route, Element) :- route(Route, _), asks_for(Route, Element, left), asks_for(Route, Element, right).
self_excluding(Route, Element) :- route(Route, _), asks_for(Route, Element, on), asks_for(Route, Element, off).
self_excluding(Route, Signal) :- starts(Route, Signal), holds(Route, Signal).

% default(Route, Relation)
second_default(Route, Other) :- default(Route, Relation), default(Other, Relation), Other < Route.

#show implied_lock/3. #show implied_section/2. #show left_out/2.
#show wrongly_locked/3. #show unlocked/3. #show missing_section/2. #show needless_section/2.
#show self_excluding/2. #show second_default/2. #show long_stub/3.
