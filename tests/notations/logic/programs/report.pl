% codes: width=3;name=box
% codes: width=
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

% A grammar that reads settings, and one that writes them again.
settings(Text) --> sequence(setting, `;`, Pairs), { msort(Pairs, Sorted), phrase(show(Sorted), Codes), string_codes(Text, Codes) }.

setting(K-V) --> string_without("=", Cs), "=", { atom_codes(K, Cs) }, value(V).
value(N) --> integer(N), !.
value(A) --> string_without(";", [C|Cs]), { atom_codes(A, [C|Cs]) }.

show([]) --> [].
show([K-V|More]) --> atom(K), ": ", ( { integer(V) } -> integer(V) ; atom(V) ), ". ", show(More).
