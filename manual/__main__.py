"""Build the site in build/site: the pages as they stand, the notebooks run, and the API.

The pages are copied in the layout of the repository, so the same links work in both places.
"""

import inspect
import re
import shutil
import tempfile
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from mkdocs.commands.build import build
from mkdocs.config import load_config
from nbclient import NotebookClient

import divpath

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "build" / "pages"
PACKAGES = ("divpath", *(f"divpath.{p}" for p in ("io", "hazards", "plots", "studies", "gadgets")))
ONLY = {  # of the classes that have internal members too
    name: f"\n    options:\n      members: [{members}]"
    for name, members in (
        ("Network", "from_dict, to_dict, from_networkx, to_networkx"),
        ("Result", "to_dict"),
    )
}
RETURNED = (  # classes that the public functions return
    "divpath.core.result.Path",
    "divpath.core.result.QueryRecord",
    "divpath.core.result.TradeOff",
    "divpath.core.result.Certificate",
    "divpath.core.result.Obstacle",
    "divpath.core.items.Items",
    "divpath.problems.assess.Assessment",
    "divpath.modelling.formulation.Formulation",
    "divpath.modelling.solutions.Solution",
    "divpath.modelling.solutions.LpSolution",
    "divpath.certificates.report.Report",
)


def copy_pages() -> None:
    shutil.rmtree(PAGES, ignore_errors=True)
    for folder in ("docs", "models", "instances", "course"):
        shutil.copytree(ROOT / folder, PAGES / folder, ignore=shutil.ignore_patterns("__*", ".*"))
    shutil.copy(ROOT / "README.md", PAGES)
    shutil.copy(ROOT / "manual" / "manual.css", PAGES)
    for page in PAGES.rglob("*.md"):
        text = page.read_text(encoding="utf-8").replace(".ipynb)", ".md)")
        page.write_text(text, encoding="utf-8")
        for source in re.findall(r"\]\((?:\.\./)+(src/[^)#]+)", text):
            (PAGES / source).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / source, PAGES / source)


def run_notebook(path: Path) -> None:
    """Write it, with its outputs, as a page beside itself."""
    notebook, parts = nbformat.read(path, 4), []
    with tempfile.TemporaryDirectory() as folder:
        kernel = AsyncKernelManager(transport="ipc", ip=f"{folder}/kernel")
        client = NotebookClient(notebook, kernel, resources={"metadata": {"path": folder}})
        client.execute(cleanup_kc=True)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(cell.source.replace(".ipynb)", ".md)"))
            continue
        parts.append(f"```python\n{cell.source}\n```")
        for output in cell.outputs:
            data = output.get("data", {"text/plain": output.get("text", "")})
            if "text/html" in data:
                parts.append(f"<div>{data['text/html']}</div>")
            elif "image/png" in data:
                parts.append(
                    f'<img alt="" src="data:image/png;base64,{data["image/png"].strip()}">'
                )
            elif output.get("name") != "stderr":
                parts.append(f"```text\n{data['text/plain'].rstrip()}\n```")
    parts.append(f"[Download the notebook]({path.name})")
    path.with_suffix(".md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


def api_page() -> str:
    lines, seen = ["# API reference"], set()
    for name in PACKAGES:
        package = divpath if name == "divpath" else getattr(divpath, name.partition(".")[2])
        lines.append(f"## {name}")
        for thing in (getattr(package, member) for member in package.__all__):
            if (inspect.isclass(thing) or inspect.isfunction(thing)) and thing not in seen:
                seen.add(thing)
                lines.append(
                    f"::: {thing.__module__}.{thing.__name__}{ONLY.get(thing.__name__, '')}"
                )
    return "\n\n".join([*lines, "## What they return", *(f"::: {name}" for name in RETURNED)])


def main() -> None:
    copy_pages()
    for notebook in sorted(PAGES.rglob("*.ipynb")):
        run_notebook(notebook)
    (PAGES / "docs" / "api.md").write_text(api_page(), encoding="utf-8")
    build(load_config(str(ROOT / "manual" / "mkdocs.yml")))
    print("The site is build/site/index.html.")


if __name__ == "__main__":
    main()
