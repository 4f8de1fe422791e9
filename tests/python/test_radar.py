import pickle

import numpy as np
import pytest

import fieldsweep as fs

BALL = fs.Surface(shape="sphere", radius=0.03)
ROD = fs.Wire(points=[[0, 0, 0.1], [0.05, 0.02, 0.2]], radius="0.5 mm")
BALL_AND_ROD = """
    [[surface]]
    shape = "sphere"
    radius = 0.03
    [[wire]]
    points = [[0, 0, 0.1], [0.05, 0.02, 0.2]]
    radius = "0.5 mm"
    [solver]
    accuracy = "draft"
"""


def test_a_sweep_has_the_numbers_of_the_command_with_an_axis_for_each_array(program):
    result = fs.rcs([BALL, ROD], frequency=[1e9, 2e9], theta=80, phi=np.arange(5), accuracy="draft")
    program.assert_gives(result, "rcs", BALL_AND_ROD + '[sweep]\nfrequency = [1e9, 2e9]\ntheta = 80\nphi = "0:4:1"')
    assert result.amplitude.shape == result.dbsm.shape == (2, 5, 2, 2)
    assert result.currents is None and result.error_db is None
    np.testing.assert_allclose(10 * np.log10(4 * np.pi * abs(result.amplitude) ** 2), result.dbsm, atol=1e-12)
    np.testing.assert_allclose(np.angle(result.amplitude[..., 1, 1], deg=True).ravel(), result["hh_phase_deg"])


@pytest.mark.parametrize(
    ("sweeps", "shape"),
    [
        (dict(frequency="1 GHz"), ()),
        (dict(frequency=[1e9], phi="0:0:1"), (1, 1)),
        (
            dict(sweep=dict(frequency=[1e9]), obs_theta=[10, 20, 30], obs_phi={"from": 0, "to": 9, "count": 2}),
            (1, 3, 2),
        ),
        (dict(frequency=1e9, obs_phi=[0]), (1,)),
    ],
)
def test_a_single_value_gives_no_axis_and_a_list_of_one_does(sweeps, shape):
    assert fs.rcs(ROD, **sweeps).dbsm.shape == (*shape, 2, 2)


def test_the_receiver_comes_before_the_transmitter():
    # A wire along z is driven only by V from the horizon. Seen from above it, a wire that leans towards x radiates H.
    leaning = fs.Wire(points=[[-0.03, 0, -0.06], [0.03, 0, 0.06]], radius=1e-3)
    dbsm = fs.rcs(leaning, frequency=1e9, theta=90, phi=0, obs_theta=0, obs_phi=90).dbsm
    assert dbsm[1, 0] > -40 and max(dbsm[0, 0], dbsm[0, 1], dbsm[1, 1]) < -100


def test_a_small_dielectric_sphere_scatters_as_rayleigh_says():
    radius, permittivity, k = 0.004, 4 - 0.4j, 2 * np.pi * 1e9 / 299792458
    expected = 4 * np.pi * k**4 * radius**6 * abs((permittivity - 1) / (permittivity + 2)) ** 2
    ball = fs.Surface(shape="sphere", radius=radius, material="glass")
    result = fs.rcs(
        ball, frequency=1e9, material={"glass": dict(permittivity=permittivity)}, accuracy="draft", currents=True
    )
    assert result.dbsm[0, 0] == pytest.approx(10 * np.log10(expected), abs=0.15)
    assert result.currents[0].magnetic.shape == result.currents[0].surface.shape


def test_listed_triangles_serve_as_the_same_mesh_from_a_file(program):
    (program.folder / "leaf.obj").write_text("v 0 0 0\nv 0.1 0 0\nv 0.1 0.08 0\nv 0 0.1 0.01\nf 1 2 3\nf 1 3 4\n")
    corners = np.array([[0, 0, 0], [0.1, 0, 0], [0.1, 0.08, 0], [0, 0.1, 0.01]])
    leaf = fs.Surface(vertices=corners, triangles=np.array([[0, 1, 2], [0, 2, 3]], dtype=np.int32), refine=True)
    case = '[[surface]]\nmesh = "leaf.obj"\nrefine = true\n[sweep]\nfrequency = 1e9\ntheta = 20'
    program.assert_gives(fs.rcs(leaf, frequency=1e9, theta=20), "rcs", case)


def test_errors_of_convergence_and_cross_sections_are_those_of_the_command(program):
    result = fs.rcs(
        fs.Surface(shape="plate", size=[0.1, 0.1]), frequency=1e9, theta=[0, 30], converge=True, cross_sections=True
    )
    case = """
        surface = { shape = "plate", size = [0.1, 0.1] }
        sweep = { frequency = 1e9, theta = [0, 30] }
        output.cross_sections = true
    """
    program.assert_gives(result, "rcs", case, "--converge")
    assert result.error_db[:, 1, 1].tolist() == result["hh_error_db"].tolist()


def test_currents_radiate_the_amplitude_and_save_as_the_command_writes_them(program):
    result = fs.rcs([BALL, ROD], frequency=1e9, phi=[0, 90], accuracy="draft", currents=True)
    assert [wave.phi for wave in result.currents] == [0, 90]

    # Towards +x, S = −jωμ0/4π Σ (current · θ̂) exp(jkx) over the elements, and θ̂ is −z.
    wave, k = result.currents[0], 2 * np.pi * 1e9 / 299792458
    corners = wave.vertices[wave.triangles]
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1) / 2
    lengths = np.linalg.norm(wave.segments[:, 1] - wave.segments[:, 0], axis=1)
    moment = np.sum(wave.surface[0, :, 2] * areas * np.exp(1j * k * corners[..., 0].mean(axis=1)))
    moment += np.sum(wave.wire[0, :, 2] * lengths * np.exp(1j * k * wave.segments[..., 0].mean(axis=1)))
    assert 1j * 2 * np.pi * 1e9 * 1e-7 * moment == pytest.approx(result.amplitude[0, 0, 0], rel=0.02)

    pickle.loads(pickle.dumps(result)).save(program.folder / "ours.vtu")
    program.table("rcs", BALL_AND_ROD + "[sweep]\nfrequency = 1e9\nphi = [0, 90]", "--currents", "theirs.vtu")
    assert (program.folder / "ours.vtu").read_bytes() == (program.folder / "theirs.vtu").read_bytes()


def test_an_image_is_that_of_the_command_from_keywords_and_from_tables(program):
    case = BALL_AND_ROD + '[sweep]\nfrequency = "1GHz:1.5GHz:100MHz"\n[image]\nwindow = "hann"'
    band = "1GHz:1.5GHz:100MHz"
    program.assert_gives(fs.image([BALL, ROD], frequency=band, window="hann", accuracy="draft"), "image", case)
    tables = dict(sweep=dict(frequency=band), image=dict(window="hann"), solver=dict(accuracy="draft"))
    program.assert_gives(fs.image(surface=dict(shape="sphere", radius=0.03), wire=[ROD], **tables), "image", case)
