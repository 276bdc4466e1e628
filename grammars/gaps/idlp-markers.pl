% ID/LP rules converted to gapping rules (Popowich, 5.30).
% Each ID rule writes its daughters, quoted, between two markers. FIGG parses bottom up, and is steered by a cut
% and by assert. Here the markers and the restricted gaps fix the order of the moves, and nothing is asserted.
s        --> open, np`, vp`, close.
vp       --> open, v`, pp(with)`, pp(in)`, close.
pp(with) --> open, [with]`, np`, close.
pp(in)   --> open, [in]`, np`, close.
np --> ['John'] ; ['Mary'] ; ['London'].
v  --> [lives].

lp(np, vp).
lp(v, pp(_)).
lp([_], np).

% The first daughter that has not moved goes left over any that need not precede it.
open, gap([_``], Before), gap([_``], G), X` --> {X \= _`}, open, gap(Before), X``, gap(lp(X), G).

% Once all have moved, the markers and the quotes go.
open, gap([_``], Moved), close --> gap(Plain), {double_quote(Plain, Moved)}.

double_quote([], []).
double_quote([X|Plain], [X``|Moved]) :- double_quote(Plain, Moved).
