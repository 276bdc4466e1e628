% codes: 2024-02-29T13:05
% codes: 2023-02-29
% codes: 7 March 1999
% codes: 12/11/2001
:- use_module(library(dcg/basics)).
:- discontiguous date//1.

stamp(D, T) --> date(D), ( "T", time(T) | { T = none } ).
date(date(Y, M, D)) --> fixed(4, Y), "-", fixed(2, M), "-", fixed(2, D), { valid(Y, M, D) }.
time(H:M) --> fixed(2, H), ":", fixed(2, M), { between(0, 23, H), M < 60 }.
date(date(Y, M, D)) --> integer(D), white, whites, month(M), whites, integer(Y).
date(date(Y, M, D)) --> integer(A), "/", integer(B), "/", integer(Y), { permutation([A, B], [M, D]), valid(Y, M, D) }.

fixed(N, V) --> { length(Ds, N) }, digits(Ds), { number_codes(V, Ds) }.
month(M) --> { nth1(M, ['January', 'February', 'March'], Name), atom_codes(Name, Cs) }, Cs.

valid(Y, M, D) :- between(1, 12, M), days(Y, M, Max), D >= 1, D =< Max.
days(Y, 2, D) :- !, ( Y mod 4 =:= 0, ( Y mod 100 =\= 0 ; Y mod 400 =:= 0 ) -> D = 29 ; D = 28 ).
days(_, M, 30) :- memberchk(M, [4, 6, 9, 11]), !.
days(_, _, 31).
