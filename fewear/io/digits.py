"""A compiled parser for large tables of short decimals, which is what instruments write.

Up to 15 digits and a power of ten up to 22 are both exact doubles, so one product or quotient is correctly
rounded. Anything else is left to the general parser.
"""

import numpy as np
from numpy.typing import NDArray

from fewear.arrays import Floats
from fewear.kernels import kernel

_POWERS = np.array([float(10**power) for power in range(23)])
_END, _SPACE, _TAB, _PLUS, _MINUS, _ZERO, _NINE, _E, _N, _A = b"\n \t+-09ena"
_LOWER = 32


@kernel(inline="always")
def _number(data: NDArray[np.uint8], at: int, point: int) -> tuple[float, int]:
    """The number that starts here and where it ends, or -1 for the end."""
    if data[at] | _LOWER == _N and data[at + 1] | _LOWER == _A and data[at + 2] | _LOWER == _N:
        return np.nan, at + 3
    sign = -1.0 if data[at] == _MINUS else 1.0
    at += data[at] == _MINUS or data[at] == _PLUS
    whole, digits, power, fraction = 0.0, 0, 0, 0
    while _ZERO <= data[at] <= _NINE or (data[at] == point and not fraction):
        if data[at] == point:
            fraction = 1
        else:
            whole, digits, power = 10 * whole + (data[at] - _ZERO), digits + 1, power - fraction
        at += 1
    if data[at] | _LOWER == _E:
        direction = -1 if data[at + 1] == _MINUS else 1
        at += 1 + (data[at + 1] == _MINUS or data[at + 1] == _PLUS)
        exponent, first = 0, at
        while _ZERO <= data[at] <= _NINE and exponent < 1000:
            exponent, at = 10 * exponent + data[at] - _ZERO, at + 1
        power += direction * exponent
        digits *= at > first
    if not digits or whole >= 1e15 or abs(power) >= len(_POWERS):
        return 0.0, -1
    return sign * (whole / _POWERS[-power] if power < 0 else whole * _POWERS[power]), at


@kernel()
def _fill(data: NDArray[np.uint8], mark: int, point: int, out: Floats) -> tuple[int, int]:
    """Parse into `out`, and return the count of numbers and of columns: none if the text is not plain."""
    at = count = row_start = width = 0
    empty, parted = True, True
    while at < len(data):
        byte = data[at]
        if byte == _END or (byte == mark and mark != _SPACE):
            if parted and mark != _SPACE:
                out[count] = np.nan
                count += 1
            if byte == _END:
                if empty:
                    count = row_start
                elif width and count - row_start != width:
                    return 0, 0
                else:
                    width = count - row_start
                row_start, empty = count, True
            at, parted = at + 1, True
        elif byte in (_SPACE, _TAB):
            at, parted = at + 1, parted or mark == _SPACE
        else:
            out[count], at = _number(data, at, point)
            if at < 0 or not parted:
                return 0, 0
            count, empty, parted = count + 1, False, False
    return count, width


def parse_decimals(text: str, separator: str, decimal_mark: str) -> Floats | None:
    """Rows of equal length with NaN for empty cells, or None."""
    data = np.frombuffer(text.encode() + b"\n\n\n", np.uint8)  # The padding ends any look ahead.
    out = np.empty(len(data))
    count, width = _fill(data, ord(separator), ord(decimal_mark), out)
    return out[:count].reshape(-1, width).copy() if count else None
