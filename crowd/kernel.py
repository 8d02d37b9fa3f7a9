"""`@kernel`: how every function in Passerby is compiled.

No fastmath and no threads, so results agree to the bit between computers.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from crowd.kernel_cache import cache_folder as cache_folder
from crowd.kernel_cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])
compiled_kernels: list[Any] = []


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing; without reference counts, passing arrays around is free."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A `kernel` that is always inlined into its callers, for the innermost loops."""
    return _compile(function, _nrt=False, forceinline=True)


def inner_kernel(function: Function) -> Function:
    """A `kernel` that only other kernels call. With no wrapper for Python it compiles sooner."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def allocating_kernel(function: Function) -> Function:
    """A `kernel` that may create arrays. Keep these out of the frame."""
    return _compile(function)


def fast_kernel(function: Function) -> Function:
    """A `kernel` for animation and drawing, whose last bits may differ between computers."""
    return _compile(function, _nrt=False, fastmath=True)


def _compile(function: Function, **options: bool) -> Function:
    # Said outright, since a callee would otherwise inherit fastmath from whichever caller is compiled first.
    options = {"fastmath": False, "nogil": True, "no_cfunc_wrapper": True, **options}
    compiled = numba.njit(function, error_model="numpy", **options)
    # Numba would compile another copy for each constant that a caller passes.
    find = compiled.get_call_template
    compiled.get_call_template = lambda arguments, named: find(tuple(map(numba.types.unliteral, arguments)), named)
    compiled._cache = cache_for(function)
    compiled_kernels.append(compiled)
    return compiled
