"""What the docs point to is there: pages, headings, and the tests that they cite."""

import re

import pytest

from tests.contract.pages import ROOT

DOCS = sorted(ROOT.glob("docs/**/*.md"))
PAGES = [*sorted(ROOT.glob("*.md")), *DOCS, *sorted(ROOT.glob("examples/*/README.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:|mailto:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_every_cited_test_exists():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/test_*.py"))
    cited = {name for page in PAGES for name in re.findall(r"`(test_\w+)`", prose(page))}
    assert cited
    assert cited - set(re.findall(r"^def (test_\w+)", source, re.MULTILINE)) == set()


def test_the_index_lists_every_page():
    listed = re.findall(r"\]\(([\w/-]+\.md)", prose(ROOT / "docs/README.md"))
    assert {ROOT / "docs" / path for path in [*listed, "README.md"]} >= set(DOCS)
