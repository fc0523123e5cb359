"""`tba build`: run the chapters, render the site, and publish both."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import nbformat
import yaml
from filelock import FileLock, Timeout

from tba.book import parameters, records
from tba.errors import BuildError, InputError
from tba.site import execute, publish, sources
from tba.site.sources import Chapter


def build(
    out: Path,
    only: Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    root: Path = sources.ROOT,
) -> None:
    """Build the book whose sources are in `root` into the folder `out`."""
    started, out = time.monotonic(), out.expanduser().resolve()
    chapters = sources.chapters(root)
    jobs = _plan(chapters, only, overrides or {})
    code = sources.code_digest()
    entries = {
        name: {
            "fingerprint": sources.digest([code.encode(), chapter.text.encode()]),
            "parameters": chapter.defaults() | jobs.get(chapter, {}),
        }
        for name, chapter in chapters.items()
    }
    with _workspace(out) as work:
        notebooks = _reusable(out, entries, skip=[chapter.name for chapter in jobs])
        _report(f"Running {len(jobs)} of {len(chapters)} chapters")
        with closing(execute.run_chapters(jobs, work)) as finished:
            for done, (chapter, notebook) in enumerate(finished, start=1):
                notebooks[chapter.name] = notebook
                seconds = notebook.metadata.papermill["duration"]
                _report(f"[{done:2}/{len(jobs)}] {chapter.name} ({seconds:.0f} s)")
        _report("Rendering the site")
        stage = work / "stage"
        _extract(notebooks, stage)
        unrun = {name: c.notebook() for name, c in chapters.items() if name not in notebooks}
        _render(root, notebooks | unrun, work / "source", stage / "html")
        ran = {name: entry for name, entry in entries.items() if name in notebooks}
        aside = publish.publish(stage, out, {"versions": sources.versions(), "chapters": ran})
    if unrun:
        _report(f"No current results, so shown without output: {', '.join(unrun)}")
    if aside:
        _report(f"Files that no build had written were in the way. They are now in {aside}")
    _report(f"Built in {time.monotonic() - started:.0f} s. Open {out / 'html' / 'index.html'}")


def _plan(
    chapters: Mapping[str, Chapter], only: Sequence[str], overrides: Mapping[str, Any]
) -> dict[Chapter, dict[str, Any]]:
    """Choose the chapters and their parameters, and refuse bad ones before anything runs."""
    names = [Path(name).name.removesuffix(".ipynb") for name in only] or list(chapters)
    for name in names:
        parameters.refuse_unknown(name, chapters, "chapter")
    defaults = {name: chapters[name].defaults() for name in names}
    known = sorted({key for values in defaults.values() for key in values}, key=str.lower)
    where = f" in {', '.join(names)}" if only else ""
    for key in overrides:
        parameters.refuse_unknown(key, known, "parameter", where)
    jobs = {}
    for name, values in defaults.items():
        changed = {key: value for key, value in overrides.items() if key in values}
        try:
            read = parameters.read(values | changed)
        except InputError as error:
            raise InputError(f"In chapter {name}: {error}") from None
        jobs[chapters[name]] = {key: _literal(read[key]) for key in changed}
    return jobs


def _literal(value: Any) -> Any:
    """Return a value in a form that both papermill and JSON can write."""
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    return value if value is None or isinstance(value, int | float) else str(value)


@contextmanager
def _workspace(out: Path) -> Iterator[Path]:
    """Lock the output folder, and yield a scratch folder inside it."""
    for path in (out, *(out / folder for folder in publish.FOLDERS)):
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file, but the build needs a folder there. Change --out.")
    lock, work = FileLock(out / ".tba-lock", timeout=0), out / ".tba-work"
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"Another build is writing to {out}. Wait, or change --out.") from None
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}. Change --out.") from None
    try:
        shutil.rmtree(work, ignore_errors=True)  # left by a build that was killed
        work.mkdir()
        yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)
        lock.release()


def _reusable(out: Path, entries: dict[str, Any], skip: Sequence[str]) -> dict[str, Any]:
    """Return the previous build's notebooks that are still current, and note their parameters."""
    record, notebooks = publish.previous_record(out), {}
    for name, entry in record.get("chapters", {}).items():
        file = f"notebooks/{name}.ipynb"
        current = name in entries and entry["fingerprint"] == entries[name]["fingerprint"]
        if current and name not in skip and publish.is_ours(out, file, record):
            notebooks[name] = nbformat.reads((out / file).read_text(encoding="utf-8"), 4)
            entries[name] = entry
    return notebooks


def _extract(notebooks: Mapping[str, Any], stage: Path) -> None:
    """Write the executed notebooks, and the figures and tables that they hold."""
    for folder in publish.FOLDERS[1:]:
        (stage / folder).mkdir(parents=True)
    for name, notebook in notebooks.items():
        _write(notebook, stage / "notebooks" / f"{name}.ipynb")
        for record in records.in_notebook(notebook):
            for path, content in records.unpack(record).items():
                (stage / path).write_bytes(content)


def _render(root: Path, notebooks: Mapping[str, Any], source: Path, html: Path) -> None:
    """Render a copy of the sources that has the executed notebooks in it."""
    for page in [Path("_toc.yml"), *sources.pages(root)]:
        (source / page).parent.mkdir(parents=True, exist_ok=True)
        if page.suffix == ".ipynb":
            _write(notebooks[page.stem], source / page)
        else:
            shutil.copyfile(root / page, source / page)
    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    command = "from jupyter_book.cli.main import main; main()"
    result = subprocess.run(
        [sys.executable, "-c", command, "build", ".", "--quiet", "-W", "--keep-going"],
        cwd=source,
        env=execute.child_environment() | {"NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if result.returncode:
        complaints = result.stderr.split("Traceback")[0].strip() or result.stderr
        raise BuildError(
            f"The site did not render cleanly:\n{complaints.replace(str(source), '.')}"
        )
    (source / "_build" / "html").rename(html)


def _write(notebook: Any, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8")


def _report(text: str) -> None:
    print(text, flush=True)
