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
