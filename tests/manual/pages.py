"""The README and the pages of the manual."""

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return str(page.relative_to(ROOT).with_suffix("")).removeprefix("docs/")
