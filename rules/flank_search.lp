% What a search for flank protection meets, outward from a port. It is made once per port, for all routes.
% The search is known by its origin, (From, Side); it is now on the track outside (Node, Port).
%
% origin(From, Side)
%= link(Node, Port, Next, NextPort, Length, Track): Track {Track:track} leads from {Node}.{Port} to {Next}.{NextPort}.
%= towards(Node, Port, What, Guard, Distance): The {What} {Guard:guard} faces {Node}, {Distance:m} from it.
% lies(Node, Port, Section, Distance)      the section begins so far from the port
% stands_in(Guard, Node, Port, Section, Length)   the search crosses so much of the guard's own section
% leads_up(Guard, Node, Port, Section)     the section from which a vehicle comes up to the guard
% guard_inside_mark(Guard, From, Side)
%
% finds(From, Side, What, Guard)           a signal or a derailer
% finds_point(From, Side, Point, Leg)      Leg is the one by which the search arrives
% finds_nothing(From, Side, Node)
% crosses(From, Side, Section)             the section must be clear

through(tip, left; tip, right; a1, b1; b1, a1; a2, b2; b2, a2; a, b; b, a).

% Distance is counted only under a limit. Without one, a search that comes round meets itself and ends.
counted(1) :- setting("flank.search_limit", Limit), Limit != none.
counted(0) :- setting("flank.search_limit", none).

% The search

% A driver sees nothing of a virtual signal, so it stops nobody.
facing(Node, Port, signal, Signal, Distance) :-
    towards(Node, Port, signal, Signal, Distance), role(Signal, (main; shunt)), not role(Signal, virtual).
facing(Node, Port, derailer, Derailer, Distance) :- towards(Node, Port, derailer, Derailer, Distance).

% Numbers sort before `none`, so with no limit every distance is within it.
explores(From, Side, From, Side, 0) :- origin(From, Side).

nearest_guard(Node, Port, Distance) :-
    facing(Node, Port, _, _, Distance),
    Distance <= Other : facing(Node, Port, _, _, Other).

arrives(From, Side, Next, NextPort, Gone + Length * Count) :-
    explores(From, Side, Node, Port, Gone),
    not nearest_guard(Node, Port, _),
    link(Node, Port, Next, NextPort, Length, _),
    counted(Count),
    setting("flank.search_limit", Limit),
    Gone + Length * Count <= Limit.

% A point met at its tip, a crossing and a joint stop nothing.
%@ search_on: {Node} offers no protection, so the search goes on from {Node}.{Port}.
explores(From, Side, Node, Port, Gone) :- arrives(From, Side, Node, Entry, Gone), through(Entry, Port).

% What it finds

guarded(From, Side, Node, Port, Gone, Distance) :-
    explores(From, Side, Node, Port, Gone),
    nearest_guard(Node, Port, Distance),
    setting("flank.search_limit", Limit),
    Gone + Distance <= Limit.

%@ guard_met: The search from {From}.{Side} meets {What} {Guard} first.
finds(From, Side, What, Guard) :- guarded(From, Side, Node, Port, _, Distance), facing(Node, Port, What, Guard, Distance).

%@ point_met: The search from {From}.{Side} meets point {Point} at its {Leg} leg.
finds_point(From, Side, Point, Leg) :- arrives(From, Side, Point, Leg, _), other_leg(Leg, _).

%@ border_met: The search from {From}.{Side} reaches border {Node} and has found no protection.
finds_nothing(From, Side, Node) :- arrives(From, Side, Node, end, _), border(Node).

%@ search_limit: The search from {From}.{Side} reaches its limit beyond {Node} and has found no protection.
finds_nothing(From, Side, Node) :-
    explores(From, Side, Node, Port, Gone),
    not guarded(From, Side, Node, Port, Gone, _),
    link(Node, Port, _, _, Length, _),
    setting("flank.search_limit", Limit),
    Gone + Length > Limit.

% Sections that must be clear

reaches_section(From, Side, Node, Port, Section) :-
    explores(From, Side, Node, Port, Gone),
    lies(Node, Port, Section, Begin),
    setting("flank.search_limit", Limit),
    Gone + Begin < Limit,
    Begin < Distance : nearest_guard(Node, Port, Distance).

% A vehicle on the protecting point is on its way elsewhere, unless the search also branches in that section.
branches_in(From, Side, Section) :- arrives(From, Side, Point, tip, _), section_of(Point, Section).

turned_away(From, Side, Section) :-
    finds_point(From, Side, Point, _),
    section_of(Point, Section),
    not branches_in(From, Side, Section).

tolerated(From, Side, Node, Port, Section) :-
    finds(From, Side, signal, Signal),
    stands_in(Signal, Node, Port, Section, Length),
    setting("flank.signal_tolerance", Tolerance),
    Length <= Tolerance,
    not guard_inside_mark(Signal, From, Side).

%@ section_crossed: The search from {From}.{Side} crosses {Section}.
crosses(From, Side, Section) :-
    reaches_section(From, Side, Node, Port, Section),
    not turned_away(From, Side, Section),
    not tolerated(From, Side, Node, Port, Section).

%@ guard_inside_mark: {Guard} stands inside the clearance mark of {From}, so a vehicle that waits in {Section} can foul.
crosses(From, Side, Section) :-
    finds(From, Side, _, Guard),
    guard_inside_mark(Guard, From, Side),
    guarded(From, Side, Node, Port, _, _),
    leads_up(Guard, Node, Port, Section).

#show finds/4.
#show finds_point/4.
#show finds_nothing/3.
#show crosses/3.
