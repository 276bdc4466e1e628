% What library(dcg/high_order) offers for parsing.

% As many elements as possible first, then fewer.
sequence(Element, List) --> '$repeated'(List, Element).
% A separator commits to an element after it.
sequence(Element, Separator, List) --> '$separated'(List, Element, Separator).
sequence(Open, Element, Separator, Close, List) --> Open, '$separated'(List, Element, Separator), Close, !.

optional(Match, _) --> Match, !.
optional(_, Default) --> Default, !.

foreach(Generator, Element) --> { '$elements'(Generator, Element, Elements) }, '$each'(Elements, []).
foreach(Generator, Element, Separator) --> { '$elements'(Generator, Element, Elements) }, '$each'(Elements, Separator).

% The copies of the element share the variables that the generator lacks.
'$elements'(Generator, Element, Elements) :-
    term_variables(Generator, Own), term_variables(Own-Element, All), lists:append(Own, Shared, All),
    findall(Shared-Element, Generator, Pairs), '$sharing'(Pairs, Shared, Elements).
'$sharing'([], _, []).
'$sharing'([Shared-Element|Pairs], Shared, [Element|Elements]) :- '$sharing'(Pairs, Shared, Elements).

'$repeated'([Item|Items], Element) --> call(Element, Item), '$repeated'(Items, Element).
'$repeated'([], _) --> [].

% An unknown list is empty only if there is no element, and its first element is final once a separator follows.
'$separated'(List, Element, Separator) --> { nonvar(List) }, !, '$given'(List, Element, Separator).
'$separated'([Item|Items], Element, Separator) -->
    call(Element, Item), ( Separator -> !, '$one_or_more'(Items, Element, Separator) ; { Items = [] } ).
'$separated'([], Element, _) --> \+ call(Element, _).
'$given'([Item|Items], Element, Separator) -->
    call(Element, Item), ( { Items == [] } -> [] ; Separator, '$separated'(Items, Element, Separator) ).
'$given'([], _, _) --> [].
'$one_or_more'([Item|Items], Element, Separator) -->
    call(Element, Item),
    ( Separator -> !, '$one_or_more'(Items, Element, Separator) ; { Items = [] } ).

'$each'([], _) --> [].
'$each'([Element], _) --> !, Element.
'$each'([Element|Elements], Separator) --> Element, Separator, '$each'(Elements, Separator).
