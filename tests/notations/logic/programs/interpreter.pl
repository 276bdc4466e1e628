% codes: x := 3; y := x * (x + 1); while x > 0 do x := x - 1 end
% codes: if 1 > 2 then a := 1 else a := 2 end % no
% codes: x := ;
/* A tokenizer over codes, and a second grammar over its tokens. */
:- op(700, xfx, <-).

program(Ast, Env) --> tokens(Ts), { phrase(statements(Ast), Ts), empty_assoc(E0), run(Ast, E0, E), assoc_to_list(E, Env) }.

tokens(Ts) --> [C], { code_type(C, space) }, !, tokens(Ts).
tokens([]) --> "%", !, rest_of_line.
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> [].
rest_of_line --> [_], !, rest_of_line.
rest_of_line --> [].

token(num(N)) --> span(digit, [D|Ds]), { number_codes(N, [D|Ds]) }.
token(T) --> span(alpha, [C|Cs]), { atom_codes(A, [C|Cs]), ( keyword(A) -> T = A ; T = id(A) ) }.
token(:=) --> ":=".
token(P) --> [C], { memberchk(C, `;+-*()>`), char_code(P, C) }.
span(Type, [C|Cs]) --> [C], { code_type(C, Type) }, !, span(Type, Cs).
span(_, []) --> [].
keyword(K) :- member(K, [if, then, else, while, do, end]).

statements([S|Ss]) --> statement(S), ( [;] -> statements(Ss) ; { Ss = [] } ).
statement(X <- E) --> [id(X), :=], expr(E).
statement(if(C, T, E)) --> [if], test(C), [then], statements(T), [else], statements(E), [end].
statement(while(C, B)) --> [while], test(C), [do], statements(B), [end].
test(A > B) --> expr(A), [>], expr(B).
expr(E) --> term(T), expr_rest(T, E).
expr_rest(A, E) --> [Op], { memberchk(Op, [+, -]) }, !, term(B), { T =.. [Op, A, B] }, expr_rest(T, E).
expr_rest(E, E) --> [].
term(A * B) --> factor(A), [*], !, term(B).
term(A) --> factor(A).
factor(N) --> [num(N)].
factor(v(X)) --> [id(X)].
factor(E) --> ['('], expr(E), [')'].

run(Ss, E0, E) :- foldl(step, Ss, E0, E).
step(X <- Ex, E0, E) :- eval(E0, Ex, V), put_assoc(X, E0, V, E).
step(if(C, T, F), E0, E) :- ( holds(C, E0) -> run(T, E0, E) ; run(F, E0, E) ).
step(while(C, B), E0, E) :- ( holds(C, E0) -> run(B, E0, E1), step(while(C, B), E1, E) ; E = E0 ).
holds(A > B, E) :- eval(E, A, X), eval(E, B, Y), X > Y.
eval(_, N, N) :- number(N), !.
eval(E, v(X), V) :- !, get_assoc(X, E, V).
eval(E, T, V) :- T =.. [Op|As], maplist(eval(E), As, Vs), U =.. [Op|Vs], V is U.
