"""Loads the compiled kernels, and hands them their arrays."""

import ctypes
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from swellkit._kernels import _build

TILE = 4  # as in lanes.h
_CACHE_LINE = 64


@cache
def libraries() -> dict[str, ctypes.CDLL]:
    """By precision. Empty if they were not built, or this CPU cannot run them."""
    if not _build.wanted() or (_build.MACHINE == "x86_64" and not _has_avx2()):
        return {}
    try:
        return {name: ctypes.CDLL(str(_build.library_path(name))) for name in _build.PRECISIONS}
    except OSError:
        return {}


def available() -> bool:
    """Whether the kernels can be called. If not, their callers do the same in NumPy."""
    return bool(libraries())


@cache
def lanes(precision: DTypeLike) -> int:
    """How many records a kernel takes in the time of one."""
    return _library(precision).lanes()


def call(name: str, precision: DTypeLike, *job: int | NDArray[Any]) -> None:
    """Run a kernel, without the GIL, on the fields of its `job` in order. Arrays go by address."""
    if not all(field.flags.c_contiguous for field in job if isinstance(field, np.ndarray)):
        raise ValueError(f"The kernel {name!r} takes contiguous arrays only.")
    words = [field.ctypes.data if isinstance(field, np.ndarray) else int(field) for field in job]
    getattr(_library(precision), name)((ctypes.c_int64 * len(words))(*words))


def packs(count: int, precision: DTypeLike) -> NDArray[np.uint8]:
    """Scratch space for this many packs, starting on a cache line."""
    size = count * lanes(precision) * 2 * np.finfo(precision).dtype.itemsize
    spare = np.empty(size + _CACHE_LINE, np.uint8)
    return spare[-spare.ctypes.data % _CACHE_LINE :][:size]


def row_addresses(array: NDArray[Any], shape: tuple[int, ...]) -> NDArray[np.int64]:
    """Where each row of an array starts, once it is broadcast to this shape."""
    strides = (array if array.shape == shape else np.broadcast_to(array, shape)).strides
    if shape[-1] > 1 and strides[-1] != array.itemsize and array.size:
        raise ValueError("The kernels take contiguous rows only.")
    addresses = np.array([array.ctypes.data], np.int64)
    for size, stride in zip(shape[:-1], strides, strict=False):
        addresses = np.add.outer(addresses, stride * np.arange(size)).ravel()
    return addresses


@lru_cache(maxsize=8)
def fft_plan(length: int, precision: np.dtype) -> tuple[int, NDArray[Any], NDArray[np.int64]]:
    """The fields of a `plan` in fft.h."""
    if not transformable(length):
        raise ValueError(f"The kernels cannot transform {length} points.")
    place = np.empty(length, np.int64)
    _library(precision).shuffle(ctypes.c_int64(length), place.ctypes)
    return length, roots(length, length, precision), place


@lru_cache(maxsize=16)
def roots(count: int, order: int, precision: np.dtype) -> NDArray[Any]:
    """The first `count` roots of unity of this order."""
    return np.exp(2j * np.pi / order * np.arange(count)).astype(np.result_type(precision, 1j))


def transformable(length: int) -> bool:
    """Whether a length has no prime factor above 5."""
    return length > 0 and pow(30, 64, length) == 0


@cache
def _library(precision: DTypeLike) -> ctypes.CDLL:
    return libraries()[np.finfo(precision).dtype.name]


def _has_avx2() -> bool:
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    found = {*extensions.get("baseline", ()), *extensions.get("found", ())}
    return "X86_V3" in found or {"AVX2", "FMA3"} <= found
