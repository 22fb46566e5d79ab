% How much track behind a signal can hold vehicles.
%
% behind(Signal, What, Name, Distance)   an opposing_signal, a clearance_mark, a toe or the end of the line
%= behind(Signal, What, Name, Distance): The {What:words} of {Name} is {Distance:m} behind {Signal:signal}.

% Signals that stand back to back on one metre do not bound each other's track.
bounds(Signal, Distance) :- behind(Signal, opposing_signal, _, Distance), Distance > 0.
bounds(Signal, Distance) :- behind(Signal, What, _, Distance), What != opposing_signal.

%@ usable_length: The usable length behind {Signal} is {Length:m}.
usable_length(Signal, Length) :-
    bounds(Signal, Length),
    Length <= Distance : bounds(Signal, Distance).

#show usable_length/2.
