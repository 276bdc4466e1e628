% The library of the goal evaluator.
%
% A recursive predicate without a cut waits while every argument that its recursion takes apart is unbound.
% Those below instead wait until one of the arguments marked `list` is a whole list.
:- needs([
    member(_, list), reverse(list, list), last(list, _), permutation(list, list), append(list, _),
    sum_list(list, _), sumlist(list, _), max_list(list, _), min_list(list, _),
    max_member(_, list), min_member(_, list), list_to_set(list, _), is_set(list), predsort(_, list, _),
    list_to_assoc(list, _), clumped(list, _), group_pairs_by_key(list, _), all_different(list),
    all_distinct(list), sum(list, _, _), proper_length(list, _)
]).

% Control

repeat :- between(1, inf, _).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).
foreach(Generator, Goal) :-
    term_variables(Generator, Template), findall(Template, Generator, Values), '$instances'(Template, Values, Goal).
apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).
assertion(Goal) :- \+ \+ Goal.

aggregate_all(Spec, Goal, Result) :- findall(Spec, Goal, Rows), '$aggregate'(Spec, Rows, Result).
aggregate_all(Spec, Key, Goal, Result) :-
    findall(Key-Spec, Goal, Pairs), sort(Pairs, Set), pairs_values(Set, Rows), '$aggregate'(Spec, Rows, Result).
aggregate(Spec, Goal, Result) :- bagof(Spec, Goal, Rows), '$aggregate'(Spec, Rows, Result).

% Each row is an instance of the specification.
'$aggregate'(Spec, Rows, Result) :-
    (   var(Spec) -> '$unknown'(aggregate, '_')
    ;   ( Spec = count ; Spec = count(_) ) -> length(Rows, Result)
    ;   Spec =.. [Name, _], memberchk(Name, [sum, bag, set, max, min])
    ->  maplist(arg(1), Rows, Xs), '$total'(Name, Xs, Result)
    ;   Spec =.. [Name, _, _], memberchk(Name-Order, [max-(@>=), min-(@=<)])
    ->  maplist('$evaluated', Rows, Xs), sort(1, Order, Xs, [Result|_])
    ;   Spec =.. [Name, First|Others], \+ ( member(Part, [First|Others]), var(Part) )
    ->  length([First|Others], N), numlist(1, N, Places), maplist('$column'(Spec, Rows), Places, Results),
        Result =.. [Name|Results]
    ;   '$unknown'(aggregate, Spec)
    ).
'$total'(sum, Xs, Sum) :- sum_list(Xs, Sum).
'$total'(bag, Xs, Xs).
'$total'(set, Xs, Set) :- sort(Xs, Set).
'$total'(max, Xs, Max) :- ( catch(max_list(Xs, M), error(_, _), fail) -> Max = M ; max_member(Max, Xs) ).
'$total'(min, Xs, Min) :- ( catch(min_list(Xs, M), error(_, _), fail) -> Min = M ; min_member(Min, Xs) ).
'$evaluated'(Row, Valued) :- Row =.. [Name, X, Witness], V is X, Valued =.. [Name, V, Witness].
'$column'(Spec, Rows, Place, Result) :-
    arg(Place, Spec, Part), maplist(arg(Place), Rows, Parts), '$aggregate'(Part, Parts, Result).

% Errors

must_be(Type, X) :-
    (   Type == var -> var(X)
    ;   freeze(X, ( is_of_type(Type, X) -> true ; type_error(Type, X) ))
    ).
is_of_type(Type, X) :- ( nonvar(Type), '$type'(Type, X, Test) -> once(Test) ; '$unknown'(type, Type) ).
'$type'(Type, X, call(Type, X)) :-
    memberchk(Type, [atom, atomic, callable, compound, float, ground, integer, nonvar, number, rational, string, var]).
