% How long each overlap is, and how it is to be held.
%
% destination(Signal, Kind), regime(Regime), usable_length(Signal, Length)
%= fall(Signal, Kind, Fall): The approach to {Signal:signal} {Fall:fall}.
%= ordered_length(Signal, Kind, Regime, Length, Source): {Source:statement}
% ordered_type, ordered_release, ordered_options: likewise
%
% overlap(Signal, Kind, Regime, Length, Type, Release, Limit)

regime(short; long).

% Lengths by the method

%@ steep_for_trains: The approach to {Signal} is steep for a train.
steep(Signal, train) :- fall(Signal, train, Fall), setting("overlap.train.max_fall", Most), Fall > Most.

%@ steep_for_shunts: The approach to {Signal} is steep for a shunt.
steep(Signal, shunt) :- fall(Signal, shunt, Fall), setting("overlap.shunt.max_fall", Most), Fall > Most.

%@ train_overlap: {Signal} needs a {Length:m} overlap: its approach is not steep.
due(Signal, train, short, Length) :-
    fall(Signal, train, _), not steep(Signal, train), setting("overlap.train.short", Length).

% A slope never shortens an overlap.
%@ steep_train_overlap: {Signal} needs a {Length:m} overlap: its approach is steep.
due(Signal, train, short, Length) :-
    steep(Signal, train), setting("overlap.train.steep", Steep), setting("overlap.train.short", Level),
    Length = #max { Steep; Level }.

%@ long_train_overlap: {Signal} needs a {Length:m} overlap in the long regime.
due(Signal, train, long, Length) :- destination(Signal, train), setting("overlap.train.long", Length).

shunt_settings(Signal, "overlap.shunt.level.usable", "overlap.shunt.level.roomy", "overlap.shunt.level.tight") :-
    fall(Signal, shunt, _), not steep(Signal, shunt).
shunt_settings(Signal, "overlap.shunt.steep.usable", "overlap.shunt.steep.roomy", "overlap.shunt.steep.tight") :-
    steep(Signal, shunt).

%@ roomy_shunt_overlap: A shunt to {Signal} needs a {Length:m} overlap: it has room to stop.
due(Signal, shunt, Regime, Length) :-
    regime(Regime), shunt_settings(Signal, Usable, Roomy, _),
    usable_length(Signal, Room), setting(Usable, Enough), Room >= Enough,
    setting(Roomy, Length).

%@ tight_shunt_overlap: A shunt to {Signal} needs a {Length:m} overlap: it has little room to stop.
due(Signal, shunt, Regime, Length) :-
    regime(Regime), shunt_settings(Signal, Usable, _, Tight),
    usable_length(Signal, Room), setting(Usable, Enough), Room < Enough,
    setting(Tight, Length).

% Statements

%@ ordered_overlap: {Signal} has a {Length:m} overlap by the rules.
asked(Signal, Kind, Regime, Length) :- destination(Signal, Kind), ordered_length(Signal, Kind, Regime, Length, _).

asked(Signal, Kind, Regime, Length) :- due(Signal, Kind, Regime, Length), not ordered_length(Signal, Kind, Regime, _, _).

%@ long_never_shorter: The long overlap of {Signal} is never shorter than the short one.
raised(Signal, train, long, Length) :- asked(Signal, train, short, Length), asked(Signal, train, long, Long), Long < Length.

length(Signal, Kind, Regime, Length) :- raised(Signal, Kind, Regime, Length).
length(Signal, Kind, Regime, Length) :- asked(Signal, Kind, Regime, Length), not raised(Signal, Kind, Regime, _).

% How it is held

default(type, short, Type) :- setting("overlap.type.short", Type).
default(type, long, Type) :- setting("overlap.type.long", Type).
default(release, Regime, Time) :- setting("overlap.release", Time), regime(Regime).
default(options, Regime, Limit) :- setting("overlap.max_options", Limit), regime(Regime).

ordered(Signal, Kind, Regime, type, Type) :- ordered_type(Signal, Kind, Regime, Type, _).
ordered(Signal, Kind, Regime, release, Time) :- ordered_release(Signal, Kind, Regime, Time, _).
ordered(Signal, Kind, Regime, options, Limit) :- ordered_options(Signal, Kind, Regime, Limit, _).

has(Signal, Kind, Regime, What, Value) :- ordered(Signal, Kind, Regime, What, Value).
has(Signal, Kind, Regime, What, Value) :-
    destination(Signal, Kind), default(What, Regime, Value), not ordered(Signal, Kind, Regime, What, _).

overlap(Signal, Kind, Regime, Length, Type, Release, Limit) :-
    length(Signal, Kind, Regime, Length),
    has(Signal, Kind, Regime, type, Type),
    has(Signal, Kind, Regime, release, Release),
    has(Signal, Kind, Regime, options, Limit).

#show overlap/7.
