% What a row locks. Every other program here builds on this.
% Routes, options and overruns are numbers, from one series.
%
% route(Route, Kind)
% locks(Holder, Element, Position)       a route or an option, on its own way; a derailer is `off` or `on` the rail
% flank_locks(Holder, Element, Position)
% passable(Route, Point)                 the flank lock gives way to another route's

#defined route/2. #defined locks/3. #defined flank_locks/3. #defined passable/2.

opposite(left, right; right, left; on, off; off, on).

% Only a firm lock can be relied on.
firm(Holder, Element, Position) :- locks(Holder, Element, Position).
firm(Holder, Element, Position) :- flank_locks(Holder, Element, Position), not passable(Holder, Element).

asks_for(Holder, Element, Position) :- locks(Holder, Element, Position).
asks_for(Holder, Element, Position) :- flank_locks(Holder, Element, Position).

#show.
