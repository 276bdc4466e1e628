% words: i saw the man with the telescope in the park
% words: i saw the man and the park and the telescope
% words: saw i
:- table s//1, np//1, vp//1.

s(s(NP, VP)) --> np(NP), vp(VP).
np(np(NP, PP)) --> np(NP), pp(PP).
np(and(A, B)) --> np(A), [and], np(B).
np(np(D, N)) --> word(det, D), word(n, N).
np(i) --> [i].
vp(vp(VP, PP)) --> vp(VP), pp(PP).
vp(vp(V, NP)) --> word(v, V), np(NP).
pp(pp(P, NP)) --> word(p, P), np(NP).

word(Cat, Tree) --> [W], { lex(W, Cat), Tree =.. [Cat, W] }.
lex(the, det).  lex(man, n).  lex(park, n).  lex(telescope, n).
lex(saw, v).    lex(saw, n).  lex(with, p).  lex(in, p).