'$type'(any, _, true).
'$type'(acyclic, _, true).
'$type'(symbol, X, atom(X)).
'$type'(constant, X, atomic(X)).
'$type'(boolean, X, ( X == true ; X == false )).
'$type'(bool, X, ( X == true ; X == false )).
'$type'(nonneg, X, ( integer(X), X >= 0 )).
'$type'(positive_integer, X, ( integer(X), X > 0 )).
'$type'(negative_integer, X, ( integer(X), X < 0 )).
'$type'(between(Low, High), X, ( number(X), Low =< X, X =< High )).
'$type'(oneof(Xs), X, ( nonvar(X), \+ \+ memberchk(X, Xs) )).
'$type'(pair, X, ( nonvar(X), X = _-_ )).
'$type'(list, X, is_list(X)).
'$type'(proper_list, X, is_list(X)).
'$type'(list_or_partial_list, X, \+ \+ '$close'(X)).
'$type'(list(Type), X, ( is_list(X), maplist(is_of_type(Type), X) )).
'$type'(char, X, ( atom(X), atom_length(X, 1) )).
'$type'(code, X, ( integer(X), between(0, 0x10ffff, X) )).
'$type'(chars, X, is_of_type(list(char), X)).
'$type'(codes, X, is_of_type(list(code), X)).
'$type'(text, X, ( atom(X) ; string(X) ; is_of_type(chars, X) ; is_of_type(codes, X) )).
'$close'(Xs) :- ( Xs = [] -> true ; Xs = [_|Rest], '$close'(Rest) ).
type_error(Type, X) :- throw(error(type_error(Type, X), _)).
domain_error(Domain, X) :- throw(error(domain_error(Domain, X), _)).
existence_error(Kind, X) :- throw(error(existence_error(Kind, X), _)).
syntax_error(What) :- throw(error(syntax_error(What), _)).

% Terms

compound_name_arguments(Term, Name, Arguments) :- Term =.. [Name|Arguments], Arguments = [_|_].
compound_name_arity(Term, Name, Arity) :- functor(Term, Name, Arity), Arity > 0.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
term_variables(Term, Variables, Tail) :- term_variables(Term, Own), append(Own, Tail, Variables).
numbervars(Term) :- numbervars(Term, 0, _).
contains_term(Part, Term) :- sub_term(Part, Term), !.
sub_var(Variable, Term) :- sub_term(Part, Term), Part == Variable, !.
free_of_var(Variable, Term) :- \+ sub_var(Variable, Term).
mapargs(G, From, To) :- From =.. [Name|As], maplist(G, As, Bs), To =.. [Name|Bs].
'C'([X|Xs], X, Xs).

% Numbers

abs(X, Y) :- Y is abs(X).
divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.

% Lists

member(X, Xs) :- '$member'(Xs, X).
'$member'([X|_], X).
'$member'([_|Xs], X) :- '$member'(Xs, X).
memberchk(X, [X|_]) :- !.
memberchk(X, [_|Xs]) :- memberchk(X, Xs).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
append(Lists, All) :- '$join'(Lists, All).
'$join'([], []).
'$join'([Xs|Lists], All) :- append(Xs, Rest, All), '$join'(Lists, Rest).
prefix(Part, Whole) :- append(Part, _, Whole).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).
select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).
selectchk(X, Xs, Ys) :- select(X, Xs, Rest), !, Ys = Rest.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Xs]) :- nextto(X, Y, Xs).
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).
proper_length(Xs, N) :- length(Xs, N).
last(Xs, X) :- append(_, [X], Xs).

reverse(Xs, Ys) :- same_length(Xs, Ys), '$reverse'(Xs, [], Ys).
'$reverse'([], Ys, Ys).
'$reverse'([X|Xs], Done, Ys) :- '$reverse'(Xs, [X|Done], Ys).
permutation(Xs, Ys) :- same_length(Xs, Ys), '$permute'(Ys, Xs).
'$permute'([], []).
'$permute'([Y|Ys], Xs) :- select(Y, Xs, Rest), '$permute'(Ys, Rest).

