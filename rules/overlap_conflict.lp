% What the chosen options exclude.
%
% offers(Destination, Option), covers(Option, Overrun)
%= option_claims(Option, Section): Option {Option} claims {Section:section}.
%= option_locks(Option, Element, Position): Option {Option} locks {Element:node} {Position}.
%
% unusable(Route, Option)                        the option disagrees with the route's own locks
% hinders(Route, Other, Option, Element)         while Route has this option, Other cannot stand
% collide(Route, Other, Option, Second, Element) the two cannot have these options at once

lock_against(Option, Route, Element) :-
    option_locks(Option, Element, Position), opposite(Position, Other), locks(Route, Element, Other).

has_option(Route, Option) :- overlap_of(Route, Destination), offers(Destination, Option).

%@ unusable_option: {Route:route} cannot take option {Option}, which needs {Element} otherwise.
unusable(Route, Option) :- has_option(Route, Option), lock_against(Option, Route, Element).

%@ overlap_lock: The overlap of {Route:route} and {Other:route} need {Element} in different positions.
hinders(Route, Other, Option, Element) :-
    has_option(Route, Option), lock_against(Option, Other, Element), independent(Route, Other).

%@ overlap: The overlap of {Route:route} claims {Section}, which {Other:route} uses.
hinders(Route, Other, Option, Section) :-
    has_option(Route, Option), option_claims(Option, Section), uses(Other, Section),
    independent(Route, Other), not onward(Route, Other).

%@ overlap_ground: The overlap of {Route:route} claims {Section}, and meets {Other:route} there.
hinders(Route, Other, Option, Section) :-
    has_option(Route, Option), option_claims(Option, Section), left_out(Other, Section),
    independent(Route, Other), covers(Option, Overrun), touches(Overrun, Other).

rival_options(Route, Other, Option, Second) :-
    independent(Route, Other), Route < Other, has_option(Route, Option), has_option(Other, Second).

%@ overlaps_lock: Their overlaps need {Element} in different positions.
collide(Route, Other, Option, Second, Element) :-
    rival_options(Route, Other, Option, Second),
    option_locks(Option, Element, Position), opposite(Position, Opposite), option_locks(Second, Element, Opposite).

%@ overlaps_claim: Their overlaps both claim {Section}.
collide(Route, Other, Option, Second, Section) :-
    rival_options(Route, Other, Option, Second), not chained(Route, Other),
    option_claims(Option, Section), option_claims(Second, Section).

#show unusable/2.
#show hinders/4.
#show collide/5.
