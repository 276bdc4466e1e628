% What library(dcgs) of Scryer Prolog and Trealla offers.

seq(Words) --> '$exactly'(Words).
seqq(Lists) --> '$in_turn'(Lists).
'...' --> '$exactly'(_).

'$exactly'([]) --> [].
'$exactly'([Word|Words]) --> [Word], '$exactly'(Words).
'$in_turn'([]) --> [].
'$in_turn'([Words|Lists]) --> '$exactly'(Words), '$in_turn'(Lists).
