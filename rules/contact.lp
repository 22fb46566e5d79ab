% Whether two movements, routes or overruns, can touch. This is geometry alone: sections play no part.
%
% near(Mover, Other)             the pairs to look at
% span(Mover, Track, Low, High)  the stretch of a track that a movement covers
%
% touches(Mover, Other), contact(Mover, Other, Place)

fouls(Mover, Node, Port) :- inside_mark(Mover, Node, Port, _).
fouls(Mover, Node, Entry) :- passes(Mover, Node, Entry, _).
fouls(Mover, Node, Exit) :- passes(Mover, Node, _, Exit).

%@ same_ground: {Mover:path} and {Other:path} run on the same metres of track {Track:track}.
contact(Mover, Other, Track) :-
    near(Mover, Other),
    span(Mover, Track, Low, High), span(Other, Track, OtherLow, OtherHigh),
    Low < OtherHigh, OtherLow < High.

%@ foul: {Mover:path} and {Other:path} foul each other at {Node:junction}.
contact(Mover, Other, Node) :-
    near(Mover, Other),
    fouls(Mover, Node, Port), beside(Port, OtherPort), fouls(Other, Node, OtherPort).

touches(Mover, Other) :- contact(Mover, Other, _).
