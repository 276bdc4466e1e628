"""Telling a grammar's notation from its text, for a file whose name does not say.

Trying each reader is not enough: several accept another's text, and give it a different meaning. So a notation is
taken only on a sign that is its own, and the formats that would pass for one are known by name.
"""

from __future__ import annotations

import re
from typing import NamedTuple

_ARROW = r"(?:-->|->|→)"
_NAME = r"[^\s\[\]:=→]+?"
_CORE_RULE = r"\b(?:ALPHA|CRLF|DQUOTE|HEXDIG|HTAB|VCHAR|WSP|OCTET)\b"
_ABNF_RULE = r"^[A-Za-z][\w-]* *="
_LABEL = r"(?:\[\d+\w?\] *)?(?:<[^<>\n]+>|⟨[^⟩\n]+⟩|[^\W\d](?:[\w ]|-(?!-?>))*+)"
# The first that matches decides, so a notation comes before any that it resembles.
_SIGNS = (
    ("xml", r"\A\s*<(?:\?xml|!DOCTYPE|!--|grammar\b(?!.*::=)|(?s:.*?)<entry\b)"),
    ("tdl", r"^grammar-top *:=|^:begin +:(?:type|instance)\b"),
    ("g4", r"\A\s*(?:lexer |parser )?grammar +\w+ *;"),
    ("y", r"^%%(?=(?s:.*?)^[\w.-]+(?:\[\w+\])?\s*[:→])|^%% *[\w.-]+ *:"),
    ("pcfg", r"\A\s*Grammar with \d+ productions(?=.*\n.*\[[0-9.]+(?:[eE]-?\d+)?\]$)"),
    ("fcfg", r"\A\s*Grammar with \d+ productions \(start state = [^\s\[]*\["),
    ("cfg", r"\A\s*Grammar with \d+ productions"),
    ("grm", rf"(?i)^rule\s+(?:\{{[^{{}}]*\}}\s*)?{_NAME}\s*(?:{_ARROW}|=)"),
    ("qpatr", r"\s\*==?\s|/\w+\*=|^\w+ *#.*--->|^\S+ +lex +\w+\("),
    ("lepda", r"(?:<-|←)\s*\[(?s:.{0,500}?)\]\s*-\s*\["),
    ("tag", rf"^(?:initial|auxiliary) +{_NAME} *:"),
    ("hold", rf"\A(?=(?s:.*?){_ARROW})(?s:.*?)[\w)>]: *\.$"),
    ("mcfg", rf"^(?:\d[\d./ \t]*\s)?{_NAME} *{_ARROW}[^\[\n]*(?:\[\d+, *\d+[\d,; ]*\] *)+(?:\t|\(\*|$)"),
    ("xg", rf"^[a-z](?:(?!{_ARROW}|:-)[^.\n])*\.\.\..*{_ARROW}"),
    ("pl", r"^:-|^[a-z\[](?:(?!=|->).)*(?:-->|==>|:-|→(?=(?s:[^→])*\.$))"),
    ("lark", r"^%(?:import|ignore|declare)\b|^[?!]?start *:(?![:=])"),
    (
        "abnf",
        rf"{_ABNF_RULE}(?:/|.*(?:%[xdb][0-9A-Fa-f]|%[si]''|[\s(\[]\d*\*\d*[A-Za-z(\['])|(?!.*[;.]$).*{_CORE_RULE})",
    ),
    ("gbnf", r"\A(?=(?s:.*?)^root *::=)(?:(?!\s*root *::=)|(?s:.*?)(?:\{\d+,?\d*\}|\[[^\]\n]*\\[ntrxu]))"),
    ("fcfg", rf"^(?=[^\s\[]*+(?:\[.*\]\S*)? *{_ARROW}|\S+{_ARROW}).*?\w(?:\[ *[A-Za-z+?-]|/\?)"),
    ("pcfg", r"^\S+ *(?:->|→).*\[[0-9.]+(?:[eE]-?\d+)?\] *(?:\||$)"),
    ("ebnf", rf"^{_LABEL}\s*::=|^{_LABEL} *{_ARROW}.*[({{]"),
    ("cfg", r"^\S+ *(?:->|→)"),
)
_ISO_RULE = re.compile(rf"^({_LABEL})\s*=(?![=>])", re.MULTILINE)


class Foreign(NamedTuple):
    """A format that is recognised but not read."""

    name: str
    extensions: str
    sign: str


