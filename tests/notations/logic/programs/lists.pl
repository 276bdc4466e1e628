% words: the cat chases 2 mice
% words: the cat chases 1 mice
% Categories written as plain clauses over a difference list, beside rules.
s(s(A, V, B)) --> np(A), verb(V), np(B).

np(the(N), [the|S0], S) :- noun(N, _, S0, S).
np(count(K, N), [K|S0], S) :- integer(K), ( K =:= 1 -> Number = sg ; Number = pl ), noun(N, Number, S0, S).
verb(V, S0, S) :- S0 = [W|S], atom_concat(V, s, W).

noun(cat, sg) --> [cat].
noun(mouse, pl) --> [mice].
