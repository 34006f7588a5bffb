"""Sparse sensitivity blocks: a row per point, a column per variable of one source."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Block: TypeAlias = Any  # scipy.sparse.csr_array


def one_per_row(data: NDArray[np.float64], columns: NDArray[Any], width: int) -> Block:
    rows = len(data)
    if rows and not 0 <= columns.min() <= columns.max() < width:
        raise IndexError(f"a source of {width} variables has no variable {columns.min()} or {columns.max()}")
    layout = columns.astype(np.int32), np.arange(rows + 1, dtype=np.int32)
    block = csr_array((np.array(data), *layout), shape=(rows, width))
    block.has_sorted_indices = True
    return block


def row_of_entry(block: Block) -> NDArray[np.intp]:
    return np.repeat(np.arange(block.shape[0]), np.diff(block.indptr))


def scale_rows(block: Block, factor: Any, rows: int) -> Block:
    """Each row times its factor. A block of one row is first repeated to `rows`."""
    if block.shape[0] != rows:
        count = len(block.data)
        indptr = np.arange(rows + 1, dtype=_index_type(rows * count)) * count
        block = csr_array(
            (np.tile(block.data, rows), np.tile(block.indices, rows), indptr), shape=(rows, block.shape[1])
        )
    if np.ndim(factor) == 0 or np.size(factor) == 1:
        if factor == 1:
            return block
    elif not _is_one_per_row(block):
        factor = np.repeat(factor, np.diff(block.indptr))
    data = block.data * factor
    if not np.isfinite(data.sum()):
        # An infinite slope does no harm where there is no error for it to magnify.
        data = np.where(block.data == 0, 0.0, np.where(np.isfinite(data), data, np.nan))
    return _with_data(block, data)


def add(first: Block, second: Block) -> Block:
    layouts = (first.indptr, second.indptr), (first.indices, second.indices)
    if all(a is b or np.array_equal(a, b) for a, b in layouts):
        return _with_data(first, first.data + second.data)
    return first + second


def product(operator: Any, block: Block) -> Block:
    result = operator @ block
    result.sort_indices()
    return result


def take_rows(block: Block, rows: NDArray[np.intp]) -> Block:
    starts = block.indptr[rows]
    lengths = block.indptr[rows + 1] - starts
    indptr = np.zeros(len(rows) + 1, _index_type(lengths.sum()))
    np.cumsum(lengths, out=indptr[1:])
    entries = np.repeat(starts - indptr[:-1], lengths) + np.arange(indptr[-1])
    return csr_array((block.data[entries], block.indices[entries], indptr), shape=(len(rows), block.shape[1]))


def stack(pieces: list[tuple[int, Block]], rows: int) -> Block:
    """Blocks placed from the given rows down, in order, with empty rows between them."""
    lengths = np.zeros(rows + 1, np.int64)
    for start, block in pieces:
        lengths[start + 1 : start + 1 + block.shape[0]] = np.diff(block.indptr)
    data, indices = (np.concatenate([getattr(block, part) for _, block in pieces]) for part in ("data", "indices"))
    return csr_array((data, indices, lengths.cumsum()), shape=(rows, pieces[0][1].shape[1]))


def row_products(first: Block, second: Block) -> NDArray[np.float64]:
    """The dot product of each row of one block with the same row of another."""
    if first is not second:
        return np.asarray(first.multiply(second).sum(axis=1)).ravel()
    squares = first.data * first.data
    if _is_one_per_row(first):
        return squares
    return np.bincount(row_of_entry(first), squares, first.shape[0]).astype(float)


def _index_type(entries: int) -> type[np.signedinteger]:
    return np.int32 if entries < 2**31 else np.int64


def _is_one_per_row(block: Block) -> bool:
    return len(block.data) == len(block.indptr) - 1 and bool((block.indptr[1:] > block.indptr[:-1]).all())


def _with_data(block: Block, data: NDArray[np.float64]) -> Block:
    # The layout is shared between blocks, so it must be sorted before anything sorts it in place.
    if not block.has_sorted_indices:
        return csr_array((data, block.indices.copy(), block.indptr), shape=block.shape).sorted_indices()
    # A shallow copy skips the constructor's checks, which cost more than the arithmetic on a small block.
    result = object.__new__(type(block))
    vars(result).update(vars(block), data=data)
    return result