_FOREIGN = (
    Foreign("tree-sitter", "", r"\bgrammar *\((?:\w+, *)?\s*\{|'': *'',?\s*'': *\{\s*'': *\{\s*'': *''"),
    Foreign("CUP", "cup", r"^non ?terminal +[\w.<>\[\], ]+[;,]|^start with +\w+ *;|\{:(?s:.{0,500}?):\}"),
    Foreign(
        "Lemon",
        "lemon",
        r"^%(?:token_type|token_prefix|extra_argument|syntax_error|start_symbol|include *\{)"
        r"|^\w+\([A-Z]\w*\) *::=|^%(?:left|right|nonassoc) [\w ]+\.$(?=(?s:.*?)::=)"
        r"|\A(?![^']*'')(?s:.*?)^[a-z]\w* *::= [\w |]*\b[A-Z_]{2,}\b[\w |]*\.(?:$| *[{\[])",
    ),
    Foreign("Happy", "", r"^%tokentype\b"),
    Foreign(
        "Menhir",
        "",
        r"^%(?:inline|public|start *<)|\A(?=(?s:.*?)^%%)(?s:.*?)^(?:let \w+ *:?==?$|\| *\w+ *= *\w+)",
    ),
    Foreign(
        "lex or flex",
        "l ll flex",
        r"^%option\b|\A(?=(?s:.*?)^%%)(?!(?s:.*?)^\w+\s*:)(?s:.*?)\b(?:yytext|return)\b",
    ),
    Foreign("JavaCC", "jj jjt", r"^PARSER_BEGIN *\("),
    Foreign("pest", "pest", r"^\w+ *= *[_@$!]\{|^\w+ *= *\{[^{}\n]* ~ "),
    Foreign(
        "PEG", "peg pegjs peggy leg gram", r"^\w+ *(?:<-|←)(?!.*\]\s*-\s*\[)(?!.*[,.-]$)|^= .*\b\w+:[\w(\[']"
    ),
    Foreign("nearley", "ne", r"^@(?:\{%|builtin|lexer|preprocessor)|->.*\{%"),
    Foreign("Ohm", "ohm", r"\A\s*\w+(?: *<: *\w+)? *\{\s*\w+\s*(?:\([^()\n]*\)\s*)?[+:]?="),
    Foreign("Lezer", "", r"^@top +\w+ *\{"),
    Foreign("LALRPOP", "lalrpop", r"^grammar *(?:<[^<>\n]*>)?(?:\([^()\n]*\))? *;"),
    Foreign("TatSu", "tatsu", r"^@@\w+ *::"),
    Foreign("Xtext", "xtext", r"\A\s*grammar +\w+(?:\.\w+)+"),
    Foreign("Langium", "langium", r"^(?:entry \w+ *:|hidden terminal )"),
    Foreign("Raku", "", r"^(?:token|regex) +[\w-]+ *\{"),
    Foreign("Treetop", "treetop", r"\A\s*(?:module \w+\s+)*grammar +\w+\s+rule +\w+$"),
    Foreign("Coco/R", "atg", r"^COMPILER +\w+$"),
    Foreign("SableCC", "sablecc", r"^Tokens$(?=(?s:.*?)^Productions$)"),
    Foreign("LBNF", "cf", r"^\w+ *\. +[\w\[\]]+ *::="),
    Foreign("Grammatical Framework", "gf", r"^(?:abstract \w+|concrete \w+ of \w+) *="),
    Foreign("ANTLR 3", "", r"^tree grammar +\w+ *;"),
)
# These stand in what would be taken for a comment or a string.
_FOREIGN_HEADERS = (
    ("JSGF", r"\A\s*#JSGF\b"),
    ("SRGS", r"\A\s*#ABNF +1\.0|xmlns=.http://www\.w3\.org/2001/06/grammar"),
    ("GOLD", r'(?m)^"Start Symbol" *='),
)
_DIRECTIVE = r"%$|(?:import|ignore|declare) |[xdb][0-9A-Fa-f]"
_COMMENT = r"^[ \t]*(?:[#;]|//|%(?!{})).*|(?<!\d)[ \t]# .*|[ \t]% .*|/\*(?s:.*?)(?:\*/|\Z)"
_QUOTED = r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*"|‘[^’\n]*’|“[^”\n]*”)|(?<=%[si])["“][^"”\n]*["”]"""
_MOST_LINES = 5_000
_LONGEST_LINE = 500


def detect_notation(text: str) -> str | None:
    """The notation's extension without its dot. None if the text has no sign of any."""
    text = _bare(text, _DIRECTIVE)
    for name, sign in _SIGNS:
        if re.search(sign, text, re.MULTILINE):
            return name
    return "ebnf" if _is_iso(text) else None


def foreign_format(text: str, extension: str = "") -> str | None:
    """The name of the format, if it is one that is known and not read."""
    for foreign in _FOREIGN:
        if extension and extension in foreign.extensions.split():
            return foreign.name
    for name, sign in _FOREIGN_HEADERS:
        if re.search(sign, text):
            return name
    text = _bare(text, r"[%a-z]")
    return next((each.name for each in _FOREIGN if re.search(each.sign, text, re.MULTILINE)), None)


def _bare(text: str, directive: str) -> str:
    """Without comments, indentation and the contents of strings. Short lines keep the patterns quick on any text."""
    text = "\n".join(line.strip()[:_LONGEST_LINE] for line in text.split("\n", _MOST_LINES)[:_MOST_LINES])
    return re.sub(
        f"(?m)({_QUOTED})|{_COMMENT.format(directive)}", lambda found: "''" if found[1] else "", text
    )


def _is_iso(text: str) -> bool:
    """`name = ...` is also a setting, an assignment and a PEG, so it takes a terminator or a bar, and no slash."""
    text = re.sub(r"\(\*(?s:.*?)(?:\*\)|\Z)", "", text).strip()
    if not _ISO_RULE.match(text) or re.search(r"\s/\s|[&$@]|\w\(\)", text):
        return False
    return text.endswith((";", ".")) or "|" in text
