"""Run chapters through papermill, side by side, and leave no kernel behind."""

import asyncio
import logging
import os
import textwrap
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync
from nbclient.exceptions import DeadKernelError
from papermill.exceptions import PapermillExecutionError

from tba.continuum.flow import cores
from tba.errors import BuildError
from tba.site.sources import PACKAGE, Chapter

MAX_KERNELS = 4


def child_environment() -> dict[str, str]:
    """Return the environment of a kernel or of Sphinx: this very package, and one BLAS thread."""
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    paths = [
        str(Path(path).resolve())
        for path in os.environ.get("PYTHONPATH", "").split(os.pathsep)
        if path
    ]
    if not (PACKAGE / "_source").is_dir():
        paths.insert(0, str(PACKAGE.parent))
    return os.environ | threads | {"PYTHONUTF8": "1", "PYTHONPATH": os.pathsep.join(paths)}


class _Kernels:
    """The kernels of one build. Once it is stopped, those running die and no other starts."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.lock, self.stopped = threading.Lock(), False
        self.processes: list[Any] = []
        self.loops: list[asyncio.AbstractEventLoop] = []

    def start_thread(self) -> None:
        self.loops.append(ensure_event_loop())

    def run(self, chapter: Chapter, parameters: Mapping[str, Any]) -> Any:
        # With no folders to search, the only kernel is this interpreter, whatever is registered.
        specs = KernelSpecManager(kernel_dirs=[])
        manager = _Manager(kernel_name="python3", kernel_spec_manager=specs)
        environment = child_environment() | {"IPYTHONDIR": str(self.folder / chapter.name)}
        with self.lock:
            if self.stopped:
                return None
            run_sync(manager.start_kernel)(
                cwd=str(self.folder), env=environment, extra_arguments=["--log-level=ERROR"]
            )
            self.processes.append(manager.provisioner.process)  # type: ignore[union-attr]
        try:
            notebook = papermill.execute_notebook(
                chapter.notebook(),
                None,
                dict(parameters),
                kernel_name="python3",
                language="python",
                progress_bar=False,
                km=manager,
            )
        except PapermillExecutionError as error:
            raise _failure(chapter, error.source, error) from None
        except DeadKernelError:
            raise BuildError(
                f"The kernel died while running chapter {chapter.name}, perhaps for lack of memory."
            ) from None
        finally:
            for client in manager.clients:
                client.stop_channels()
            run_sync(manager.shutdown_kernel)(now=True)
        for cell in notebook.cells:  # papermill takes a cell that calls exit() for a success
            for output in cell.get("outputs", ()):
                if output.output_type == "error":
                    raise _failure(chapter, cell.source, output)
        return notebook

    def stop(self) -> None:
        with self.lock:
            self.stopped = True
            for process in self.processes:
                with suppress(ProcessLookupError):
                    process.kill()


class _Manager(AsyncKernelManager):
    """Remembers its clients, because papermill does not close those of a kernel it was lent."""

    clients: tuple[Any, ...] = ()

    def client(self, **options: Any) -> Any:
        self.clients += (super().client(**options),)
        return self.clients[-1]


def run_chapters(
    jobs: Mapping[Chapter, Mapping[str, Any]], folder: Path
) -> Generator[tuple[Chapter, Any], None, None]:
    """Yield each chapter with its executed notebook, as they finish. Closing it stops them."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    kernels = _Kernels(folder)
    pool = ThreadPoolExecutor(min(cores(), MAX_KERNELS), initializer=kernels.start_thread)
    try:
        futures = {pool.submit(kernels.run, *job): job[0] for job in jobs.items()}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        kernels.stop()
        pool.shutdown()
        for loop in kernels.loops:
            loop.close()


def _failure(chapter: Chapter, source: str, error: Any) -> BuildError:
    """Name the cell by its place in the reader's notebook, which lacks papermill's own cells."""
    sources = [cell.source for cell in chapter.notebook().cells]
    place = f"cell {sources.index(source) + 1}" if source in sources else "the injected parameters"
    return BuildError(
        f"Chapter {chapter.name} failed in {place} of book/{chapter.name}.ipynb:\n\n"
        f"{textwrap.indent(source, '    ')}\n\n{error.ename}: {error.evalue}"
    )
