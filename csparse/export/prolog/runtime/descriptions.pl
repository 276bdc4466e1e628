% The equations and tests of the PATR notations.

'$equal'(Left, Right) :- '$value'(Left, Value), '$value'(Right, Value).

'$value'(Designator, Value) :-
    (   compound(Designator), Designator =.. ['$path', Root|Steps] -> apply:foldl(user:'$step', Steps, Root, End)
    ;   End = Designator
    ),
    Value = End.
'$step'(Step, Node, Below) :-
    (   Step = '$embedded'(Designator, _) -> '$value'(Designator, Name), '$wait'('$named'(Node, Name, Below))
    ;   '$feature'(Node, Step, Below)
    ).
'$named'(Node, Name, Below) :- atomic_list_concat([Name], Atom), '$feature'(Node, Atom, Below).

'$either'(Options) :- lists:member(Option, Options), call(Option).

'$choose'(Options) :- '$either'(Options).

'$default'(Designator, Atom) :- '$value'(Designator, Value), '$later'(2, ignore(Value = Atom)).

'$same'(Left, Right) :- '$later'(3, \+ \+ ( '$value'(Left, One), '$value'(Right, Other), One == Other )).

'$not'(Description) :- '$later'(4, \+ ( '$begin', call(Description), '$finish' )).

'$satisfies'(Designator, Test) :-
    ( compound(Designator), Designator =.. ['$path', Root|Steps] -> true ; Root = Designator, Steps = [] ),
    forall(( nb_current(Index, _), sub_atom(Index, 0, 1, _, ^) ), nb_setval(Index, [])),
    ( '$follow'(Steps, Root, Value) -> '$passes'(Test, Value) ; true ).
'$follow'([], Value, Value).
'$follow'([Name|Names], Node, Value) :-
    '$pairs'(Node, Pairs), memberchk(Name=Below, Pairs), '$follow'(Names, Below, Value).
'$passes'(Test, Value) :-
    Test =.. [Name|Parts],
    (   Name == has -> Parts = [Path|Wanted], '$follow'(Path, Value, Found), ( Wanted == [] ; Wanted == [Found] )
    ;   Test = like(Path, Index) -> '$follow'(Path, Value, Found), atom(Found),
        ( nb_current(Index, Met), Met \== [] -> Met == Found ; nb_setval(Index, Found) )
    ;   Name == or -> lists:member(Part, Parts), '$passes'(Part, Value)
    ;   Name == and -> forall(lists:member(Part, Parts), '$passes'(Part, Value))
    ;   Test = iff(One, Other) -> '$passes'(or(and(One, Other), not(or(One, Other))), Value)
    ;   Test = not(Part), \+ '$passes'(Part, Value)
    ),
    !.
