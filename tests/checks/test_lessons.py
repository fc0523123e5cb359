"""What a reader sees of a chapter: short cells of public names, a question, a result, exercises."""

import ast
import importlib
import re
import sys

import pytest

from tba.site import sources

CHAPTERS = sources.chapters(sources.ROOT)
LESSONS = [name for name in CHAPTERS if name not in ("index", "errata", "explorer", "using")]
PUBLIC = {"tba", "tba.lattice", "tba.plot", "tba.kinks", "tba.conformal", "tba.ring"}
#: The chapters that must have code from scratch, and the function that each builds, if fixed.
FROM_SCRATCH = {
    "method": "def energy(I1, I2, mR",
    "transfer-matrices": "def double_row(u, r, s, N, p, xi_L, xi_R",
    "zero-patterns": "",
    "characters": "",
}


def tagged(name, tag):
    return [c for c in CHAPTERS[name].notebook().cells if tag in c.metadata.get("tags", ())]


BUILT_UP = [name for name in CHAPTERS if name in FROM_SCRATCH or tagged(name, "from-scratch")]


def visible(chapter):
    return [cell for cell, folded in zip(chapter.cells, chapter.folded, strict=True) if not folded]


def names_from_tba(tree):
    """Yield the full name of everything that some code imports or takes from the package."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            owner = node.value.id
            yield f"tba.{owner}.{node.attr}" if f"tba.{owner}" in PUBLIC else f"{owner}.{node.attr}"


def is_public(name):
    module, _, member = name.rpartition(".")
    return name in PUBLIC or (
        module in PUBLIC and member in importlib.import_module(module).__all__
    )


@pytest.mark.parametrize("name", CHAPTERS)
def test_visible_cells_are_what_a_reader_would_type(chapter, name):
    assert chapter(name).borrowed() == set()
    from_scratch = [cell.source for cell in tagged(name, "from-scratch")]
    for cell in visible(chapter(name)):
        used = [n for n in names_from_tba(ast.parse(cell)) if n.partition(".")[0] == "tba"]
        assert [n for n in used if not is_public(n)] == []
        assert not re.search(r"\bbook\.|caption|_figures\b|\bcanvas\b|\._[a-z]", cell), cell
        assert len(cell.splitlines()) <= (30 if cell in from_scratch else 20), cell


@pytest.mark.parametrize("name", LESSONS)
def test_a_chapter_asks_answers_and_sets_exercises(chapter, name):
    cells = CHAPTERS[name].notebook().cells
    assert "?" in cells[0].source
    ending = "\n".join(c.source for c in cells if c.cell_type == "markdown").split("## The result")[
        1
    ]
    assert ending.lstrip().startswith(">") and "## Exercise" in ending
    solutions = [cell for cell in cells if "solution" in cell.metadata.get("tags", ())]
    assert 1 <= len(solutions) == ending.count("<summary>Solution</summary>") <= 4
    assert len(visible(chapter(name))) > 1 + len(solutions)


@pytest.mark.parametrize("name", BUILT_UP)
def test_code_from_scratch_is_short_visible_and_free_of_the_package(name):
    cells = tagged(name, "from-scratch")
    assert all(set(cell.metadata.tags) <= {"from-scratch", "remove-output"} for cell in cells)
    code = "\n".join(cell.source for cell in cells)
    assert 0 < len(code.splitlines()) <= 60
    assert FROM_SCRATCH.get(name, "") in code
    imports = (n for n in ast.walk(ast.parse(code)) if isinstance(n, ast.Import | ast.ImportFrom))
    modules = {getattr(n, "module", alias.name).split(".")[0] for n in imports for alias in n.names}
    assert modules <= {"numpy", "scipy", "matplotlib", *sys.stdlib_module_names}


@pytest.mark.parametrize("name", BUILT_UP)
def test_code_from_scratch_runs_on_its_own(chapter, name):
    cells, own = chapter(name), [cell.source for cell in tagged(name, "from-scratch")]
    cells.run([cells.cells.index(source) for source in own])


@pytest.mark.parametrize("name", CHAPTERS)
def test_audits_are_folded_and_a_widget_has_a_still(name):
    assert all("hide-input" in cell.metadata.tags for cell in tagged(name, "audit"))
    assert bool(tagged(name, "screen-only")) == bool(tagged(name, "print-only"))