nth0(I, Xs, X) :- nth0(I, Xs, X, _).
nth1(I, Xs, X) :- nth1(I, Xs, X, _).
nth0(I, Xs, X, Rest) :- '$nth'(I, 0, Xs, X, Rest).
nth1(I, Xs, X, Rest) :- '$nth'(I, 1, Xs, X, Rest).
numlist(Low, High, Xs) :- Low =< High, findall(X, between(Low, High, X), Xs).

sum_list(Xs, Sum) :- foldl('$add', Xs, 0, Sum).
sumlist(Xs, Sum) :- sum_list(Xs, Sum).
max_list([X|Xs], Max) :- foldl('$max', [X|Xs], X, Max).
min_list([X|Xs], Min) :- foldl('$min', [X|Xs], X, Min).
'$add'(X, Y, Z) :- Z is Y + X.
'$max'(X, Y, Z) :- Z is max(X, Y).
'$min'(X, Y, Z) :- Z is min(X, Y).
max_member(Max, Xs) :- sort(0, @>=, Xs, [Max|_]).
min_member(Min, Xs) :- msort(Xs, [Min|_]).

delete([], _, []).
delete([X|Xs], Y, Zs) :- ( X \= Y -> Zs = [X|Rest] ; Zs = Rest ), delete(Xs, Y, Rest).
subtract(Xs, Ys, Zs) :- exclude('$in'(Ys), Xs, Zs).
intersection(Xs, Ys, Zs) :- include('$in'(Ys), Xs, Zs).
union(Xs, Ys, Zs) :- subtract(Xs, Ys, New), append(New, Ys, Zs).
subset(Xs, Ys) :- maplist('$in'(Ys), Xs).
'$in'(Xs, X) :- member(X, Xs), !.
list_to_set(Xs, Set) :- '$distinct'(Xs, [], Set).
'$distinct'([], _, []).
'$distinct'([X|Xs], Seen, Set) :-
    ( '$holds'(Seen, X) -> Set = Rest ; Set = [X|Rest] ), '$distinct'(Xs, [X|Seen], Rest).
'$holds'([Y|Ys], X) :- ( X == Y -> true ; '$holds'(Ys, X) ).
is_set(Xs) :- sort(Xs, Set), same_length(Xs, Set).

flatten(Tree, Xs) :- '$flatten'(Tree, Flat, []), Xs = Flat.
'$flatten'(X, [X|Xs], Xs) :- var(X), !.
'$flatten'([], Xs, Xs) :- !.
'$flatten'([T|Ts], Xs, Zs) :- !, '$flatten'(T, Xs, Ys), '$flatten'(Ts, Ys, Zs).
'$flatten'(X, [X|Xs], Xs).

clumped(Xs, Counts) :- pairs_keys(Pairs, Xs), group_pairs_by_key(Pairs, Groups), maplist('$count', Groups, Counts).
'$count'(X-Xs, X-N) :- length(Xs, N).

predsort(Order, Xs, Sorted) :-
    (   Xs = [_, _|_]
    ->  length(Xs, N), Half is N // 2, length(As, Half), append(As, Bs, Xs),
        predsort(Order, As, Cs), predsort(Order, Bs, Ds), '$merge'(Cs, Ds, Order, Sorted)
    ;   Sorted = Xs
    ).
'$merge'([], Ys, _, Ys) :- !.
'$merge'(Xs, [], _, Xs) :- !.
'$merge'([X|Xs], [Y|Ys], Order, Zs) :-
    call(Order, Sign, X, Y), !,
    (   Sign = (<) -> Zs = [X|Rest], '$merge'(Xs, [Y|Ys], Order, Rest)
    ;   Sign = (>) -> Zs = [Y|Rest], '$merge'([X|Xs], Ys, Order, Rest)
    ;   '$merge'([X|Xs], Ys, Order, Zs)
    ).

% Applying goals to lists

maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).
maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).
maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).
foldl(_, [], V, V).
foldl(G, [A|As], V0, V) :- call(G, A, V0, V1), foldl(G, As, V1, V).
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], V0, V) :- call(G, A, B, V0, V1), foldl(G, As, Bs, V1, V).
foldl(_, [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], V0, V) :- call(G, A, B, C, V0, V1), foldl(G, As, Bs, Cs, V1, V).
include(G, Xs, Yes) :- partition(G, Xs, Yes, _).
exclude(G, Xs, No) :- partition(G, Xs, _, No).
partition(G, Xs, Yes, No) :- '$partition'(Xs, G, Yes, No).
'$partition'([], _, [], []).
'$partition'([X|Xs], G, Yes, No) :-
    ( call(G, X) -> Yes = [X|Ys], No = Ns ; Yes = Ys, No = [X|Ns] ), '$partition'(Xs, G, Ys, Ns).
partition(G, Xs, Less, Equal, Greater) :-
    map_list_to_pairs(G, Xs, Pairs),
    maplist('$under'(Pairs), [<, =, >], [Less, Equal, Greater]).
'$under'(Pairs, Key, Values) :- convlist('$value'(Key), Pairs, Values).
'$value'(Key, Key-Value, Value).
scanl(G, Xs, V, [V|Vs]) :- '$scan'(Xs, G, V, Vs).
'$scan'([], _, _, []).
'$scan'([X|Xs], G, V0, [V|Vs]) :- call(G, X, V0, V), '$scan'(Xs, G, V, Vs).
convlist(_, [], []).
convlist(G, [X|Xs], Ys) :- ( call(G, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ), convlist(G, Xs, Rest).

% Pairs

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).
pairs_keys(Pairs, Ks) :- pairs_keys_values(Pairs, Ks, _).
pairs_values(Pairs, Vs) :- pairs_keys_values(Pairs, _, Vs).
map_list_to_pairs(G, Vs, Pairs) :- maplist(G, Vs, Ks), pairs_keys_values(Pairs, Ks, Vs).
transpose_pairs(Pairs, Sorted) :-
    pairs_keys_values(Pairs, Ks, Vs), pairs_keys_values(Flipped, Vs, Ks), keysort(Flipped, Sorted).
group_pairs_by_key(Pairs, Groups) :- '$group'(Pairs, Groups).
'$group'([], []).
'$group'([K-V|Pairs], Groups) :-
    '$group'(Pairs, Later),
    ( Later = [Next-Vs|Rest], Next == K -> Groups = [K-[V|Vs]|Rest] ; Groups = [K-[V]|Later] ).

% Ordered sets

ord_empty([]).
ord_memberchk(X, Set) :- '$holds'(Set, X).
ord_union(Xs, Ys, Set) :- append(Xs, Ys, All), sort(All, Set).
ord_union(Sets, Set) :- append(Sets, All), sort(All, Set).
ord_intersection(Xs, Ys, Set) :- include('$holds'(Ys), Xs, Set).
ord_subtract(Xs, Ys, Set) :- exclude('$holds'(Ys), Xs, Set).
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).
ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).
ord_intersect(Xs, Ys) :- ord_intersection(Xs, Ys, [_|_]).
ord_symdiff(Xs, Ys, Set) :- ord_subtract(Xs, Ys, As), ord_subtract(Ys, Xs, Bs), ord_union(As, Bs, Set).
ord_selectchk(X, Xs, Set) :- ord_memberchk(X, Xs), ord_subtract(Xs, [X], Set).
is_ordset(Xs) :- is_list(Xs), sort(Xs, Set), Set == Xs.
ord_add_element(Xs, X, Set) :- sort([X|Xs], Set).
ord_insert(Xs, X, Set) :- sort([X|Xs], Set).
ord_del_element(Xs, X, Set) :- ord_subtract(Xs, [X], Set).

