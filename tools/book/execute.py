"""Execute the chapters side by side, into a cache that a change to psolib empties.

MyST-NB executes one notebook at a time, and its cache looks only at the notebook's own code.
So the cache's folder is named after everything else that an output depends on, and is filled
here before MyST-NB looks into it. ``BOOK_JOBS`` limits how many chapters run at once.
"""

import gc
import hashlib
import os
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from joblib import cpu_count
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn, JupyterCacheAbstract
from jupyter_cache.executors.utils import ExecutionResult, single_nb_execution
from myst_nb.core.read import read_myst_markdown_notebook
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

import psolib

from ..contents import is_notebook
from ..kernels import kernel_config
from . import equations, figures

STACKING = Path(__file__).with_name("stacking.py").read_text(encoding="utf-8")
KERNEL_ENVIRONMENT = {
    "PSOLIB_STATIC": "1",  # explorers compute their frames ahead, for a page with no kernel
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}


def fingerprint(package: Path) -> str:
    """Return a digest of a package's files, of Python's version and of what is installed."""
    installed = sorted({f"{dist.name} {dist.version}" for dist in metadata.distributions()})
    digest = hashlib.sha256(repr((sys.version, installed, STACKING)).encode())
    for path in sorted(package.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.relative_to(package).as_posix().encode())
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


def choose_cache(app: Sphinx, config: Config) -> None:
    """Point MyST-NB at the cache for this psolib, and delete the caches for any other."""
    os.environ.update(KERNEL_ENVIRONMENT)
    caches = Path(app.outdir).parent / "executed"
    current = caches / fingerprint(Path(psolib.__file__).parent)
    for cache in caches.glob("*"):
        if config.book_reuse_outputs:
            current = cache
        elif cache != current:
            shutil.rmtree(cache)
    config.nb_execution_cache_path = str(current)


def is_cached(notebook: nbformat.NotebookNode, cache: JupyterCacheAbstract) -> bool:
    """Tell whether the cache has outputs for this notebook's code."""
    try:
        cache.match_cache_notebook(notebook)
    except KeyError:
        return False
    return True


def run(notebook: nbformat.NotebookNode, timeout: int, stacked: Path) -> ExecutionResult:
    """Run a notebook in an empty folder. A derived cell's output becomes its value, in full."""
    cells = notebook.cells
    # In a namespace of its own, so that the chapter starts with no names that a reader would lack.
    watch = f"{STACKING}\nwatch(shell, {str(stacked)!r})"
    watch += f"\nimport gc\ngc.set_threshold{gc.get_threshold()}"  # as tools/__init__.py has it
    cells.insert(0, nbformat.v4.new_code_cell(f"exec({watch!r}, {{'shell': get_ipython()}})"))
    at = next((k + 1 for k, cell in enumerate(cells) if equations.is_derived(cell)), None)
    if at:
        cells.insert(at, nbformat.v4.new_code_cell(equations.EXPORT))
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, kernel_config() as config:
        result = single_nb_execution(
            notebook, cwd=folder, timeout=timeout, allow_errors=False, config=config
        )
    if at:
        cells[at - 1].outputs = cells.pop(at).outputs
    del cells[0]
    return result


def wrong_equations(
    path: Path, notebook: nbformat.NotebookNode, cache: JupyterCacheAbstract
) -> Iterator[str]:
    """Check an executed chapter's equations. The cache knows only code, so prose is read anew."""
    if any(map(equations.is_derived, notebook.cells)):
        _, executed = cache.merge_match_into_notebook(notebook)
        (cell,) = filter(equations.is_derived, executed.cells)
        exported = "".join(output.text for output in cell.outputs)
        for fault in equations.faults(path.read_text(encoding="utf-8"), exported):
            yield f"{path.name}: {fault}"


def execute_chapters(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Run each notebook that is not in the cache, and check every chapter's equations."""
    cache = get_cache(app.config.nb_execution_cache_path)
    paths = [Path(env.doc2path(name)) for name in docnames]
    notebooks = {
        path: read_myst_markdown_notebook(path.read_text(encoding="utf-8"), path=path)
        for path in paths
        if is_notebook(path)
    }
    due = [path for path in notebooks if not is_cached(notebooks[path], cache)]
    jobs = int(os.environ.get("BOOK_JOBS") or cpu_count())
    print(f"Running {len(due)} of {len(notebooks)} notebooks, {jobs} at a time.", flush=True)

    failures, stacked = [], figures.folder(app)
    stacked.mkdir(parents=True, exist_ok=True)
    # Threads are enough: the work is done in each notebook's own kernel process.
    with ThreadPoolExecutor(jobs) as pool:
        timeout = app.config.nb_execution_timeout
        running = {pool.submit(run, notebooks[path], timeout, stacked): path for path in due}
        for done, future in enumerate(as_completed(running), start=1):
            path, result = running[future], future.result()
            outcome = "executed" if result.err is None else "FAILED"
            left = len(due) - done
            print(f"{outcome} {path.name} in {result.time:.0f} s, {left} left", flush=True)
            if result.err is not None:
                failures.append(f"{path.name}: {result.err}")
                del notebooks[path]
                continue
            bundle = CacheBundleIn(result.nb, str(path), data={"execution_seconds": result.time})
            cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    for path, notebook in notebooks.items():
        failures += wrong_equations(path, notebook, cache)
    if failures:
        # Any other exception would be buried under Jupyter Book's own traceback.
        raise SystemExit("\n".join(failures))
    print(f"Writing {len(docnames)} pages.", flush=True)


def setup(app: Sphinx) -> None:
    """Register the handlers."""
    app.add_config_value("book_reuse_outputs", False, "env")
    app.connect("config-inited", choose_cache)
    app.connect("env-before-read-docs", execute_chapters)
