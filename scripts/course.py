"""Derive student notebooks and slide decks from the chapters. Run `make course`."""

import copy
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbconvert import SlidesExporter
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor
from nbformat import NotebookNode, v4

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted((ROOT / "book").glob("[0-9]*.ipynb"))

# A link to another page of the book, which does not go with these files.
PAGE_LINK = re.compile(r"\[([^\]]+)\]\((?!http)[^)]+\.md\)")
LOOK = """<style>
.reveal .jp-RenderedHTMLCommon { font-size: 24px; line-height: 1.35; }
.reveal .jp-RenderedHTMLCommon h1 { font-size: 52px; }
.reveal .jp-RenderedHTMLCommon blockquote { margin: 0; width: auto; font-style: normal; }
.reveal .jp-RenderedHTMLCommon table { font-size: 18px; }
.reveal .jp-OutputArea-output img { display: block; margin: auto; max-height: 520px; }
.reveal .jp-InputPrompt, .reveal .anchor-link { display: none; }
</style></head>"""


def without_solutions(chapter: Path) -> NotebookNode:
    """Read a chapter, and remove its solutions and its links to the appendices."""
    remover = TagRemovePreprocessor(remove_cell_tags={"solution"})
    notebook, _ = remover.preprocess(nbformat.read(chapter, 4), {})
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = PAGE_LINK.sub(r"\1", cell.source)
    return notebook


def student_notebook(chapter: Path) -> NotebookNode:
    """Return the chapter with no outputs, and an empty cell after each exercise."""
    notebook, _ = ClearOutputPreprocessor().preprocess(without_solutions(chapter), {})
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if "exercise" in cell.metadata.get("tags", []):
            cells.append(v4.new_code_cell(id=f"{cell.id}-answer"))
    notebook.cells = cells
    return notebook


def _pieces(notebook: NotebookNode) -> Iterator[tuple[str, NotebookNode]]:
    """Yield the cells of a deck, each with its place: a new slide, the same one, or the notes.

    Slides get the opening question and aims, headings, theorems, numbered formulas with the words
    that lead to them, figures, the summary and the exercises. All other prose goes to the notes.
    """
    section = "opening"
    for cell in notebook.cells:
        if cell.cell_type == "code":
            pictures = [
                output
                for output in cell.outputs
                if "image/png" in output.get("data", {})
                or 'class="explorer"' in output.get("data", {}).get("text/html", "")
            ]
            if pictures:
                yield "slide", v4.new_code_cell(outputs=copy.deepcopy(pictures))
            continue
        paragraphs = cell.source.split("\n\n")
        for text, following in zip(paragraphs, [*paragraphs[1:], ""], strict=True):
            if text.startswith("## "):
                section = text[3:]
            leads = following.startswith("$$") and r"\tag" in following
            if text.startswith(("#", ">")) or (section == "Summary" and text.startswith("|")):
                place = "slide"
            elif section == "opening" and (question := re.search(r"\*\*[^*]+\?\*\*", text)):
                yield "notes", v4.new_markdown_cell(text)
                place, text = "-", question[0]
            elif text.startswith("$$"):
                place = "-" if r"\tag" in text else "notes"
            elif leads:
                place = "slide"
            elif text.startswith(("**Figure", "**Explorer")) or section == "Summary":
                place = "-"
            else:
                place = "-" if section == "opening" and text.startswith("- ") else "notes"
            yield place, v4.new_markdown_cell(text)


def slide_deck(chapter: Path) -> str:
    """Return the chapter as a reveal.js page."""
    deck = without_solutions(chapter)
    pieces, notes = list(_pieces(deck)), list[NotebookNode]()
    deck.cells = []
    for place, cell in pieces:
        cell.metadata["slideshow"] = {"slide_type": place}
        if place == "slide":
            deck.cells, notes = [*deck.cells, *notes], []
        (notes if place == "notes" else deck.cells).append(cell)
    deck.cells += notes
    size = {"reveal_width": "1400", "reveal_height": "790", "reveal_number": "c/t"}
    exporter = SlidesExporter(exclude_input=True, exclude_output_prompt=True, **size)
    page, _ = exporter.from_notebook_node(deck, {"metadata": {"name": chapter.stem}})
    return page.replace("</head>", LOOK, 1)


def main() -> None:
    """Write both into _build/course."""
    folders = [ROOT / "_build/course" / name for name in ("notebooks", "slides")]
    for folder in folders:
        folder.mkdir(parents=True, exist_ok=True)
    for chapter in CHAPTERS:
        nbformat.write(student_notebook(chapter), folders[0] / chapter.name)
        (folders[1] / f"{chapter.stem}.html").write_text(slide_deck(chapter), "utf-8")
    print(f"Wrote {len(CHAPTERS)} notebooks and decks to _build/course")


if __name__ == "__main__":
    main()
