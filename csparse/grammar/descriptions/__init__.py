"""Descriptions of feature structures, as goals. The PATR notations lower to them.

A *designator* is an atom, a variable, a feature set, or `'$path'(Root, Step, ...)`. A step is an attribute,
or `'$embedded'(Designator, Site)`, which stands for the atom that the designator comes to have.

    true, fail, (A, B)
    '$equal'(D1, D2)        the two unify; paths are made where they are missing
    '$either'([A, ...])     one of them holds; the choice is put off for as long as possible
    '$choose'([A, ...])     the same, but the choice is made at once
    '$default'(D, Atom)     D is Atom if nothing else gives it a value

Late tests add nothing, and are judged on the finished structure:

    '$same'(D1, D2)         the two already are one atom or one node
    '$not'(A)               A cannot be made true

Two goals are judged on the structure as it is when they run:

    '$override'(Before, ['$set'(Target, Source), ...], After)
        priority unions, in order. Target is a list of attributes; Source is one too, or an atom.
        The list may begin with '$spread', which makes the marked `defaults` visible wherever they are shared
    '$satisfies'(D, Test)
        holds if D is missing or passes Test, which is `has(Attributes)`, `has(Attributes, Atom)`,
        `like(Attributes, Index)` for an atom that is the same at each use of the index,
        `not(T)`, `and(T, ...)`, `or(T, ...)` or `iff(T1, T2)`

`formulas` builds these terms, `paths` follows designators, `reasoning` simplifies and decides descriptions,
`priority` has the last two goals, and `primitives` puts them all into a `Program`. `abduction` is the looser
program that prediction uses.
"""
