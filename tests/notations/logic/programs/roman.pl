% codes: MCMXCIV
% codes: IIII
% codes: xlii
roman(N) --> upper(Cs), { phrase(numeral(N), Cs), N > 0, phrase(spell(N), Again), Again == Cs }.

upper([U|Us]) --> [C], !, { char_code(Ch, C), upcase_atom(Ch, Up), char_code(Up, U) }, upper(Us).
upper([]) --> [].
numeral(N) --> digit(V), !, numeral(M), { N is V + M }.
numeral(0) --> [].
spell(0) --> !.
spell(N) --> digit(V), { V =< N, !, M is N - V }, spell(M).

digit(1000) --> "M".  digit(900) --> "CM".  digit(500) --> "D".  digit(400) --> "CD".
digit(100) --> "C".   digit(90) --> "XC".   digit(50) --> "L".   digit(40) --> "XL".
digit(10) --> "X".    digit(9) --> "IX".    digit(5) --> "V".    digit(4) --> "IV".
digit(1) --> "I".
