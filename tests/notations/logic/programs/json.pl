% codes: {"a": [1, 2.5, -3e2], "b": {"c": null}, "d\n\u00e9": true}
% codes: [ ]
% codes: [1, 2,]
% codes: "tab\there"
:- module(json_lite, [json//1, parse_json/2]).
:- use_module(library(dcg/basics)).

%!  parse_json(+Text, -Value) is semidet.
parse_json(Text, Value) :- string_codes(Text, Codes), phrase(json(Value), Codes).

json(V) --> blanks, value(V), blanks.

value(object(Pairs)) --> "{", !, blanks, members(Pairs), "}".
value(Items) --> "[", !, blanks, elements(Items), "]".
value(S) --> quoted(Cs), !, { string_codes(S, Cs) }.
value(true) --> "true", !.
value(false) --> "false", !.
value(null) --> "null", !.
value(N) --> number(N).

members([P|Ps]) --> pair(P), !, ( "," -> blanks, members(Ps), { Ps \== [] } ; { Ps = [] } ).
members([]) --> [].
pair(Key-V) --> quoted(Cs), { atom_codes(Key, Cs) }, blanks, ":", json(V).
elements([V|Vs]) --> json(V), !, more(Vs).
elements([]) --> [].
more([V|Vs]) --> ",", !, json(V), more(Vs).
more([]) --> [].

quoted(Cs) --> "\"", chars(Cs), "\"".
chars([C|Cs]) --> char(C), !, chars(Cs).
chars([]) --> [].
char(C) --> "\\", !, escape(C).
char(C) --> [C], { C \== 0'" }.
escape(0'\n) --> "n".
escape(0'\t) --> "t".
escape(0'") --> "\"".
escape(0'\\) --> "\\".
escape(C) --> "u", xdigit(A), xdigit(B), xdigit(D), xdigit(E), { C is A<<12 + B<<8 + D<<4 + E }.
