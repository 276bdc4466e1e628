"""SVG, DOT and LaTeX, read back by the programs that they are for."""

import itertools
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import csparse
from csparse.display import dot, latex, svg
from csparse.display.pictures.diagram import diagrams
from csparse.display.pictures.layout import layered
from csparse.display.pictures.lettering import label_box
from tests.display.pictures.samples import AWKWARD_WORDS, awkward, deep, every_kind, parsed

SVG = "{http://www.w3.org/2000/svg}"
CROSSING = ("respectively", "Ada and Bo sings and sleeps respectively")


def run(*command, **options):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def texts(picture):
    """Each text of an SVG as (x, y, text, whether it is a word), from left to right."""
    found, todo = [], [(ElementTree.fromstring(picture), 0.0, 0.0)]
    while todo:
        element, x, y = todo.pop()
        if move := re.search(r"translate\((\S+) (\S+)\)", element.get("transform", "")):
            x, y = x + float(move[1]), y + float(move[2])
        if element.tag == SVG + "text":
            place = (x + float(element.get("x", 0)), y + float(element.get("y")))
            found.append((*place, element.text, element.get("font-style") in ("italic", "oblique")))
        todo += [(child, x, y) for child in element]
    return sorted(found)


def words(picture):
    return [text for _, _, text, is_word in texts(picture) if is_word]


def by_graphviz(sentences):
    done = run("dot", "-Tsvg", input="".join(dot.document(sentences)))
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("sample", [("telescope", "we saw the man with a telescope"), CROSSING])
def test_words_are_drawn_in_the_order_of_the_input(sample):
    tokens, parses = parsed(*sample)
    for parse in parses:
        assert words(svg.svg(parse)) == tokens
        assert words(by_graphviz([(tokens, [parse])])) == tokens


def test_one_svg_holds_every_parse_inside_its_frame():
    picture = "".join(svg.document(every_kind()))
    root = ElementTree.fromstring(picture)
    found = texts(picture)
    assert all(0 < x < int(root.get("width")) and 0 < y < int(root.get("height")) for x, y, _, _ in found)
    assert {
        "Parse 2 of “we saw the man with a telescope”",
        "Nothing to show for “saw we”",
        "Derivation tree of parse 1",
        "Graph of parse 1",
    } <= {text for _, _, text, _ in found}


def test_matrices_mark_shared_values():
    (parse,) = csparse.loads("S[A=(1)T[B=x], C->(1), +D]/X -> 'a'", "fcfg").parse("a")
    shown = sorted(text for _, _, text, _ in texts(parse._repr_svg_()))
    assert shown == sorted(["S/X", "A", "1", "T", "B", "x", "C", "1", "D", "+", "a"])


def test_text_stays_text_in_svg_and_dot():
    tokens, parses = awkward()
    parse = max(parses, key=lambda each: len(each.children))
    for picture in (svg.svg(parse), by_graphviz([(tokens, [parse])])):
        assert words(picture) == AWKWARD_WORDS
        shown = " ".join(text for _, _, text, _ in texts(picture))
        assert "x<b>&%" in shown
        assert "a_&" in shown
        assert "\\\\G<i>]" in shown


def test_characters_that_xml_cannot_hold():
    (parse,) = csparse.loads("s --> [_].", "pl").parse(["a\x00\x1b\uffff"])
    assert words(svg.svg(parse)) == ["a\\x00\\x1b\ufffd"]


def test_graphviz_reads_every_kind_as_one_graph():
    assert by_graphviz(every_kind()).count("<svg") == 1


