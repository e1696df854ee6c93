"""Leaves the optimisation of a helper to the kernels that call it.

numba would optimise each function together with all its callees, and make machine code that a
helper never runs. This module uses private parts of numba, so `compiling` guards it.
"""

from contextlib import suppress
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

for _method in "_optimize_final_module", "_get_module_for_linking":
    if not hasattr(JITCodeLibrary, _method):
        raise ImportError(f"this version of numba has no {_method}")


class DeferringCompiler(Compiler):  # type: ignore[misc]
    """The `pipeline_class` of a helper."""

    def define_pipelines(self) -> Any:
        with suppress(AttributeError, TypeError):
            self.state.library = _Library(self.state.targetctx.codegen(), "helper")
        return super().define_pipelines()


class _Library(JITCodeLibrary):  # type: ignore[misc]
    _for_callers: Any = None

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        """Keep the code for the callers, and let LLVM make no machine code from it here."""
        with suppress(AttributeError):
            self._for_callers = _with_linkage(self._final_module.clone(), "linkonce_odr")
            _with_linkage(self._final_module, "available_externally")

    def _get_module_for_linking(self) -> Any:
        return self._for_callers or super()._get_module_for_linking()


def _with_linkage(module: Any, linkage: str) -> Any:
    for function in module.functions:
        if not function.is_declaration and function.linkage.name in ("external", "linkonce_odr"):
            function.linkage = linkage
    return module
