% Passive and inversion, as metarules that are interpreted while parsing (Popowich, 5.43 and 5.45).
% One rule opens a scope around a phrase, and another rewrites what a single rule, D, has made of that phrase.
start_symbol s(_).
s(decl)    --> np(subj), vp(_).
np(Case)   --> det, noun(Case, -pn).
np(Case)   --> noun(Case, +pn).
vp(active) --> v(trans, active), np(obj), pp(to).
pp(by)     --> [by], np(obj).
pp(to)     --> [to], np(obj).

vp(passive) --> mk(X), vp(active), mk(X).
{numgen(X)}, mk(X), v(trans, active)^D, np(obj)^D, gap(G)^D, mk(X) --> aux(be), v(trans, pstprt), gap(G), pp(by).

s(inv) --> mk(X), vp(_), mk(X).
{numgen(X)}, mk(X), aux(Type)^D, gap(G)^D, mk(X) --> aux(Type), np(subj), gap(G).

det --> [the].
noun(_, -pn) --> [ball].
noun(_, +pn) --> ['John'] ; ['Mary'].
v(trans, active) --> [gives].
v(trans, pstprt) --> [given].
aux(be) --> [is].
