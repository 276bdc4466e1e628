"""Parses as text, data and pictures: one module for each output format."""

RENDERERS = {
    "bracket": "csparse.display.bracket",
    "parse_to_dict": "csparse.display.json_format",
    "plain_arguments": "csparse.display.plain_data",
    "plain_features": "csparse.display.plain_data",
    "show_chart": "csparse.display.charts",
    "show_explanation": "csparse.display.explanations",
    "show_report": "csparse.display.reports",
    "summarise": "csparse.display.explanations",
    "svg": "csparse.display.svg",
    "to_mrs": "csparse.display.mrs",
    "udf": "csparse.display.udf",
    "to_nltk": "csparse.display.nltk_tree",
}
"""The module of each function that `csparse.renderers` asks for."""
