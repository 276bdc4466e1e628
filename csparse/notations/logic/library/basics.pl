% What library(dcg/basics) offers. Each definition works on characters and on codes alike.

string([]) --> [].
string([C|Cs]) --> [C], '$any'(Cs).
string_without(Stops, Cs) --> { '$codes'(Stops, Codes) }, '$run'(outside(Codes), Cs).
remainder(Cs) --> '$run'(outside([]), Cs).
eos --> \+ [_].
eol --> ( "\n" -> [] ; "\r\n" -> [] ; \+ [_] ).

white --> '$one'(white, _).
whites --> '$run'(white, _).
blank --> '$one'(space, _).
blanks --> '$run'(space, _).
nonblank(C) --> '$one'(graph, C).
nonblanks(Cs) --> '$run'(graph, Cs).
blanks_to_nl --> '$run'(space_in_line, _), ( "\n" -> [] ; \+ [_] ).

alpha_to_lower(Lower) --> '$one'(alpha, C), { '$lower'(C, Lower) }.
csym(C) --> '$one'(csym, C).
csymf(C) --> '$one'(csymf, C).
prolog_var_name(Name) --> '$one'(variable, C), '$run'(csym, Cs), { atom_codes(Name, [C|Cs]) }.
prolog_symbol(Name) --> '$one'(symbol, C), '$run'(symbol, Cs), { atom_codes(Name, [C|Cs]) }.
atom(Text) --> { ground(Text), format(codes(Cs), '~w', [Text]) }, Cs.

digit(C) --> '$one'(digit, C).
digits(Cs) --> '$run'(digit, Cs).
integer(N) --> { integer(N) }, !, '$spelled'(N).
integer(N) --> '$sign'(Sign), '$natural'(M, _), { N is Sign * M }.
float(N) --> '$number'(N, float).
number(N) --> '$number'(N, _).
xdigit(Weight) --> '$xdigit'(Weight).
xdigits(Weights) --> '$xdigits'(Weights).
xinteger(N) --> { integer(N) }, !, { format(codes(Cs), '~16r', [N]) }, Cs.
xinteger(N) -->
    '$sign'(Sign), '$xdigit'(First), '$xdigits'(Weights), { '$in_base'(Weights, 16, First, M), N is Sign * M }.

'$any'([]) --> [].
'$any'([C|Cs]) --> [C], '$any'(Cs).
'$one'(Class, C) --> [C], { '$code'(C, Code), '$class'(Class, Code) }.
'$run'(Class, [C|Cs]) --> '$one'(Class, C), !, '$run'(Class, Cs).
'$run'(_, []) --> [].
'$xdigit'(Weight) --> [C], { code_type(C, xdigit(Weight)) }.
'$xdigits'([Weight|Weights]) --> '$xdigit'(Weight), !, '$xdigits'(Weights).
'$xdigits'([]) --> [].

'$sign'(-1) --> "-", !.
'$sign'(1) --> "+", !.
'$sign'(1) --> [].
'$natural'(N, Length) -->
    '$one'(digit, C), '$run'(digit, Cs),
    { number_codes(N, [C|Cs]), length([C|Cs], Length) }.
'$spelled'(N) --> { number_codes(N, Cs) }, Cs.
'$number'(N, _) --> { number(N) }, !, '$spelled'(N).
'$number'(N, Kind) -->
    '$sign'(Sign), '$natural'(Whole, _),
    ( ".", '$natural'(Digits, Places) -> { Part is Digits / 10 ** Places, Point = yes } ; { Part = 0, Point = no } ),
    (   ( "e" ; "E" ) -> '$sign'(Side), '$natural'(Power, _), { Kind = float }
    ;   { Side = 1, Power = 0, ( Point == yes -> Kind = float ; Kind = integer ) }
    ),
    { N is Sign * (Whole + Part) * 10 ** (Side * Power) }.

'$code'(C, Code) :- ( integer(C) -> Code = C ; atom(C), atom_codes(C, [Code]) ).
'$codes'(Text, Codes) :- ( is_list(Text) -> '$each_code'(Text, Codes) ; atom_codes(Text, Codes) ).
'$each_code'([], []).
'$each_code'([C|Cs], [Code|Codes]) :- '$code'(C, Code), '$each_code'(Cs, Codes).

'$class'(outside(Codes), Code) :- !, \+ lists:memberchk(Code, Codes).
'$class'(space_in_line, Code) :- !, Code =\= 0'\n, code_type(Code, space).
'$class'(variable, Code) :- !, ( Code =:= 0'_ -> true ; code_type(Code, upper) ).
'$class'(symbol, Code) :- !, lists:memberchk(Code, `+-*/\\^<>=~:.?@#&$`).
'$class'(Type, Code) :- code_type(Code, Type).

'$lower'(C, Lower) :- integer(C), !, char_code(Char, C), downcase_atom(Char, Small), char_code(Small, Lower).
'$lower'(C, Lower) :- downcase_atom(C, Lower).

'$in_base'([], _, N, N).
'$in_base'([Weight|Weights], Base, So_far, N) :- Next is So_far * Base + Weight, '$in_base'(Weights, Base, Next, N).