def test_latex_compiles_and_text_stays_text(tmp_path):
    if run("kpsewhich", "forest.sty", "standalone.cls").stdout.count("\n") != 2:
        pytest.skip("forest or standalone is not installed")
    source = "".join(latex.document(every_kind()))
    (tmp_path / "parses.tex").write_text(source, "utf-8")
    done = run("pdflatex", "-halt-on-error", "-no-shell-escape", "parses.tex", cwd=tmp_path, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert f"({source.count('begin{parse}')} pages" in done.stdout
    printed = run("pdftotext", "parses.pdf", "-", cwd=tmp_path).stdout
    assert "input{x}%$&#" in printed


def test_latex_tree():
    source = "".join(latex.document([parsed("telescope", "we waited")]))
    tree = re.sub(r"\s", "", source[source.index("[{S}") : source.index(r"\end{forest}")])
    assert tree == r"[{S}[{NP}[{Pronoun}[{\textit{we}}]]][{VP}[{V}[{\textit{waited}}]]]]"


@pytest.mark.parametrize(
    "sample", [CROSSING, ("cross-serial", "a a b b c c d d"), ("latin", "puerum bona parvum puella amat")]
)
def test_labels_and_long_branches_keep_clear_of_labels(sample):
    diagram = diagrams(parsed(*sample)[1][0])[-1]
    assert not diagram.is_plain_tree
    sizes = [label_box(vertex.label)[:2] for vertex in diagram.vertices]
    layout = layered(diagram, sizes, (10, 10))
    boxes = [(x - w / 2, x + w / 2, y, y + h) for (x, y), (w, h) in zip(layout.tops, sizes, strict=True)]
    lanes = [(x, x, y, y) for _, _, corners in layout.branches for x, y in corners]
    assert lanes
    for a, b in [*itertools.combinations(boxes, 2), *itertools.product(boxes, lanes)]:
        assert a[1] < b[0] or b[1] < a[0] or a[3] < b[2] or b[3] < a[2]
    assert all(layout.tops[above][1] < layout.tops[below][1] for above, below, _ in layout.branches)


def test_2000_levels():
    sentences = [deep(2000)]
    assert len(words("".join(svg.document(sentences)))) == 2000
    assert "".join(dot.document(sentences)).count(" -> ") == 4000
    source = "".join(latex.document(sentences))
    assert source.count("[{S}") == 2000
    assert source.count("[") == source.count("]")


def test_2000_levels_with_crossing_branches():
    tokens, (parse,) = deep(2000)
    for node in list(parse.nodes()):
        node.children = node.children[::-1]
    assert not diagrams(parse)[0].is_plain_tree
    assert words(svg.svg(parse)) == tokens
    assert "".join(latex.document([(tokens, [parse])])).count(r"\draw") == 3999


def test_a_run_with_no_sentences_is_still_a_document():
    assert texts("".join(svg.document([]))) == []
    assert texts(by_graphviz([])) == []


def test_symbols_that_a_step_joins_stand_in_the_order_written():
    graph = diagrams(parsed("cross-serial", "a a b c c d")[1][0])[-1]
    layout = layered(graph, [(20, 20)] * len(graph.vertices), (10, 10))
    places = [layout.tops[index] for index in graph.vertices[0].below]
    assert [graph.vertices[index].label.text for index in graph.vertices[0].below] == ["as", "bs", "cs", "ds"]
    assert places == sorted(places)
    assert len({y for _, y in places}) == 1


@pytest.mark.parametrize("module", [svg, dot, latex])
def test_a_list_that_was_cut_short_says_so(module):
    sentence = "we saw the man with a telescope"
    for limit, is_cut in ((1, True), (None, False)):
        result = csparse.load("telescope").parse(sentence, limit=limit)
        assert ("Incomplete: " in "".join(module.document([(sentence.split(), result)]))) == is_cut


def test_lualatex_sets_letters_that_pdflatex_lacks(tmp_path):
    packages = run("kpsewhich", "forest.sty", "standalone.cls", "fontspec.sty", "luaotfload.sty").stdout
    if packages.count("\n") < 4 or not run("fc-list", "DejaVu Serif").stdout:
        pytest.skip("a package or the font is not installed")
    tokens = ["ŋaʔə", "кошка"]
    source = latex.document([(tokens, csparse.loads("s --> [_, _].", "pl").parse(tokens))])
    (tmp_path / "parses.tex").write_text("".join(source), "utf-8")
    done = run("lualatex", "-halt-on-error", "parses.tex", cwd=tmp_path, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "ŋaʔə кошка" in run("pdftotext", "parses.pdf", "-", cwd=tmp_path).stdout
