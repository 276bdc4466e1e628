% Goals that wait for their inputs, and that cannot reach the system.

% State that backtracking restores. It is [] until it is set.
'$state'(Key, Value) :- ( nb_current(Key, Now) -> Value = Now ; Value = [] ).
'$with'(Key, Value, Goal) :- '$state'(Key, Old), b_setval(Key, Value), call(Goal), b_setval(Key, Old).

% A goal that lacks an input waits for it. Inside a test, the whole construct waits instead.
'$wait'(Goal) :- catch(Goal, error(Kind, Context), '$recover'(Kind, Context, Goal)).
'$recover'(Kind, Context, Goal) :-
    (   Kind == instantiation_error
    ->  (   '$state'(csparse_testing, true) -> throw(error(Kind, Context))
        ;   '$state'(csparse_last_try, true) -> ( '$invert'(Goal, Solved) -> call(Solved) ; '$suspend'('$stuck'(Goal)) )
        ;   '$suspend'('$wait'(Goal))
        )
    ;   ( '$state'(csparse_catching, true) ; Kind = resource_error(_) ; Kind = existence_error(procedure, _) )
    ->  throw(error(Kind, Context))
    ).
'$stuck'(Goal) :- '$wait'(Goal).
'$invert'(Value is Expression, X = Root) :-
    number(Value), term_variables(Expression, [X]),
    catch(( findall(Y, ( lists:member(N, [0, 1, 2]), copy_term_nat(X-Expression, N-E), Y is E ), [A, B, C]),
            B - A =:= C - B, Root is (Value - A) rdiv (B - A) ), _, fail).

'$test'(Goal) :- '$with'(csparse_testing, true, Goal).

'$catch'(Goal, Catcher, Recovery) :-
    catch('$with'(csparse_catching, true, Goal), Ball, true),
    (   var(Ball) -> true
    ;   Ball \= error(instantiation_error, _), Ball = Catcher -> call(Recovery)
    ;   '$wait'(throw(Ball))
    ).

% A recursive goal runs if one of its inputs bounds it, or if a trial shows that it ends.
'$recursive'(Inputs, Goal) :- '$wait'('$if_it_ends'(Inputs, Goal)).
'$if_it_ends'(Inputs, Goal) :-
    (   (   lists:member(Input, Inputs), ( is_list(Input) ; ground(Input), Input \== inf, Input \== infinite )
        ;   ground(Goal)
        ;   '$state'(csparse_last_try, true)
        ;   '$state'(csparse_committing, true)
        ;   call_with_inference_limit(\+ ( call(Goal), fail ), 100000, Result), Result \== inference_limit_exceeded
        )
    ->  call(Goal)
    ;   throw(error(instantiation_error, _))
    ).

% Where a cut or a test can tell, a goal that may have no end runs at once.
'$committing'(Goal) :- '$with'(csparse_committing, true, Goal).

'$suspend'(Goal) :- '$post'(Done-Goal), '$reach'(Goal, Variables, _), apply:maplist(user:'$watch'(Done-Goal), Variables).
'$watch'(Waiting, Variable) :-
    ( get_attr(Variable, csparse_waiting, Others) -> true ; Others = [] ),
    put_attr(Variable, csparse_waiting, [Waiting|Others]).
csparse_waiting:attr_unify_hook(Waiting, _) :- user:'$wake'(Waiting).
csparse_waiting:attribute_goals(_, Goals, Goals).
'$wake'([]).
'$wake'([Done-Goal|Earlier]) :-
    '$wake'(Earlier),
    ( var(Done) -> Done = true, '$with'(csparse_testing, [], '$with'(csparse_last_try, [], Goal)) ; true ).

'$later'(Order, Goal) :- '$post'(_-'$later'(Order, Goal)).

'$post'(Waiting) :- '$state'(csparse_pending, Others), b_setval(csparse_pending, [Waiting|Others]).

'$begin' :- b_setval(csparse_pending, []), b_setval(csparse_trees, []).

% The goals that still wait, as Done-Goal, oldest first.
'$still_waiting'(Waiting) :-
    '$state'(csparse_pending, All), apply:include(user:'$undone', All, Newest),
    b_setval(csparse_pending, Newest), lists:reverse(Newest, Waiting).
'$undone'(Done-_) :- var(Done).

