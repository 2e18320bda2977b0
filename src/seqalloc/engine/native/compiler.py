"""From kernels to LLVM code that needs neither Python nor Numba.

All use of Numba is here. It leans on two of its private details, so pyproject.toml pins its
version: the option `_nrt=False`, and the calling convention of the function behind a `cfunc`.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.extending import register_jitable

from seqalloc.engine.native.declare import HELPERS
from seqalloc.engine.native.layout import Block, Bundle, Scalar, arguments_of, result_count
from seqalloc.engine.native.targets import EXPORT_PREFIX, host_target, machine_for

# Without Numba's runtime, passing arrays costs no reference counting, and none can be allocated.
_LEAN = {"error_model": "numpy", "_nrt": False}
_FROM_THE_C_LIBRARY = re.compile(r"llvm\..*|mem(set|cpy|move)")
_VIEWS = [numba.types.CPointer(kind) for kind in (numba.int64, numba.float64, numba.types.voidptr)]

# Numba's functions take the places of their result and of an exception, and return a status.
_ENTRY = """
declare i32 @"{inner}"(ptr, ptr, ptr, ptr, ptr)
define i32 @{name}(ptr %block) {{
  %result = alloca ptr
  %exception = alloca ptr
  %status = call i32 @"{inner}"(ptr %result, ptr %exception, ptr %block, ptr %block, ptr %block)
  %is_none = icmp eq i32 %status, -2
  %failure = select i1 %is_none, i32 0, i32 %status
  ret i32 %failure
}}
"""


def optimised_bitcode(kernels: Iterable[Callable[..., Any]]) -> bytes:
    """One LLVM module for the baseline CPU, which exports `seqalloc_NAME` for each kernel."""
    for function, is_inlined in HELPERS.items():
        register_jitable(no_cfunc_wrapper=True, forceinline=is_inlined, **_LEAN)(function)
    whole, *others = map(_module_of, kernels)
    for module in others:
        whole.link_in(module)
    for value in (*whole.functions, *whole.global_variables):
        if not value.is_declaration and not value.name.startswith(EXPORT_PREFIX):
            value.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    builder = llvm.create_pass_builder(machine_for(host_target()), tuning)
    builder.getModulePassManager().run(whole, builder)
    for function in whole.functions:
        if function.is_declaration and not _FROM_THE_C_LIBRARY.fullmatch(function.name):
            raise TypeError(f"a kernel needs {function.name}, which only Python or Numba has")
    return bytes(whole.as_bitcode())


def _module_of(kernel: Callable[..., Any]) -> Any:
    compiled = numba.cfunc(numba.void(*_VIEWS))(_taking_a_block(kernel))
    module = llvm.parse_assembly(compiled.inspect_llvm())
    inner = compiled.native_name.removeprefix("cfunc.")
    wrapper = llvm.parse_assembly(_ENTRY.format(name=EXPORT_PREFIX + kernel.__name__, inner=inner))
    wrapper.triple, wrapper.data_layout = module.triple, module.data_layout
    module.link_in(wrapper)
    return module


def _taking_a_block(kernel: Callable[..., Any]) -> Any:
    """The kernel as a function of its block of words, seen as integers, floats and addresses."""
    names = {"carray": numba.carray, "kernel": kernel}
    words = count()
    arguments = ", ".join(_unpacking(part, words, names) for part in arguments_of(kernel).parts)
    results = ", ".join(f"words[{index}]" for index in range(result_count(kernel)))
    body = f"{results} = kernel({arguments})" if results else f"kernel({arguments})"
    exec(f"def {kernel.__name__}(words, floats, addresses):\n    {body}", names)
    return names[kernel.__name__]


def _unpacking(part: Scalar | Block | Bundle, words: Iterator[int], names: dict[str, Any]) -> str:
    """The expression that rebuilds an argument from the next words. It adds what it names."""
    if isinstance(part, Scalar):
        word = f"{'floats' if part.kind is float else 'words'}[{next(words)}]"
        return f"{word} != 0" if part.kind is bool else word
    if isinstance(part, Block):
        address = next(words)
        names[f"dtype_{address}"] = part.dtype
        shape = "".join(f"words[{next(words)}], " for _ in part.axes)
        return f"carray(addresses[{address}], ({shape}), dtype_{address})"
    names[part.kind.__name__] = part.kind
    fields = ", ".join(_unpacking(field, words, names) for field in part.parts)
    return f"{part.kind.__name__}({fields})"
