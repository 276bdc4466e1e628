% codes: a,b,"c,""d""",12
% codes: ,,
% codes: "open
:- use_module(library(dcg/basics), [string_without//2, eos//0]).
:- use_module(library(apply)).

row(Row) --> fields(Fs), eos, { maplist(convert, Fs, Vs), Row =.. [row|Vs] }.

fields([F|Fs]) --> field(F), ( `,` -> fields(Fs) ; { Fs = [] } ).
field(Cs) --> [0'"], !, inside(Cs).
field(Cs) --> string_without(`,\n`, Cs).
inside([0'"|T]) --> `""`, !, inside(T).
inside([]) --> `"`, !.
inside([H|T]) --> [H], inside(T).

convert(Codes, Value) :- catch(number_codes(Value, Codes), error(syntax_error(_), _), fail), !.
convert(Codes, Value) :- atom_codes(Value, Codes).
