% What the rules in force ask of any table: where routes may run, and how long overlaps must be.
% The programs in this folder share no rule with the planner.
%
% signal(Signal, Role)                   Role is main, shunt or virtual
% line_end(Node, Sort)                   Sort is buffer or border
% shunt_only(Track)
% met_behind(Signal, What, Distance)     going back from a signal: opposing_signal, clearance_mark, toe or end
% falls(Signal, Kind, Fall)              the mean fall of the approach for that kind of movement

#defined signal/2. #defined line_end/2. #defined shunt_only/1. #defined met_behind/3. #defined falls/3.
#defined ordered_length/5. #defined ordered_type/5. #defined extra_destination/2.

regime(short; long).

% ---- Where routes run

may_start(train, Signal) :- signal(Signal, main).
may_start(shunt, Signal) :- signal(Signal, shunt).

may_end(train, Signal) :- signal(Signal, main).
may_end(shunt, Signal) :- signal(Signal, main), not signal(Signal, virtual).
may_end(shunt, Signal) :- signal(Signal, shunt).
may_end((train; shunt), Node) :- line_end(Node, buffer).
may_end(train, Node) :- line_end(Node, border).
may_end(shunt, Node) :- line_end(Node, border), setting("routes.shunt_to_border", yes).

% A train route may end at such a signal, or run on past it.
may_also_end(train, Signal) :- extra_destination(Signal, _).

closed_to(train, Track) :- shunt_only(Track).

% ---- Overlaps

bounded_at(Signal, Distance) :- met_behind(Signal, opposing_signal, Distance), Distance > 0.
bounded_at(Signal, Distance) :- met_behind(Signal, What, Distance), What != opposing_signal.
usable_length(Signal, Length) :- signal(Signal, _), Length = #min { Distance : bounded_at(Signal, Distance) }.

steep(Signal, train) :- falls(Signal, train, Fall), setting("overlap.train.max_fall", Most), Fall > Most.
steep(Signal, shunt) :- falls(Signal, shunt, Fall), setting("overlap.shunt.max_fall", Most), Fall > Most.

roomy(Signal) :-
    not steep(Signal, shunt), usable_length(Signal, Length),
    setting("overlap.shunt.level.usable", Least), Length >= Least.
roomy(Signal) :-
    steep(Signal, shunt), usable_length(Signal, Length), setting("overlap.shunt.steep.usable", Least), Length >= Least.

governed_by(Signal, train, short, "overlap.train.short") :- signal(Signal, _).
governed_by(Signal, train, short, "overlap.train.steep") :- steep(Signal, train).
governed_by(Signal, train, long, "overlap.train.long") :- signal(Signal, _).
governed_by(Signal, shunt, Regime, "overlap.shunt.level.roomy") :-
    regime(Regime), roomy(Signal), not steep(Signal, shunt).
governed_by(Signal, shunt, Regime, "overlap.shunt.steep.roomy") :- regime(Regime), roomy(Signal), steep(Signal, shunt).
governed_by(Signal, shunt, Regime, "overlap.shunt.level.tight") :-
    regime(Regime), signal(Signal, _), not roomy(Signal), not steep(Signal, shunt).
governed_by(Signal, shunt, Regime, "overlap.shunt.steep.tight") :-
    regime(Regime), not roomy(Signal), steep(Signal, shunt).

% A statement about the signal beats the settings. The long regime never has the shorter overlap.
at_least(Signal, Kind, Regime, Length) :- ordered_length(Signal, Kind, Regime, Length, _).
at_least(Signal, Kind, Regime, Length) :-
    governed_by(Signal, Kind, Regime, Name), setting(Name, Length), not ordered_length(Signal, Kind, Regime, _, _).
at_least(Signal, train, long, Length) :- at_least(Signal, train, short, Length).

due(Signal, Kind, Regime, Length) :-
    at_least(Signal, Kind, Regime, Length), Length >= Other : at_least(Signal, Kind, Regime, Other).

type_setting(short, "overlap.type.short"; long, "overlap.type.long").
due_type(Signal, Kind, Regime, Type) :- ordered_type(Signal, Kind, Regime, Type, _).
due_type(Signal, Kind, Regime, Type) :-
    due(Signal, Kind, Regime, _), type_setting(Regime, Name), setting(Name, Type),
    not ordered_type(Signal, Kind, Regime, _, _).

#show may_start/2. #show may_end/2. #show may_also_end/2. #show closed_to/2.
#show usable_length/2. #show due/4. #show due_type/4.
