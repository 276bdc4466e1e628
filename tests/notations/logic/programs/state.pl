% words: ( a ( b c ) ) 
% words: ( a b
numbered(Numbered, Leaves) --> tree(T), { phrase(number_leaves(T, Numbered), [0], [_]), phrase(leaves(T), Leaves) }.

tree(node(L, R)) --> ['('], tree(L), tree(R), [')'].
tree(leaf(X)) --> [X], { X \== '(', X \== ')' }.

% A state threaded with pushback, and a list that a grammar describes.
state(S0, S), [S] --> [S0].
number_leaves(leaf(X), leaf(X-N)) --> state(N0, N), { N is N0 + 1 }.
number_leaves(node(A, B), node(C, D)) --> number_leaves(A, C), number_leaves(B, D).

leaves(leaf(X)) --> [X].
leaves(node(L, R)) --> leaves(L), leaves(R).
