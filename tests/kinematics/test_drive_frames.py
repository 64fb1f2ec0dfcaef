"""Where a drive puts its frame, and how fast."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from fewear.kinematics import rigid
from fewear.kinematics.drives import Coordinate, Drive


def random_drive(seed):
    random = np.random.default_rng(seed)
    order = "".join(random.permutation(list("xyz")))
    names = ["x", "y", "z", *(f"r{axis}" for axis in order)]
    drive = Drive(tuple(Coordinate(name) for name in names), tuple(random.normal(size=3)))
    return drive, order, random.uniform(-3, 3, 6), random.normal(size=(4, 3))


@pytest.mark.parametrize("seed", range(6))
def test_large_rotations_apply_in_order_about_the_fixed_axes_through_the_moving_centre(seed):
    drive, order, values, points = random_drive(seed)
    expected = Rotation.from_euler(order, values[3:]).apply(points - drive.centre) + drive.centre + values[:3]
    assert rigid.moved(drive.placement(values), points) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_each_twist_is_the_derivative_of_the_placement(seed):
    drive, _, values, points = random_drive(seed)
    placed = rigid.moved(drive.placement(values), points)
    for step, twist in zip(1e-6 * np.eye(6), drive.twists(values), strict=True):
        ahead, behind = (rigid.moved(drive.placement(values + one), points) for one in (step, -step))
        assert rigid.velocity(twist, placed) == pytest.approx((ahead - behind) / 2e-6, abs=1e-7)
