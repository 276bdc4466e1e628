% codes: 10.0.0.7 GET /a/b.html?x=1&y=two%20words 200
% codes: 10.0.0.777 GET / 200
% codes: 1.2.3.4 POST / 404 trailing text
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(pure_input)).

main([File]) :- phrase_from_file(sequence(entry, Es), File), forall(member(E, Es), format("~q~n", [E])).

entry(hit(Ip, Method, Path, Query, Status, Shown)) -->
    sequence(octet, `.`, Ip), { length(Ip, 4) }, " ",
    nonblanks(M), { atom_codes(Upper, M), downcase_atom(Upper, Method) }, " ",
    string_without(`? `, P), { split_string(P, "/", "", [_|Path]) },
    optional(query(Query), { Query = [] }), " ", integer(Status), remainder(_),
    { format(atom(Shown), "~w ~s", [Method, P]), debug(log, "parsed ~w", [Shown]) }.
octet(N) --> integer(N), { N < 256 }.
query(Q) --> "?", sequence(parameter, "&", Q).
parameter(K=V) --> string(Ks), "=", !, encoded(Vs), { atom_codes(K, Ks), name(V, Vs) }.
encoded([C|Cs]) --> "%", !, xdigit(H), xdigit(L), { C is H * 16 + L }, encoded(Cs).
encoded([C|Cs]) --> [C], { \+ memberchk(C, `& `) }, !, encoded(Cs).
encoded([]) --> [].
