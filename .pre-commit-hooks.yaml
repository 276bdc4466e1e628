- id: csparse-check
  name: csparse check
  description: Fails on an undefined or unproductive category, or on conflicts that %expect does not announce.
  entry: python -m csparse.cli.common.hook check
  language: python
  files: \.(y|yy|g4|lark|ebnf|bnf|abnf|gbnf)$
  exclude: Lexer\.g4$
- id: csparse-ambiguity
  name: csparse ambiguity
  description: Fails on a sentence with two parses.
  entry: python -m csparse.cli.common.hook ambiguity
  language: python
  files: \.(y|yy|g4|lark|ebnf|bnf|abnf|gbnf)$
  exclude: Lexer\.g4$
