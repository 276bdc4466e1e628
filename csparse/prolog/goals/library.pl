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
foreach(Generator, Goal) :- forall(Generator, Goal).
apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).
assertion(Goal) :- \+ \+ Goal.

aggregate_all(count, Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
aggregate_all(count(_), Goal, N) :- aggregate_all(count, Goal, N).
aggregate_all(sum(X), Goal, Sum) :- findall(X, Goal, Xs), sum_list(Xs, Sum).
aggregate_all(bag(X), Goal, Xs) :- findall(X, Goal, Xs).
aggregate_all(set(X), Goal, Set) :- findall(X, Goal, Xs), sort(Xs, Set).
aggregate_all(max(X), Goal, Max) :- findall(X, Goal, Xs), ( max_list(Xs, M) -> Max = M ; max_member(Max, Xs) ).
aggregate_all(min(X), Goal, Min) :- findall(X, Goal, Xs), ( min_list(Xs, M) -> Min = M ; min_member(Min, Xs) ).
aggregate_all(max(X, W), Goal, Max) :- findall(max(V, W), (Goal, V is X), Xs), sort(1, @>=, Xs, [Max|_]).
aggregate_all(min(X, W), Goal, Min) :- findall(min(V, W), (Goal, V is X), Xs), sort(1, @=<, Xs, [Min|_]).

% Errors

must_be(Type, X) :-
    (   Type == var -> var(X)
    ;   freeze(X, ( is_of_type(Type, X) -> true ; type_error(Type, X) ))
    ).
is_of_type(any, _).
is_of_type(boolean, X) :- ( X == true ; X == false ).
is_of_type(nonneg, X) :- integer(X), X >= 0.
is_of_type(positive_integer, X) :- integer(X), X > 0.
is_of_type(between(Low, High), X) :- number(X), Low =< X, X =< High.
is_of_type(oneof(Xs), X) :- nonvar(X), memberchk(X, Xs).
is_of_type(list, X) :- is_list(X).
is_of_type(list(Type), X) :- is_list(X), maplist(is_of_type(Type), X).
is_of_type(Type, X) :-
    memberchk(Type, [atom, atomic, callable, compound, float, ground, integer, nonvar, number, string, var]),
    call(Type, X).
type_error(Type, X) :- throw(error(type_error(Type, X), _)).
domain_error(Domain, X) :- throw(error(domain_error(Domain, X), _)).
existence_error(Kind, X) :- throw(error(existence_error(Kind, X), _)).
syntax_error(What) :- throw(error(syntax_error(What), _)).

% Terms

compound_name_arguments(Term, Name, Arguments) :- Term =.. [Name|Arguments].
'C'([X|Xs], X, Xs).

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
ord_add_element(Xs, X, Set) :- sort([X|Xs], Set).
ord_insert(Xs, X, Set) :- sort([X|Xs], Set).
ord_del_element(Xs, X, Set) :- ord_subtract(Xs, [X], Set).

% Association lists, kept as sorted pairs

empty_assoc(assoc([])).
list_to_assoc(Pairs, assoc(Sorted)) :- sort(1, @<, Pairs, Sorted).
put_assoc(K, assoc(Pairs), V, assoc(Sorted)) :- sort(1, @<, [K-V|Pairs], Sorted).
get_assoc(K, assoc(Pairs), V) :- member(Key-Value, Pairs), Key == K, !, V = Value.
del_assoc(K, assoc(Pairs), V, assoc(Rest)) :- get_assoc(K, assoc(Pairs), V), selectchk(K-V, Pairs, Rest).
gen_assoc(K, assoc(Pairs), V) :- member(K-V, Pairs).
assoc_to_list(assoc(Pairs), Pairs).
assoc_to_keys(assoc(Pairs), Ks) :- pairs_keys(Pairs, Ks).
assoc_to_values(assoc(Pairs), Vs) :- pairs_values(Pairs, Vs).

% Integer constraints

ins(Xs, Domain) :- maplist('$within'(Domain), Xs).
'$within'(Domain, X) :- in(X, Domain).
label(Xs) :- maplist(indomain, Xs).
labeling(_, Xs) :- label(Xs).
all_different(Xs) :- '$different'(Xs).
all_distinct(Xs) :- '$different'(Xs).
'$different'([]).
'$different'([X|Xs]) :- maplist(dif(X), Xs), '$different'(Xs).
sum(Xs, Relation, Value) :- foldl('$sum', Xs, 0, Sum), call(Relation, Sum, Value).
'$sum'(X, Y, Y + X).
