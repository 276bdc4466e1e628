"""Every relative link in the README and the manual leads to a file, and to a heading that it has."""

import re
from collections import Counter

import pytest

from tests.manual.pages import PAGES, name_of


def without_blocks(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them: a heading that comes again gets a number."""
    seen = Counter()
    for heading in re.findall(r"^#+ (.*)$", without_blocks(page), re.MULTILINE):
        anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", without_blocks(page))
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


def test_missing_files_and_headings_are_found(tmp_path):
    (tmp_path / "other.md").write_text("# How `auto` chooses\n## Limits\n## Limits\n```sh\n# comment\n```\n")
    good = ["other.md", "other.md#how-auto-chooses", "other.md#limits-1", "#top", "https://example.org"]
    bad = ["lost.md", "other.md#limits-2", "other.md#comment", "#limits"]
    page = tmp_path / "page.md"
    page.write_text("# Top\n`[code](no.md)`\n" + " ".join(f"[`text`]({link})" for link in good + bad))
    assert list(broken_links(page)) == bad


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    assert list(broken_links(page)) == []
