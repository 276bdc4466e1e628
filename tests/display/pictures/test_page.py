"""The HTML page, in Chromium."""

import shutil
from xml.etree import ElementTree

import pytest

import csparse
from csparse.display import html
from tests.cli.running import run
from tests.display.pictures.samples import AWKWARD_WORDS, awkward, deep, every_kind, parsed

playwright = pytest.importorskip("playwright.sync_api")

TWO = ("telescope", "we saw the man with a telescope")
FOURTEEN = ("telescope", "we saw the man in the park on the hill with a telescope")


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page, and checks afterwards that it raised no error and asked for nothing but itself."""
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    path = tmp_path / "parses.html"
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(*sentences, text=None):
        path.write_text(text or "".join(html.document(sentences)), "utf-8")
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert (errors, requests) == ([], [path.as_uri()])


def titles(page):
    return page.locator(".pane h2").all_inner_texts()


def test_two_parses_stand_side_by_side_with_their_difference_marked(show):
    page = show(parsed(*TWO))
    left, right = (pane.bounding_box() for pane in page.locator(".pane").all())
    assert left["y"] == right["y"]
    assert left["x"] + left["width"] <= right["x"]
    assert sorted(page.locator(".differs + text").all_text_contents()) == ["NP", "VP"]
    page.get_by_role("button", name="[V saw] [NP the man with a telescope]").click()
    assert page.locator(".pane").count() == 1
    assert page.locator(".pane text").all_text_contents().count("VP") == 1


def test_stepping_visits_every_parse_and_wraps_round(show):
    page = show(parsed(*FOURTEEN))
    drawings = set()
    for number in range(1, 15):
        assert titles(page) == [f"Parse {number}"]
        drawings.add(page.inner_html(".drawing"))
        page.keyboard.press("ArrowRight")
    assert len(drawings) == 14
    page.click(".previous")
    assert titles(page) == ["Parse 14"]
    page.check("#compare")
    assert titles(page) == ["Parse 14", "Parse 2"]


def test_choices_narrow_to_one_parse_and_can_be_undone(show):
    page = show(parsed(*FOURTEEN))
    open_options = page.locator('.option[aria-pressed="false"]')
    while open_options.count():
        promised = open_options.first.locator(".count").inner_text()
        open_options.first.click()
        assert page.inner_text("#summary") == f"{promised} of 14 parses"
    assert page.inner_text("#summary") == "1 of 14 parses"
    page.locator('.option[aria-pressed="true"]').last.click()
    assert page.inner_text("#summary") == "2 of 14 parses"
    page.click("#reset")
    assert page.inner_text("#summary") == "14 parses"


def test_pointing_at_a_choice_lights_its_words(show):
    page = show(parsed(*TWO))
    page.hover(".choice")
    assert page.locator(".lit").all_inner_texts() == TWO[1].split()[1:]
    assert page.locator(".span:visible").all_inner_texts() == ["over 1-7"]


def test_several_sentences(show):
    sentences = every_kind()
    page = show(*sentences)
    headings = set()
    for index, (tokens, parses) in enumerate(sentences):
        page.select_option("#sentences", index=index)
        assert page.locator("#tokens span").all_text_contents() == tokens
        assert page.locator(".pane").count() == min(len(parses), 2)
        headings.update(page.locator(".drawing h3").all_inner_texts())
    assert headings == {"Tree", "Graph", "Derived tree", "Derivation tree"}


def test_words_stay_text(show):
    page = show(awkward())
    assert page.title() == " ".join(AWKWARD_WORDS)
    assert page.locator(".pane").first.locator("text[font-style]").all_text_contents() == AWKWARD_WORDS
    assert page.locator("b, i").count() == 0


def test_a_parse_can_be_saved(show):
    page = show(parsed("cross-serial", "a b c d"))
    with page.expect_download() as download:
        page.click(".save")
    # Once in the tree and once in the graph.
    assert list(ElementTree.parse(download.value.path()).getroot().itertext()).count("d") == 2


def test_2000_levels(show):
    assert show(deep(2000)).locator(".drawing text").count() == 4000


def test_no_sentences(show):
    assert show().inner_text("#summary") == "Nothing to show"


def test_features_can_be_hidden_and_then_shown_for_one_category(show):
    page = show(parsed("concord", "she watches the fish"))
    assert "TENSE" in page.locator(".drawing text").all_text_contents()
    page.uncheck("#features")
    assert "TENSE" not in page.locator(".drawing text").all_text_contents()
    page.locator(".category", has_text="Det").click()
    assert page.locator(".detail text").all_text_contents() == ["Det", "AGR", "PER", "3"]


def test_a_large_tree_opens_without_its_features(show):
    features = ", ".join(f"F{n}=x" for n in range(100))
    page = show((["a"], list(csparse.loads(f"S[{features}] -> 'a'", "fcfg").parse("a"))))
    assert page.locator(".drawing text").all_text_contents() == ["S", "a"]


def test_a_list_that_was_cut_short_says_so(show):
    page = show((TWO[1].split(), csparse.load(TWO[0]).parse(TWO[1], limit=1)))
    assert page.inner_text("#summary") == "1 parse; incomplete: there may be more"


def test_the_witness_of_an_ambiguity(show):
    ran = run("ambiguity", "telescope", "--format", "html")
    page = show(text=ran.out)
    assert (ran.code, titles(page)) == (1, ["Parse 1", "Parse 2"])
    assert page.locator(".pane", has=page.locator(".differs")).count() == 2


EVERY_PARSE = """() => [...Array(Number(parses.left)).keys()].map((place) => {
  const { number, brackets, probability } = parses.parse(BigInt(place));
  return [Number(number), brackets, probability];
})"""
PACKED = [
    ("cfg", "S -> S S | S 'a' E S | A | B\nA -> 'a'\nB -> 'a' E\nE ->", "a a a", ()),
    ("pcfg", "S -> S S [0.3] | S S S [0.2] | 'a' [0.5]", "a a a a a", ()),
    ("ebnf", 's = t, { t } ; t = "a", [ "a" ] | "a", "a", "a" ;', "a a a a a", ()),
    ("cfg", "S -> S S | 'a' | 'b'", "a a a b a a", ("S over 1-4",)),
]


@pytest.mark.parametrize(("notation", "text", "sentence", "where"), PACKED)
def test_a_packed_forest_has_the_listed_parses(show, monkeypatch, notation, text, sentence, where):
    monkeypatch.setattr("csparse.queries.parsing._MOST_UNPACKED", 0)
    grammar = csparse.loads(text, notation)
    listed = list(grammar.parse(sentence, where=where))
    page = show((sentence.split(), grammar.parse(sentence, where=where)))
    assert page.evaluate("parses instanceof PackedParses")
    numbers, trees, probabilities = zip(*page.evaluate(EVERY_PARSE), strict=True)
    assert (numbers, sorted(trees)) == (tuple(range(1, len(listed) + 1)), sorted(map(str, listed)))
    if notation == "pcfg":
        expected = {str(parse): float(parse.probability) for parse in listed}
        assert list(map(float, probabilities)) == pytest.approx([expected[tree] for tree in trees], rel=1e-5)
    open_options = page.locator('.option[aria-pressed="false"]')
    while open_options.count():
        promised = int(open_options.last.locator(".count").inner_text())
        open_options.last.click()
        left = page.evaluate(EVERY_PARSE)
        assert len(left) == promised
        assert all(trees[number - 1] == tree for number, tree, _ in left)
    assert len(left) == 1


def test_more_parses_than_a_double_can_count_are_narrowed(show, tmp_path):
    (tmp_path / "pairs.cfg").write_text("T -> T T | 'o'")
    ran = run("parse", tmp_path / "pairs.cfg", " ".join("o" * 33), "--format", "html")
    page = show(text=ran.out)
    assert (ran.code, page.inner_text("#summary")) == (0, "55,534,064,877,048,198 parses")
    assert ran.err == ""
    page.locator(".option").first.click()
    assert page.inner_text("#summary") == "14,544,636,039,226,909 of 55,534,064,877,048,198 parses"
    assert page.locator(".drawing text").all_text_contents().count("o") == 33


def test_a_limit_is_kept_where_the_forest_could_be_packed(show):
    page = show((["o"] * 9, csparse.loads("T -> T T | 'o'", "cfg").parse(["o"] * 9, limit=3)))
    assert page.inner_text("#summary") == "3 parses; incomplete: there may be more"


def test_the_chosen_parse_is_copied_as_a_test_that_passes(show, tmp_path):
    page = show(parsed(*TWO))
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="[V saw] [NP the man with a telescope]").click()
    page.click(".copy")
    lines = page.evaluate("navigator.clipboard.readText()")
    assert lines.startswith(f"2 : {TWO[1]}\n") and "(VP (V saw) (NP (NP" in lines
    (tmp_path / "copied.suite").write_text(lines)
    assert csparse.load(TWO[0]).test(tmp_path / "copied.suite").passed == 1
