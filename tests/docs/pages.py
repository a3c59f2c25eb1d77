"""The manual's pages, and the code blocks in them."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]

_BLOCK = re.compile(
    r"(?P<exempt><!-- not run: .+ -->\n)?^```(?P<language>\w*)\n(?P<code>(?s:.*?))^```\n"
    r"(?:\n```(?P<shown>text|console)\n(?P<output>(?s:.*?))^```\n)?",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Block:
    language: str
    code: str
    output: str  # the text block that follows it, if any
    exempt: bool
    on_terminal: bool  # its output is a `console` block, which is whole and as a terminal shows it


def blocks(page):
    found = _BLOCK.finditer(page.read_text(encoding="utf-8"))
    return [
        Block(m["language"], m["code"], m["output"] or "", bool(m["exempt"]), m["shown"] == "console")
        for m in found
    ]


def prose(page):
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))
