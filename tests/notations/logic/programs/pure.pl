% chars: xxabbayy
% chars: abc
:- set_prolog_flag(double_quotes, chars).

found(P, Before) --> seq(Before), { P = [_, _|_] }, seq(P), ..., { phrase(palindrome, P), dif(P, "yy") }.

... --> [] | [_], ... .
seq([]) --> [].
seq([E|Es]) --> [E], seq(Es).
palindrome --> [] | [_].
palindrome --> [X], palindrome, [X].
