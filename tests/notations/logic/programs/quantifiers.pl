% words: every man that loves a woman sleeps
% words: john loves every woman
% words: every man love mary
:- op(500, xfy, &).
:- op(600, xfy, ==>).
:- dynamic noun/2, name_of/1.

sentence(P) --> noun_phrase(X^P1^P), verb_phrase(X^P1).
noun_phrase(X^P1^P) --> determiner(X^P2^P1^P), noun(X^P3), rel_clause(X^P3^P2).
noun_phrase(X^P^P) --> [X], { name_of(X) }.
verb_phrase(X^P) --> trans_verb(X^Y^P1), noun_phrase(Y^P1^P).
verb_phrase(X^sleeps(X)) --> [sleeps].
rel_clause(X^P1^(P1 & P2)) --> [that], verb_phrase(X^P2).
rel_clause(_^P^P) --> [].
determiner(X^P1^P2^all(X, P1 ==> P2)) --> [every].
determiner(X^P1^P2^exists(X, P1 & P2)) --> [a].
noun(X^P) --> [W], { noun(W, Name), P =.. [Name, X] }.
trans_verb(X^Y^loves(X, Y)) --> [loves].

noun(man, man).
noun(woman, woman).
name_of(john).
name_of(mary).

:- begin_tests(quantifiers).
test(sleeps, [nondet]) :- phrase(sentence(_), [john, sleeps]).
:- end_tests(quantifiers).
