% A fragment of English with slash categories and interpreted metarules (after Popowich, appendix C).
% FIGG uses assert to see that exactly one rule is applied between two markers. Here the rules for verb phrases
% are named vp, and dominators ask for that name. The last argument of a phrase is what it lacks, or nil.
start_symbol top.
top --> s(_, sg3, nil).
top --> np(+wh), s(+inv, sg3, np).
top --> pp(P, nil), s(-inv, sg3, pp(P)).
s(-inv, Form, Foot) --> np(-wh), vp(Form, Foot).

np(Wh)  --> det(Wh), nominal.
np(Wh)  --> name(Wh).
nominal --> noun ; adj, noun.
pp(P, nil) --> prep(P), np(-wh).
pp(P, np)  --> prep(P).
vp_inf(Foot) --> [to], vp(bse, Foot).

vp: vp(Form, nil)    --> v(intrans, Form).
vp: vp(Form, nil)    --> v(trans, Form), np(-wh).
vp: vp(Form, np)     --> v(trans, Form).
vp: vp(Form, nil)    --> v(dative, Form), np(-wh), np(-wh).
vp: vp(Form, Foot)   --> v(dative, Form), np(-wh), pp(to, Foot).
vp: vp(Form, pp(to)) --> v(dative, Form), np(-wh).
vp: vp(Form, Foot)   --> v(control, Form), vp_inf(Foot).
vp: vp(Form, Foot)   --> v(control, Form), np(-wh), vp_inf(Foot).
vp: vp(Form, Foot)   --> v(perception, Form), s(-inv, bse, Foot).
vp: vp(sg3, Foot)    --> aux(do, sg3), vp(bse, Foot).
vp: vp(Form, Foot)   --> aux(be, Form), passive(Foot).

% The passive, with and without an agent (5.50a).
passive(Foot) --> mk(X), vp(active, Foot), mk(X).
{numgen(X)}, mk(X), v(Type, active)^vp, np(-wh)^vp, gap([np(_), pp(_, _), vp_inf(_)], G)^vp, mk(X) -->
    v(Type, pstprt), gap(G), ([] ; pp(by, nil)).

% Inversion (5.50b).
s(+inv, sg3, Foot) --> mk(X), vp(sg3, Foot), mk(X).
{numgen(X)}, mk(X), aux(Type, sg3)^vp, gap([vp(_, _), passive(_)], G)^vp, mk(X) -->
    aux(Type, sg3), np(-wh), gap(G).

forall verb(Type, Base, Present, Participle) in [
        verb(intrans, fly, flies, flown), verb(intrans, run, runs, run), verb(trans, love, loves, loved),
        verb(trans, see, sees, seen), verb(trans, take, takes, taken), verb(dative, give, gives, given),
        verb(control, want, wants, wanted), verb(control, expect, expects, expected),
        verb(perception, see, sees, seen)],
    (v(Type, bse) --> [Base]), (v(Type, sg3) --> [Present]), (v(Type, pstprt) --> [Participle]).
aux(be, sg3) --> [is].
aux(be, bse) --> [be].
aux(do, sg3) --> [does].
prep(to) --> [to].
prep(by) --> [by].
det(-wh) --> [the].
det(+wh) --> [which].
name(-wh) --> ['John'] ; ['Mary'] ; [cmpt101].
name(+wh) --> [what] ; [who].
noun --> [ball] ; [book] ; [fly] ; [girl] ; [house].
adj  --> [big] ; [house] ; [little].
