"""Kernels that only other kernels call."""

from typing import Any

from crowd.kernel import Function, kernel


def inner_kernel(function: Function) -> Function:
    """Never call one from Python: it has no code to unpack its arguments, which for a `Book` is most of compiling."""
    compiled: Any = kernel(function)
    compiled.targetoptions.update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return compiled
