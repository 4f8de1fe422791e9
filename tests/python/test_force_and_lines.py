import numpy as np
import pytest
from scipy.special import ellipe, ellipk

import fieldsweep as fs

MU0 = 4e-7 * np.pi
LOOPS = """
    [[source]]
    type = "loop"
    radius = 0.1
    current = 2
    wire_radius = "1 mm"
    [[source]]
    type = "loop"
    radius = 0.05
    current = 3
    position = [0, 0, 0.04]
    name = "probe"
"""


@pytest.fixture
def loops():
    return [
        fs.Loop(radius=0.1, current=2, wire_radius="1 mm"),
        fs.Loop(radius=0.05, current=3, position=[0, 0, 0.04], name="probe"),
    ]


def mutual_inductance(z):
    """Maxwell's formula for the two loops, z apart."""
    m = 4 * 0.1 * 0.05 / (0.15**2 + z**2)
    return MU0 * np.sqrt(0.1 * 0.05 / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m))


def test_force_and_torque_between_dipoles_have_an_axis_for_each_sweep():
    pair = [fs.Dipole(moment=[0, 0, 2]), fs.Dipole(moment=[0, 0, 3], position=[0, 0, 0.1], name="upper")]
    dz = np.linspace(0, 0.05, 4)
    found = fs.force(pair, body="upper", rx=[0, 90], dz=dz)
    assert found.force.shape == found.torque.shape == (4, 2, 3)
    np.testing.assert_allclose(found.force[:, 0, 2], -6e-7 * 2 * 3 / (0.1 + dz) ** 4, rtol=1e-7)
    np.testing.assert_allclose(found.torque[:, 1, 0], -2e-7 * 2 * 3 / (0.1 + dz) ** 3, rtol=1e-7)
    assert fs.force(pair, "upper").force.shape == (3,)
    assert fs.force(pair, "upper", dx=[0]).force.shape == (1, 3)


def test_force_has_the_numbers_of_the_command(program, loops):
    found = fs.force(fs.Sources(loops), "probe", pivot=[0, 0, 0.03], dx="0:10mm:5mm", ry=10, tolerance=1e-5)
    case = (
        LOOPS + '[body]\nname = "probe"\npivot = [0, 0, 0.03]\ndx = "0:10mm:5mm"\nry = 10\n[solver]\ntolerance = 1e-5'
    )
    program.assert_gives(found, "force", case)


def test_the_inductance_of_two_loops_is_maxwells_and_the_commands(program, loops):
    found = fs.inductance(loops)
    program.assert_gives(found, "inductance", LOOPS)
    mutual, own = mutual_inductance(0.04), MU0 * 0.1 * (np.log(8 * 0.1 / 1e-3) - 7 / 4)
    np.testing.assert_allclose(found.matrix, [[own, mutual], [mutual, np.nan]], rtol=1e-4)
    np.testing.assert_allclose(found.flux, [3 * mutual, 2 * mutual], rtol=1e-6)


def test_inductance_follows_a_moving_body(loops):
    dz = np.array([0, 0.01, 0.02])
    found = fs.inductance(loops, body="probe", dz=dz)
    assert found.matrix.shape == (3, 2, 2) and found.flux.shape == (3, 2)
    np.testing.assert_allclose(found.matrix[:, 0, 1], mutual_inductance(0.04 + dz), rtol=1e-6)


def test_lines_have_the_numbers_of_the_command(program, loops):
    starts = [[0.02, 0, 0], [0, 0.03, 0.01]]
    found = fs.lines(loops, starts, length=[-0.05, 0, 0.02], tolerance=1e-8)
    case = LOOPS + f"[points]\nlist = {starts}\n[lines]\nlength = [-0.05, 0, 0.02]\n[solver]\ntolerance = 1e-8"
    table = program.table("lines", case)
    assert np.array_equal(found, np.stack([table["x_m"], table["y_m"], table["z_m"]], axis=1).reshape(2, 3, 3))


def test_lines_circle_a_straight_wire():
    wire = fs.Path(points=[[0, 0, -100], [0, 0, 100]], current=1)
    np.testing.assert_allclose(fs.lines(wire, [2, 0, 0], length=np.pi), [0, 2, 0], atol=1e-7)
    np.testing.assert_allclose(fs.lines(wire, [[2, 0, 0]], phi=90, turns=3), [[[0, 2, 0]] * 3], atol=1e-7)


def test_a_line_that_ends_early_has_nan_from_there_on():
    with pytest.warns(fs.Warning, match="line"):
        found = fs.lines(fs.Dipole(moment=[0, 0, 1]), [[0, 0, -1], [0, 0, 1]], length=[0, 0.5, 1.5])
    np.testing.assert_allclose(found[..., 2], [[-1, -0.5, np.nan], [1, 1.5, 2.5]])
