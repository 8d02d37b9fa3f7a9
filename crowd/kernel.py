"""`@kernel`: how every function in Passerby is compiled.

No fastmath and no threads, so results agree to the bit between computers. Numba's own cache misses edits to a
callee in another file, so each module gets a cache folder named after its source and all that it imports.
"""

import functools
import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parent.parent
_OWN_IMPORT = re.compile(r"^from ((?:crowd|scenes|calibration|vrclient)[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
compiled_kernels: list[Any] = []


def cache_folder() -> Path:
    """Where Passerby keeps what it can rebuild."""
    return Path(os.environ.get("PASSERBY_CACHE") or platformdirs.user_cache_dir("passerby", appauthor=False))


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing; without reference counts, passing arrays around is free."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A `kernel` that is always inlined into its callers, for the innermost loops."""
    return _compile(function, _nrt=False, forceinline=True)


def allocating_kernel(function: Function) -> Function:
    """A `kernel` that may create arrays. Keep these out of the frame."""
    return _compile(function)


def _compile(function: Function, **options: bool) -> Function:
    folder = _module_cache(function.__module__)
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or usual_folder
    try:
        compiled = numba.njit(function, cache=folder is not None, error_model="numpy", nogil=True, **options)
    finally:
        numba.config.CACHE_DIR = usual_folder
    compiled_kernels.append(compiled)
    return compiled


@functools.cache
def _module_cache(module: str) -> str | None:
    sources: dict[str, str] = {}
    _collect_sources(module, sources)
    if not sources:
        return None
    digest = hashlib.sha256("".join(sources[name] for name in sorted(sources)).encode()).hexdigest()[:12]
    folder = cache_folder() / "kernels" / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def _collect_sources(module: str, sources: dict[str, str]) -> None:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    if module in sources or not path.is_file():
        return
    sources[module] = path.read_text(encoding="utf-8")
    for imported, names in _OWN_IMPORT.findall(sources[module]):
        for candidate in (imported, *(f"{imported}.{name}" for name in re.findall(r"\w+", names))):
            _collect_sources(candidate, sources)
