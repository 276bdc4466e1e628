% Clauses with free order among the complements, by gapping rules (Popowich, 5.32 and appendix B).
% The conversion is that of idlp-markers. The thesis's assert only steers FIGG; here the markers do that.
s  --> open, np`, vp`, close.
vp --> v.
vp --> open, v`, np`, close.
vp --> open, v`, s`, close.
vp --> open, v`, np`, pp`, close.
vp --> open, v`, np`, s`, close.
np --> n.
pp --> open, p`, np`, close.
n --> [n].
v --> [v].
p --> [p].

lp(np, vp).
lp(p, np).
lp(v, s).

% The first daughter that has not moved goes left over any that need not precede it.
open, gap([_``], Before), gap([_``], G), X` --> {X \= _`}, open, gap(Before), X``, gap(lp(X), G).

% Once all have moved, the markers and the quotes go.
open, gap([_``], Moved), close --> gap(Plain), {double_quote(Plain, Moved)}.

double_quote([], []).
double_quote([X|Plain], [X``|Moved]) :- double_quote(Plain, Moved).
