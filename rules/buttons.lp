% The fewest detour buttons with which an operator can pick every detour.
%
% losing(Branch), on_branch(Branch, Edge), for_shunts_only(Branch)
% signal_on(Branch, Role)        a signal of the branch's direction stands on it
% joins(Edge, Port, OtherPort), inner(Edge)   an inner edge lies within a slip or a three-way point
% default_routes(Edge, Count)
%
% button(Edge)                   edges are numbered in the order of their names

% An operator picks such a branch by its signal.
%@ branch_has_main_signal: A main signal stands on the branch.
marked(Branch) :- signal_on(Branch, main).

%@ shunt_branch_has_signal: A signal stands on the shunt-only branch.
marked(Branch) :- signal_on(Branch, shunt), for_shunts_only(Branch).

needs_button(Branch) :- losing(Branch), not marked(Branch).

% A panel has little room on a crossover, and none within a slip.
crossover(Edge) :- joins(Edge, Leg, Leg), other_leg(Leg, _).

awkwardness(Edge, 2) :- inner(Edge).
awkwardness(Edge, 1) :- crossover(Edge), not inner(Edge).
awkwardness(Edge, 0) :- joins(Edge, _, _), not crossover(Edge), not inner(Edge).

%@ button_place: A button goes on a crossover only if the branch has no other edge.
suits(Branch, Edge) :-
    needs_button(Branch),
    on_branch(Branch, Edge), awkwardness(Edge, Level),
    Level <= OtherLevel : on_branch(Branch, Other), awkwardness(Other, OtherLevel).

{ button(Edge) } :- suits(_, Edge).

served(Branch) :- suits(Branch, Edge), button(Edge).

:- needs_button(Branch), not served(Branch).

% Level 2: the fewest buttons.
#minimize { 1@2, Edge : button(Edge) }.

% Level 1: on the fewest default routes.
#minimize { Count@1, Edge : button(Edge), default_routes(Edge, Count) }.

% Ties: on the edges whose names come first.
#minimize { 1@-Edge, Edge : suits(_, Edge), not button(Edge) }.

#show button/1.
