% Where routes may start and end. The paths between are walked in Python.
%
%= role(Signal, Role): {Signal:signal} is a {Role} signal.
%= buffer(Node): {Node:node} is a buffer.
%= border(Node): {Node:node} is a border.
%= shunt_only(Track): Track {Track:track} is for shunting only.
%= extra_destination(Signal, Source): {Source:statement}
%
% may_start(Signal, Kind)
% may_end(Place, Kind, Choice)   of signals on the same metre, the lowest Choice is the destination
% may_also_end(Signal, Kind)
% avoids(Kind, Track)

%@ train_start: A train route may start at {Signal}.
may_start(Signal, train) :- role(Signal, main).

%@ shunt_start: A shunt route may start at {Signal}.
may_start(Signal, shunt) :- role(Signal, shunt).

%@ train_end: A train route ends at {Signal}.
may_end(Signal, train, 0) :- role(Signal, main).

%@ shunt_end: A shunt route ends at {Signal}.
may_end(Signal, shunt, 0) :- role(Signal, shunt).

% A main signal at stop holds a shunt too, if it really stands there.
%@ shunt_end_at_main: A shunt route ends at {Signal}.
may_end(Signal, shunt, 1) :- role(Signal, main), not role(Signal, shunt), not role(Signal, virtual).

%@ buffer_end: A {Kind} route ends at {Node}.
may_end(Node, Kind, 0) :- buffer(Node), kind(Kind).

%@ border_end: A train route ends at {Node}.
may_end(Node, train, 0) :- border(Node).

%@ shunt_border_end: A shunt route ends at {Node}.
may_end(Node, shunt, 0) :- border(Node), setting("routes.shunt_to_border", yes).

% Such a signal does not hold a train, so other train routes run on past it.
%@ extra_train_end: A train route may also end at {Signal}.
may_also_end(Signal, train) :- extra_destination(Signal, _).

%@ shunt_only_track: No train route runs on track {Track}.
avoids(train, Track) :- shunt_only(Track).

#show may_start/2.
#show may_end/3.
#show may_also_end/2.
#show avoids/2.
