% Faults of a layout that holds together, but that no engineer should build as it stands.
%
% nearest_detector(Signal, Distance)     given if there is one on the signal's plain line
% detector_inside_mark(Track, Node, Depth)
% protects(Guard, Node, Port), guard_depth(Guard, Node, Port, Depth)
% in_part(Track, Part)                   parts of the layout are not joined to each other
% stands_on(Signal, Track), in_use(Signal), run_on(Track), leads_in(Track)
%
% fault(Severity, Check, Element, Other, Length)

governs(Signal) :- role(Signal, (main; shunt)).

% Without a detector the interlocking cannot tell when a train has passed the signal.
detected(Signal) :-
    nearest_detector(Signal, Distance), setting("routes.section_tolerance", Tolerance), Distance <= Tolerance.

%@ no_detector: A signal has no detector near it.
fault(inconsistent, "no-detector", Signal, "", Tolerance) :-
    governs(Signal), not role(Signal, virtual), not detected(Signal), setting("routes.section_tolerance", Tolerance).

% A vehicle beyond such a detector fouls the other leg while the point's section shows clear.
%@ detector_inside_clearance: A detector lies inside a clearance mark.
fault(unsafe, "detector-inside-clearance", Node, Track, Depth) :- detector_inside_mark(Track, Node, Depth).

%@ protection_inside_clearance: A vehicle that stops at this signal or derailer already fouls what it is to protect.
fault(unsafe, "protection-inside-clearance", Guard, Node, Depth) :-
    protects(Guard, Node, Port), guard_depth(Guard, Node, Port, Depth).

signalled(Part) :- governs(Signal), stands_on(Signal, Track), in_part(Track, Part).

%@ cut_off: No signal leads to this part of the layout.
fault(inconsistent, "unreachable", Track, "", 0) :- in_part(Track, Part), not signalled(Part).

% The track from a border or a buffer up to the first signal is on no route, but trains come by it.
%@ no_route_on_track: No route runs on this track.
fault(note, "unreachable", Track, "", 0) :- in_part(Track, Part), signalled(Part), not run_on(Track), not leads_in(Track).

%@ no_route_from_signal: No route starts or ends at this signal.
fault(note, "no-route", Signal, "", 0) :- governs(Signal), not in_use(Signal).

#show fault/5.
