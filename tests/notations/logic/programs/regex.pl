% codes: a(b|c)*d ~ abcbd
% codes: (a|ab)(c|bc)? ~ abc
% codes: a+ ~ b
:- meta_predicate many(3, -, ?, ?), token(//, ?, ?).

matches(Re) --> regex(Re), token("~"), match(Re).

token(G) --> many(space, _), G, many(space, _), !.
space(C) --> [C], { C == 32 }.
many(G, [X|Xs]) --> call(G, X), many(G, Xs).
many(_, []) --> [].

regex(R) --> many(piece, Ps), ( "|", regex(S), { R = alt(seq(Ps), S) } ; { R = seq(Ps) } ).
piece(P) --> primary(A), ( "*" -> { P = star(A) } ; "+" -> { P = seq([A, star(A)]) } ; "?" -> { P = alt(A, seq([])) } ; { P = A } ).
primary(R) --> "(", regex(R), ")".
primary(char(C)) --> [C], { code_type(C, alnum) }.

match(char(C)) --> [C].
match(seq(Rs)) --> foldl(match, Rs).
match(alt(A, B)) --> match(A) ; match(B).
match(star(R)) --> [] ; match(R), match(star(R)).
