% words: the flies buzzed
% words: the boxes walk
% words: the boxs walk
% Words are taken apart by a second grammar, over their codes.
sentence(s(N, V)) --> [the], inflected(noun, N), inflected(verb, V).
inflected(Class, Analysis) --> [Word], { atom_codes(Word, Codes), phrase(form(Class, Analysis), Codes) }.

form(noun, Stem+plural) --> stem(noun, Stem, y), "ies".
form(noun, Stem+plural) --> stem(noun, Stem, ''), ( { sub_atom(Stem, _, 1, 0, x) } -> "es" ; "s" ).
form(verb, Stem+Tense) --> stem(verb, Stem, ''), tense(Tense).
stem(Class, Stem, Dropped) --> { root(Class, Stem), atom_concat(Kept, Dropped, Stem), atom_codes(Kept, Cs) }, Cs.
tense(past) --> "ed".
tense(present) --> "".

root(noun, fly).  root(noun, box).  root(verb, buzz).  root(verb, walk).
