import subprocess
import sys

import nbformat
import pytest
from jupyter_client.manager import run_kernel
from nbclient import NotebookClient

JOB = """
from tba._progress import progress_bar
with progress_bar(2, "points") as bar:
    bar.delay = bar.mininterval = 0
    bar.update(2)
"""


def test_a_live_notebook_shows_the_bar_and_no_warning():
    messages = []
    with run_kernel() as client:
        client.execute_interactive(JOB, allow_stdin=True, output_hook=messages.append, timeout=60)
    streams = [m["content"] for m in messages if m["msg_type"] == "stream"]
    assert {stream["name"] for stream in streams} == {"stdout"}
    assert "2/2" in "".join(stream["text"] for stream in streams)


def test_an_executed_notebook_shows_none():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(JOB)])
    assert NotebookClient(notebook).execute().cells[0].outputs == []


@pytest.mark.parametrize(
    "stream", ["None", "io.StringIO(); sys.stderr.close()", "open('/dev/full', 'w')"]
)
def test_flows_end_whatever_has_become_of_standard_error(stream):
    if "/dev/full" in stream and sys.platform != "linux":
        pytest.skip("needs /dev/full")
    script = (
        f"import io, os, sys, tba; sys.stderr = {stream}\n"
        "flows = tba.flows(tba.levels((1, 1), 6), [0.1, 9], progress=True, workers=2)\n"
        "print(len(flows), flush=True); os._exit(0)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], timeout=60).strip() == b"11"
