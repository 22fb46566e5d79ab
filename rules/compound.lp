% Through which signals routes are chained. `ranking.lp` orders the chains.
%
% post(Signal, Post)             signals of one direction on one metre share a post
%
% chains_through(Post, Kind)

has(Post, Role) :- post(Signal, Post), role(Signal, Role).

%@ train_compound: Train routes are chained through main signals.
chains_through(Post, train) :- has(Post, main).

%@ shunt_compound: A compound shunt route never passes a main signal.
chains_through(Post, shunt) :- has(Post, shunt), not has(Post, main).

#show chains_through/2.
