% words: i cannot go
% words: we wont stay now
% words: i will go go
utterance(S) --> [Who], expand, modal(M), polarity(P), verb(V), ending(E), { S = says(Who, M, P, V, E) }.

expand, [can, not] --> [cannot], !.
expand, [will, not] --> [wont], !.
expand --> [].
modal(M) --> [M], { memberchk(M, [can, will]) }.
polarity(no) --> [not], !.
polarity(yes) --> [].
verb(V) --> peek(V), { V \= now }, [_].
peek(X), [X] --> [X].
ending(now) --> [now].
ending(none) --> call(at_end).
at_end([], []).
