"""Loads the compiled kernels, and hands them their arrays."""

import ctypes
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from swellkit._kernels import _build

Array: TypeAlias = NDArray[Any]

_CACHE_LINE = 64
_LONGEST = 2**19  # samples, beyond which the lanes' scratch space would be a burden


@cache
def libraries() -> dict[np.dtype, ctypes.CDLL]:
    """By precision. Empty if they were not built, or this CPU cannot run them."""
    if not _build.wanted() or (_build.MACHINE == "x86_64" and not _has_avx2()):
        return {}
    try:
        return load(_build.HERE)
    except OSError:
        return {}


def load(folder: Path) -> dict[np.dtype, ctypes.CDLL]:
    return {
        np.dtype(precision): ctypes.CDLL(str(folder / _build.library_name(precision)))
        for precision in _build.PRECISIONS
    }


def available() -> bool:
    """Whether the kernels can be called. If not, their callers do the same in NumPy."""
    return bool(libraries())


def can_transform(samples: int) -> bool:
    """Whether they can, and on real signals of this many samples."""
    return available() and samples % 2 == 0 and samples <= _LONGEST and _smooth(samples)


def lanes(precision: DTypeLike) -> int:
    """How many records a kernel takes in the time of one."""
    return _library(precision).lanes()


def call(name: str, precision: DTypeLike, *job: int | Array) -> None:
    """Run a kernel, without the GIL, on the fields of its `job` in order. Arrays go by address."""
    if not all(field.flags.c_contiguous for field in job if isinstance(field, np.ndarray)):
        raise ValueError(f"The kernel {name!r} takes contiguous arrays only.")
    words = [field.ctypes.data if isinstance(field, np.ndarray) else int(field) for field in job]
    getattr(_library(precision), name)((ctypes.c_int64 * len(words))(*words))


def packs(count: int, precision: DTypeLike) -> NDArray[np.uint8]:
    """Scratch space for this many packs, starting on a cache line."""
    size = count * lanes(precision) * 2 * np.dtype(precision).itemsize
    spare = np.empty(size + _CACHE_LINE, np.uint8)
    return spare[-spare.ctypes.data % _CACHE_LINE :][:size]


def row_addresses(array: Array, shape: tuple[int, ...]) -> NDArray[np.int64]:
    """Where each row of an array starts, once it is broadcast to this shape."""
    strides = (array if array.shape == shape else np.broadcast_to(array, shape)).strides
    if shape[-1] > 1 and strides[-1] != array.itemsize and array.size:
        raise ValueError("The kernels take contiguous rows only.")
    addresses = np.array([array.ctypes.data], np.int64)
    for size, stride in zip(shape[:-1], strides, strict=False):
        addresses = np.add.outer(addresses, stride * np.arange(size)).ravel()
    return addresses


@lru_cache(maxsize=8)
def plan(length: int, precision: np.dtype) -> tuple[int, Array, Array]:
    """The fields of a `plan` in fft.h."""
    if not _smooth(length):
        raise ValueError(f"The kernels cannot transform {length} points.")
    place = np.empty(length, np.int64)
    _library(precision).shuffle(ctypes.c_int64(length), place.ctypes)
    return length, _roots(length, length, precision), place


@lru_cache(maxsize=8)
def real_plan(length: int, precision: np.dtype) -> tuple[int, Array, Array, Array]:
    """The fields of a `real_plan` in fft.h, for an even number of real samples."""
    return *plan(length // 2, precision), _roots(length // 4 + 1, length, precision)


def _roots(count: int, order: int, precision: np.dtype) -> Array:
    return np.exp(2j * np.pi / order * np.arange(count)).astype(np.result_type(precision, 1j))


def _smooth(length: int) -> bool:
    """Whether a length has no prime factor above 5."""
    return length > 0 and pow(30, 64, length) == 0


def _library(precision: DTypeLike) -> ctypes.CDLL:
    return libraries()[np.dtype(precision)]


def _has_avx2() -> bool:
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    found = {*extensions.get("baseline", ()), *extensions.get("found", ())}
    return "X86_V3" in found or {"AVX2", "FMA3"} <= found
