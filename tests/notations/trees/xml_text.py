"""Short ways to write XMG's XML. A value is `atom`, `@Variable`, `one|other` or a dictionary."""


def fs(features):
    return "<fs>" + "".join(f'<f name="{name}">{value(v)}</f>' for name, v in features.items()) + "</fs>"


def value(text):
    if isinstance(text, dict):
        return fs(text)
    if "|" in text:
        return "<vAlt>" + "".join(map(value, text.split("|"))) + "</vAlt>"
    return f'<sym varname="{text}"/>' if text.startswith("@") else f'<sym value="{text}"/>'


def node(kind, cat, *children, name="", **features):
    named = f' name="{name}"' if name else ""
    return (
        f'\n<node type="{kind}"{named}><narg>{fs({"cat": cat, **features})}</narg>{"".join(children)}</node>'
    )


def entry(name, family, root, **interface):
    rest = f"<tree>{root}</tree><interface>{fs(interface)}</interface>"
    return f'\n<entry name="{name}"><family>{family}</family>{rest}</entry>'


def grammar(*entries):
    return f"<grammar>{''.join(entries)}\n</grammar>"


def lemma(name, cat, family, *parts, **wanted):
    anchor = (
        f'<anchor tree_id="family[@name={family}]"><filter>{fs(wanted)}</filter>{"".join(parts)}</anchor>'
    )
    return f'\n<lemma name="{name}" cat="{cat}">{anchor}</lemma>'


def equation(node_id, side, **features):
    return f'<equation type="{side}" node_id="{node_id}">{fs(features)}</equation>'


def coanchor(node_id, *words):
    return f'<coanchor node_id="{node_id}">{"".join(f"<lex>{word}</lex>" for word in words)}</coanchor>'


def morph(word, name, cat, **features):
    return f'\n<morph lex="{word}"><lemmaref name="{name}" cat="{cat}">{fs(features)}</lemmaref></morph>'


def lemmas(*parts):
    return f"<mcgrammar><lemmas>{''.join(parts)}\n</lemmas></mcgrammar>"


def morphs(*parts):
    return f"<mcgrammar><morphs>{''.join(parts)}\n</morphs></mcgrammar>"