% Association lists, kept as sorted pairs. The empty one is `t`, which programs for SWI-Prolog may write out.

'$assoc'(t, []).
'$assoc'(assoc([Pair|Pairs]), [Pair|Pairs]).
empty_assoc(t).
list_to_assoc(Pairs, Assoc) :- sort(1, @<, Pairs, Sorted), '$assoc'(Assoc, Sorted).
put_assoc(K, Assoc, V, assoc(Sorted)) :- assoc_to_list(Assoc, Pairs), sort(1, @<, [K-V|Pairs], Sorted).
get_assoc(K, assoc(Pairs), V) :- member(Key-Value, Pairs), Key == K, !, V = Value.
del_assoc(K, assoc(Pairs), V, Assoc) :-
    get_assoc(K, assoc(Pairs), V), selectchk(K-V, Pairs, Rest), '$assoc'(Assoc, Rest).
gen_assoc(K, assoc(Pairs), V) :- member(K-V, Pairs).
min_assoc(assoc([K-V|_]), K, V).
max_assoc(assoc(Pairs), K, V) :- last(Pairs, K-V).
assoc_to_list(Assoc, Pairs) :- freeze(Assoc, '$assoc'(Assoc, Pairs)).
assoc_to_keys(Assoc, Ks) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Ks).
assoc_to_values(Assoc, Vs) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Vs).

% Integer constraints

ins(Xs, Domain) :- maplist('$within'(Domain), Xs).
'$within'(Domain, X) :- in(X, Domain).
label(Xs) :- maplist(indomain, Xs).
labeling(Options, Xs) :-
    foldl('$option', Options, how(leftmost, up, []), how(Choice, Way, Aims)),
    (   Aims == [] -> '$label'(Xs, Choice, Way)
    ;   findall(Costs-Xs, ( '$label'(Xs, Choice, Way), maplist(is, Costs, Aims) ), Found),
        keysort(Found, Best), member(_-Xs, Best)
    ).
'$option'(Option, how(Choice, Way, Aims), How) :-
    (   var(Option) -> '$unknown'('labeling option', '_')
    ;   memberchk(Option, [leftmost, ff, ffc, min, max]) -> How = how(Option, Way, Aims)
    ;   memberchk(Option, [up, down]) -> How = how(Choice, Option, Aims)
    ;   memberchk(Option, [step, enum, bisect]) -> How = how(Choice, Way, Aims)
    ;   memberchk(Option-Cost, [min(E)-E, max(E)-(-E)]) -> append(Aims, [Cost], More), How = how(Choice, Way, More)
    ;   '$unknown'('labeling option', Option)
    ).
'$label'(Xs, Choice, Way) :-
    (   Choice-Way == leftmost-up -> label(Xs)
    ;   include(var, Xs, Open), map_list_to_pairs('$urgency'(Choice), Open, Pairs), keysort(Pairs, Sorted),
        (   Sorted = [_-X|_]
        ->  findall(X, indomain(X), Up), ( Way == up -> Values = Up ; reverse(Up, Values) ),
            member(X, Values), '$label'(Open, Choice, Way)
        ;   true
        )
    ).
'$urgency'(leftmost, _, 0).
'$urgency'(ff, X, Size) :- aggregate_all(count, indomain(X), Size).
'$urgency'(ffc, X, Size) :- aggregate_all(count, indomain(X), Size).
'$urgency'(min, X, Low) :- aggregate_all(min(X), indomain(X), Low).
'$urgency'(max, X, Key) :- aggregate_all(max(X), indomain(X), High), Key is -High.
all_different(Xs) :- '$different'(Xs).
all_distinct(Xs) :- '$different'(Xs).
'$different'([]).
'$different'([X|Xs]) :- maplist(dif(X), Xs), '$different'(Xs).
sum(Xs, Relation, Value) :- foldl('$sum', Xs, 0, Sum), call(Relation, Sum, Value).
'$sum'(X, Y, Y + X).
