"""Run scripts that print Markdown tables, and put those in the book. Run `make record`."""

import re
import subprocess
import sys
from pathlib import Path

BOOK = Path(__file__).parents[1] / "book"
TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)


def with_tables(page: str, output: str) -> str:
    """Put each table of `output` in place of the one on the page that has the same header."""
    for table in TABLE.findall(output):
        header = table.splitlines(keepends=True)[0]
        matches = [old for old in TABLE.findall(page) if old.startswith(header)]
        if len(matches) != 1:
            raise SystemExit(f"{len(matches)} tables on the page, not 1, have the header {header}")
        page = page.replace(matches[0], table)
    return page


if __name__ == "__main__":
    for script in sys.argv[1:]:
        output = subprocess.check_output([sys.executable, "-X", "utf8", script], encoding="utf-8")
        print(output, flush=True)
        page = BOOK / ("speed.md" if Path(script).stem == "speed" else "accuracy.md")
        page.write_text(with_tables(page.read_text("utf-8"), output), "utf-8")
