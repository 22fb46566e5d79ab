% Words that the other files share.

kind(train; shunt).

other_leg(left, right; right, left).

% The two positions of a point, and of a derailer.
opposite(left, right; right, left; on, off; off, on).

% Ports whose tracks run side by side from a point or a crossing.
beside(left, right; right, left; a1, a2; a2, a1; b1, b2; b2, b1).

%= setting(Name, Value): {Name:setting}
%= section_of(Node, Section): {Node:junction} lies in section {Section}.
