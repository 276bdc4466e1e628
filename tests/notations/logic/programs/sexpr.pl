% codes: (define (sq x) (* x x)) ; square
% codes: '(1 -2 "s" . b)
% codes: (a
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(yall)).

forms(Fs, N) --> ws, sequence(form, Fs), { foldl([_, A, B]>>(B is A + 1), Fs, 0, N) }.

ws --> blank, !, ws.
ws --> ";", !, string_without("\n", _), ws.
ws --> "".
form(F) --> datum(F), !, ws.
datum([quote, F]) --> "'", form(F).
datum(L) --> "(", ws, items(L).
datum(N) --> integer(N).
datum(str(S)) --> "\"", string(Cs), "\"", !, { atom_codes(S, Cs) }.
datum(A) --> symbol(Cs), { Cs \= `.`, atom_codes(A, Cs) }.
items([]) --> ")", !.
items(T) --> ".", blank, !, form(T), ")".
items([H|T]) --> form(H), items(T).
symbol([C|Cs]) --> [C], { code_type(C, graph), \+ memberchk(C, `()'";`) }, ( symbol(Cs) -> [] ; { Cs = [] } ).
