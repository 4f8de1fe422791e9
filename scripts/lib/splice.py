"""Puts a benchmark's tables between its marks in the docs: <!-- bench NAME --> and <!-- end -->.

Usage: splice.py NAME TABLES PAGE...
"""

import sys
from pathlib import Path


def main(name: str, tables: Path, pages: list[Path]) -> None:
    for page in pages:
        before, mark, rest = page.read_text().partition(f"<!-- bench {name} -->\n")
        _, end, after = rest.partition("<!-- end -->")
        if mark and end:
            page.write_text(f"{before}{mark}\n{tables.read_text().strip()}\n\n{end}{after}")
            return
    sys.exit(f"No page has the marks of {name}; add <!-- bench {name} --> and <!-- end --> to one")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), [Path(page) for page in sys.argv[3:]])