% At the end of a sentence, late tests run and each waiting goal gets a last try.
'$finish' :-
    '$still_waiting'(Waiting),
    (   findall(Order, lists:member(_-'$later'(Order, _), Waiting), Orders), sort(Orders, [First|_])
    ->  memberchk(true-'$later'(First, Goal), Waiting), call(Goal), '$finish'
    ;   memberchk(true-'$wait'(Goal), Waiting)
    ->  '$with'(csparse_last_try, true, '$wait'(Goal)), '$finish'
    ;   Waiting = [_-Goal|_]
    ->  throw(error(instantiation_error, context(_, Goal)))
    ;   true
    ).

% A goal that is known only now may call just what the grammar itself could.
'$call'(Goal) :- '$wait'('$run'(Goal, [])).
'$call'(Goal, A) :- '$wait'('$run'(Goal, [A])).
'$call'(Goal, A, B) :- '$wait'('$run'(Goal, [A, B])).
'$call'(Goal, A, B, C) :- '$wait'('$run'(Goal, [A, B, C])).
'$call'(Goal, A, B, C, D) :- '$wait'('$run'(Goal, [A, B, C, D])).
'$call'(Goal, A, B, C, D, E) :- '$wait'('$run'(Goal, [A, B, C, D, E])).
'$call'(Goal, A, B, C, D, E, F) :- '$wait'('$run'(Goal, [A, B, C, D, E, F])).
'$call'(Goal, A, B, C, D, E, F, G) :- '$wait'('$run'(Goal, [A, B, C, D, E, F, G])).
'$run'(Closure, Extra) :-
    (   var(Closure) -> throw(error(instantiation_error, _))
    ;   Closure = _:Inner -> '$run'(Inner, Extra)
    ;   Closure = apply(Inner, Arguments), Extra == [] -> '$run'(Inner, Arguments)
    ;   Closure = assertion(Inner), Extra == [] -> \+ \+ '$test'('$run'(Inner, []))
    ;   Closure = (Head>>_)
    ->  ( nonvar(Head), Head = Free/_ -> Copy = (Free/Parameters>>Body) ; Copy = (Parameters>>Body) ),
        '$copy'(Closure, Copy), lists:append(Parameters, Rest, Extra), '$run'(Body, Rest)
    ;   Closure =.. Parts, lists:append(Parts, Extra, All), Goal =.. All, '$allowed'(Goal, Safe), call(Safe)
    ).
'$allowed'(Goal, '$call'(Goal)) :- var(Goal), !.
'$allowed'((A, B), (C, D)) :- !, '$allowed'(A, C), '$allowed'(B, D).
'$allowed'((A ; B), (C ; D)) :- !, '$allowed'(A, C), '$allowed'(B, D).
'$allowed'((A -> B), ('$test'(C) -> D)) :- !, '$allowed'(A, C), '$allowed'(B, D).
'$allowed'((A *-> B), ('$test'(C) *-> D)) :- !, '$allowed'(A, C), '$allowed'(B, D).
'$allowed'(Goal, Safe) :-
    ( '$goal'(Goal, Safe) -> true ; functor(Goal, Name, Arity), Safe = '$unsupported'(Name/Arity) ).

% A copy with feature sets of its own, and without waiting goals.
'$copy'(Term, Copy) :-
    '$reach'(Term, _, Sets), copy_term_nat(Term-Sets, Plain-Fresh),
    apply:maplist(user:'$restore', Fresh), Copy = Plain.

'$restore'(Id-Pairs) :- '$has'(fs(Id), Pairs).

'$unsupported'(Predicate) :- throw(error(existence_error(procedure, Predicate), _)).

:- use_module(library(clpfd), []).
'$clpfd'(Goal) :- call(clpfd:Goal).

'$float'(X) :- number(X), \+ integer(X).

'$connects'([Word|Rest], Word, Rest).

% The directives ~@ and ~W can call goals, so they are refused.
'$format'(Sink, Template, Arguments) :-
    (   compound(Sink), functor(Sink, Kind, _), memberchk(Kind, [atom, string, chars, codes])
    ->  ( ( ground(Arguments) ; '$state'(csparse_last_try, true) ) -> true ; throw(error(instantiation_error, _)) ),
        text_to_string(Template, Text), string_chars(Text, Characters), '$harmless'(Characters),
        format(Sink, Text, Arguments)
    ;   true
    ).
'$harmless'([]).
'$harmless'([C|Cs]) :- ( C == (~) -> '$directive'(Cs) ; '$harmless'(Cs) ).
'$directive'([C|Cs]) :-
    (   memberchk(C, [@, 'W']) -> '$unsupported'(format/3)
    ;   C == '`' -> Cs = [_|Rest], '$directive'(Rest)
    ;   ( char_type(C, digit) ; memberchk(C, [*, :]) ) -> '$directive'(Cs)
    ;   '$harmless'(Cs)
    ).
