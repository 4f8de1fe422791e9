"""A hook for MkDocs, which adds the pages that have no file in docs/: the README, CONTRIBUTING and the two APIs."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]


def from_root(name: str) -> str:
    """With its links as they are seen from docs/."""
    text = re.sub(r'(\]\(|src=")docs/', r"\1", (ROOT / name).read_text())
    return text.replace("(CONTRIBUTING.md)", "(contributing.md)").replace("(LICENSE)", "(licence.md)")


def cpp_api() -> str:
    parts = [
        "# The C++ API\n\nThese are the headers of `include/fieldsweep`. Their names are in the namespace `fieldsweep`."
    ]
    for header in sorted((ROOT / "include" / "fieldsweep").glob("*.hpp")):
        declarations = re.sub(
            r"^(#pragma once|#include .*|namespace .* fieldsweep \{|\}  // namespace fieldsweep)\n",
            "",
            header.read_text(),
            flags=re.MULTILINE,
        )
        declarations = re.sub(r"\n{3,}", "\n\n", declarations).strip()
        parts.append(f"## {header.name}\n\n```cpp\n{declarations}\n```")
    return "\n\n".join(parts)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    pages = {
        "index.md": from_root("README.md"),
        "contributing.md": from_root("CONTRIBUTING.md"),
        "licence.md": f"# Licence\n\n```text\n{(ROOT / 'LICENSE').read_text()}```",
        "cpp-api.md": cpp_api(),
        "python-api.md": "# The Python API\n\n::: fieldsweep",
    }
    for name, content in pages.items():
        files.append(File.generated(config, name, content=content))
    return files
