"""A series of frames kept, without loss, as what changed from each to the next.

On a fine grid few points touch, so most of a frame is as it was in the one before.
"""

from typing import Any

import numpy as np

Frame = dict[str, Any]
"""Numbers, arrays and further such dicts."""


def _packed(new: Any, old: Any) -> Any:
    if isinstance(new, dict):
        return {key: _packed(item, (old or {}).get(key)) for key, item in new.items()}
    if not isinstance(new, np.ndarray):
        return new
    if old is None or (old.shape, old.dtype) != (new.shape, new.dtype):
        return new if new.any() else [new.shape, new.dtype.str]
    if new.__array_interface__ == old.__array_interface__:
        return ()
    bits = f"u{new.itemsize}"  # By their bits, so that NaN equals NaN.
    changed = new.view(bits) != old.view(bits)
    if (count := np.count_nonzero(changed)) > 0.8 * new.size:
        return new
    return (np.packbits(changed), new[changed]) if count else ()


def _unpacked(change: Any, old: Any) -> Any:
    if isinstance(change, dict):
        return {key: _unpacked(item, (old or {}).get(key)) for key, item in change.items()}
    if isinstance(change, list):
        return np.zeros(*change)
    if not isinstance(change, tuple):
        return change
    if not change:
        return old
    new = old.copy()
    new[np.unpackbits(change[0], count=new.size).view(bool).reshape(new.shape)] = change[1]
    return new


def pack(frames: list[Frame]) -> list[Frame]:
    """An array stays, or becomes [shape, type] if zero, () if unchanged, or (where it changed, to what)."""
    return [_packed(new, old) for new, old in zip(frames, [None, *frames], strict=False)]


def unpack(changes: list[Frame]) -> list[Frame]:
    frames: list[Frame] = []
    for change in changes:
        frames.append(_unpacked(change, frames[-1] if frames else None))
    return frames
