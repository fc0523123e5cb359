"""Run chapters through papermill, side by side, and leave no kernel behind."""

import logging
import os
import re
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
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
            return papermill.execute_notebook(
                chapter.notebook(),
                None,
                dict(parameters),
                kernel_name="python3",
                language="python",
                progress_bar=False,
                km=manager,
            )
        except PapermillExecutionError as error:
            raise BuildError(_describe(chapter, error)) from None
        except DeadKernelError:
            raise BuildError(
                f"The kernel died while running chapter {chapter.name}, perhaps for lack of memory."
            ) from None
        finally:
            for client in manager.clients:
                client.stop_channels()
            run_sync(manager.shutdown_kernel)(now=True)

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
    with ThreadPoolExecutor(min(cores(), MAX_KERNELS)) as pool:
        try:
            futures = {pool.submit(kernels.run, *job): job[0] for job in jobs.items()}
            for future in as_completed(futures):
                yield futures[future], future.result()
        finally:
            kernels.stop()


def _describe(chapter: Chapter, error: PapermillExecutionError) -> str:
    sources = [cell.source for cell in chapter.notebook().cells]
    number = sources.index(error.source) + 1 if error.source in sources else error.cell_index + 1
    code = "\n".join(f"    {line}" for line in error.source.splitlines())
    reason = re.sub(r"\x1b\[[0-9;]*m", "", f"{error.ename}: {error.evalue}")
    return (
        f"Chapter {chapter.name} failed in cell {number} of book/{chapter.name}.ipynb:\n\n"
        f"{code}\n\n{reason}"
    )
