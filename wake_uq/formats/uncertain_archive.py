"""Uncertain values in a file, with their sources' identities and correlations.

The file is a NumPy .npz archive: a JSON header and plain arrays. Nothing in it is ever executed.
"""

from __future__ import annotations

import io
import json
import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.output import json_text
from wake_uq.uncertainty.source import Joint, Scatter, Source
from wake_uq.uncertainty.uncertain import Uncertain

ARCHIVE_FORMAT = 1
_KIND = "wake-uq result"
_SOURCE_FIELDS = ("name", "size", "kind", "distribution", "dof", "coverage", "identity")
_BLOCK_PARTS = ("data", "indices", "indptr")


def archive_bytes(values: Mapping[str, Uncertain], notes: Any = None) -> bytes:
    """The archive of `values`. `notes` is anything that JSON can hold."""
    used = dict.fromkeys(source for x in values.values() for source in x.blocks)
    sources = list(dict.fromkeys(m for s in used for m in (s.joint.members if s.joint else [s])))
    number = {source: k for k, source in enumerate(sources)}
    arrays: dict[str, Any] = {}
    for k, source in enumerate(sources):
        if source.scatter:
            arrays |= {f"source{k}.group": source.scatter.group, f"source{k}.dof": source.scatter.dof}
    for k, x in enumerate(values.values()):
        arrays[f"value{k}"] = x.value
        if x.blocks:
            whole = sparse.hstack(list(x.blocks.values()), format="csr")
            arrays |= {f"value{k}.{part}": getattr(whole, part) for part in _BLOCK_PARTS}
    joints = {source.joint.members[0]: source.joint for source in sources if source.joint}
    header = {
        "kind": _KIND,
        "format": ARCHIVE_FORMAT,
        "sources": [
            {name: getattr(s, name) for name in _SOURCE_FIELDS} | {"residuals": s.scatter and s.scatter.residuals}
            for s in sources
        ],
        "joints": [{"members": [number[s] for s in j.members], "matrix": j.matrix} for j in joints.values()],
        "values": {name: [number[source] for source in x.blocks] for name, x in values.items()},
        "notes": notes,
    }
    return _zipped({"header": np.frombuffer(json_text(header, indent=None).encode(), np.uint8)} | arrays)


def read_archive(path: Path) -> tuple[dict[str, Uncertain], Any]:
    """The values and the notes of an archive."""
    try:
        with zipfile.ZipFile(path) as packed:
            if sum(member.file_size for member in packed.infolist()) > limits.RESULT_MEGABYTES * limits.MEGABYTE:
                raise ValueError(f"it unpacks to more than {limits.RESULT_MEGABYTES} MB")
        with np.load(path, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if header["kind"] != _KIND:
                raise ValueError("it is of another kind")
            if header["format"] > ARCHIVE_FORMAT:
                raise InputError(
                    f"{path}: format {header['format']} is newer than this wake-uq reads. Upgrade wake-uq."
                )
            sources = _sources(header, arrays)
            values = {
                name: _value(arrays, f"value{k}", [sources[i] for i in used])
                for k, (name, used) in enumerate(header["values"].items())
            }
            return values, header["notes"]
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in many ways, deep in the zip and array readers.
        raise InputError(f"{path}: this is not a readable wake-uq result ({error}). Run its study again.") from None


def _zipped(arrays: Mapping[str, np.ndarray]) -> bytes:
    """As numpy.savez_compressed, but quickly and without a time stamp, so equal results are equal files."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as packed:
        for name, array in arrays.items():
            content = io.BytesIO()
            np.save(content, array, allow_pickle=False)
            # Sensitivities hardly compress, and trying takes longer than computing them.
            method = zipfile.ZIP_STORED if name.endswith(".data") else zipfile.ZIP_DEFLATED
            packed.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), method, 1)
    return buffer.getvalue()


def _sources(header: Mapping[str, Any], arrays: Any) -> list[Source]:
    joint_of: dict[int, Joint] = {}
    for entry in header["joints"]:
        joint_of |= dict.fromkeys(entry["members"], Joint(np.array(entry["matrix"], float)))
    sources = []
    for k, entry in enumerate(header["sources"]):
        fields: dict[str, Any] = {name: entry[name] for name in _SOURCE_FIELDS} | {"dof": entry["dof"] or math.inf}
        if entry["residuals"] is not None:
            fields["scatter"] = Scatter(arrays[f"source{k}.group"], arrays[f"source{k}.dof"], entry["residuals"])
        sources.append(Source(**fields, joint=joint_of.get(k)))
    for entry in header["joints"]:
        joint_of[entry["members"][0]].members.extend(sources[k] for k in entry["members"])
    return sources


def _value(arrays: Any, key: str, sources: list[Source]) -> Uncertain:
    value = arrays[key]
    if not sources:
        return Uncertain.exact(value)
    edges = np.cumsum([0, *(source.size for source in sources)])
    whole = sparse.csr_array(tuple(arrays[f"{key}.{part}"] for part in _BLOCK_PARTS), shape=(value.size, edges[-1]))
    whole.check_format(full_check=True)
    columns = whole.tocsc()
    return Uncertain(value, {source: columns[:, edges[k] : edges[k + 1]].tocsr() for k, source in enumerate(sources)})
