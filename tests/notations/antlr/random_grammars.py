"""Small ANTLR grammars that use every construct often."""

_OPERATORS = ["", "", "", "", "?", "*", "+", "??", "*?", "+?"]
_TOKENS = "A: 'a'; B: 'b'; C: 'c'; D: 'd'; WS: ' ' -> skip;"


def _row(random, atoms, depth, least=0):
    parts = []
    for _ in range(max(least, random.choice([0, 1, 1, 1, 2, 2, 2, 3]))):
        if depth and random.random() < 0.25:
            atom = (
                "(" + " | ".join(_row(random, atoms, depth - 1, 1) for _ in range(random.randint(1, 3))) + ")"
            )
        else:
            atom = random.choice(atoms)
        parts.append(atom + random.choice(_OPERATORS))
    return " ".join(parts)


def parser_grammar(random):
    """Blocks, loops and sets, with the start `s`."""
    names = ["x", "y", "z"]
    rules = [f"s: {random.choice(['x', 'x y', 'x y?', 'y x'])} EOF;"]
    for index, name in enumerate(names):
        atoms = [
            "A",
            "'b'",
            "C",
            "A",
            "B",
            "~A",
            ".",
            "~(A | 'c')",
            *names[index + 1 :] * 3,
            f"(D {random.choice(names)})",
        ]
        rules.append(f"{name}: {' | '.join(_row(random, atoms, 2) for _ in range(random.randint(1, 3)))};")
    return "\n".join(["grammar G;", *rules, _TOKENS])


def operator_grammar(random, signs="+-*!?"):
    """One left-recursive rule, with the start `s`."""
    shapes = [
        *["e {} e"] * 3,
        "<assoc=right> e {} e",
        *["{} e", "e {}"] * 2,
        "e {} e {} e",
        "<assoc=right> e {} e {} e",
        "e ({} | {}) r=e",
        "e {} e {}",
        "e {} e?",
        "{} e {}",
        "{} t",
        "e e",
    ]
    alternatives = ["A"]
    for shape in random.choices(shapes, k=random.randint(2, 5)):
        alternatives.append(shape.format(*[f"'{random.choice(signs)}'" for _ in range(2)]))
    random.shuffle(alternatives)
    return f"grammar G;\ns: e EOF;\ne: {' | '.join(alternatives)};\nt: B e;\n{_TOKENS}"


def lexer_grammar(random):
    """Rules in two modes, none of which matches the empty text."""
    atoms = ["'a'", "'b'", "'ab'", "'C'", "[ab]", "[a-c]", "~'a'", "~[bC]", ".", "'b'..'c'", "F", "('c' N)"]
    commands = ["skip", "more", "type(T0)", "channel(HIDDEN)", "pushMode(M)", "popMode", "mode(DEFAULT_MODE)"]
    lines = ["lexer grammar L;"]
    if random.random() < 0.3:
        lines.append("options { caseInsensitive = true; }")
    lines.append(f"fragment F: {_row(random, atoms[:-2], 1)} 'b';")
    lines.append("fragment N: 'a' (N | .)*? 'b';")
    for number in range(7):
        if number == 5:
            lines.append("mode M;")
        body = [random.choice(atoms), _row(random, atoms, 2)]
        random.shuffle(body)
        if random.random() < 0.1:
            body.append("('c' | EOF)")
        chosen = random.sample(commands, random.choice([0, 0, 0, 1, 1, 2])) if number else []
        option = " options { caseInsensitive = false; }" * (random.random() < 0.1)
        lines.append(f"T{number}{option}: {' '.join(body)}{' -> ' * bool(chosen)}{', '.join(chosen)};")
    return "\n".join(lines)
