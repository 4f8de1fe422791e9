import copy
import datetime
import pickle

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fieldsweep as fs

MU0 = 4e-7 * np.pi
POINTS = np.random.default_rng(1).uniform(-0.05, 0.05, (40, 3))
J = [0.3, -0.5, 1.1]
CUBE_CORNERS = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]) / 2
CUBE_FACES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
CUBE_TRIANGLES = [triangle for a, b, c, d in CUBE_FACES for triangle in ([a, b, c], [a, c, d])]


def dipole_field(moment, offsets):
    r = np.linalg.norm(offsets, axis=-1, keepdims=True)
    return MU0 / (4 * np.pi) * (3 * offsets * (offsets @ moment)[..., None] / r**5 - moment / r**3)


def as_toml(keys):
    return "\n".join(f"{key} = {value!r}" for key, value in keys.items())


def test_each_kind_of_source_gives_the_numbers_of_the_command(program, examples):
    kinds = {
        "loop": (fs.Loop, dict(radius="2 cm", current=3)),
        "path": (fs.Path, dict(points=[[0, 0, 0], [0.1, 0, 0], [0, "3 cm", 0.1]], current="2 kA")),
        "coil": (fs.Coil, dict(inner_radius=0.02, outer_radius=0.03, height=0.01, turns=100, current=2)),
        "coils": (fs.Coils, dict(file=str(examples / "coils.torsatron"), scale=[1, 0.9])),
        "cuboid": (fs.Cuboid, dict(size=[0.01, 0.02, "5 mm"], polarization=J, copies=[[0, 0, 0], [0.03, 0, 0]])),
        "cylinder": (fs.Cylinder, dict(radius=0.01, height=0.02, polarization=J)),
        "cylinder_segment": (
            fs.CylinderSegment,
            dict(inner_radius=0.01, outer_radius=0.02, height=0.01, angles=[10, 100], polarization=J),
        ),
        "sphere": (fs.Sphere, dict(radius=0.01, polarization=J)),
        "mesh": (fs.Mesh, dict(vertices=(0.02 * CUBE_CORNERS).tolist(), triangles=CUBE_TRIANGLES, polarization=J)),
        "dipole": (fs.Dipole, dict(moment=[1, 2, 3])),
        "harmonics": (fs.Harmonics, dict(g=[[0, 0], [1e-3, 2e-3]], h=[[0, 0], [0, 3e-3]], radius=0.01)),
    }
    placement = dict(position=[0.001, 0.002, -0.003], rotation=[10, 20, 30])
    sources = fs.Sources([kind(**keys, **placement) for kind, keys in kinds.values()])
    case = "".join(f"[[source]]\ntype = {name!r}\n{as_toml(keys | placement)}\n" for name, (_, keys) in kinds.items())
    quantities = ["h", "magnitude", "gradient", "a"]
    case += f"[points]\nlist = {POINTS.tolist()}\n"

    table = program.table("field", case)
    expected = np.stack([table["bx_t"], table["by_t"], table["bz_t"]], axis=1)
    for given in sources, list(sources), pickle.loads(pickle.dumps(sources)):
        assert np.array_equal(fs.flux_density(given, POINTS), expected)
    result = fs.field(sources, POINTS, quantities=quantities)
    program.assert_gives(result, "field", case + f"[output]\nquantities = {quantities}")


def test_the_tree_gives_the_numbers_and_the_report_of_the_command(program):
    random = np.random.default_rng(2)
    places, points = random.uniform(-1, 1, (2, 3000, 3))
    np.save(program.folder / "places.npy", places)
    np.save(program.folder / "points.npy", points)
    case = """
        source = { type = "dipole", moment = [0, 0, 1], copies = "places.npy" }
        points.file = "points.npy"
        solver = { method = "tree", tolerance = 1e-4 }
    """
    many = fs.Dipole(moment=[0, 0, 1], copies=places)
    result = fs.field(many, points, method="tree", tolerance=1e-4)
    program.assert_gives(result, "field", case)
    assert np.array_equal(fs.flux_density(many, points, method="tree", tolerance=1e-4), result.b)

    expected = fs.run("field", program.folder / "case.toml").report
    assert list(result.report) == list(expected)
    for varying in "seconds", "peak_memory_bytes":
        del result.report[varying], expected[varying]
    assert result.report == expected and expected["method"] == "tree"


def test_the_quantities_of_a_dipole_have_their_closed_forms_and_the_shape_of_the_points():
    moment, points = np.array([1.0, 2, 3]), POINTS.reshape(5, 8, 3)
    r = np.linalg.norm(points, axis=-1)
    b = dipole_field(moment, points)
    found = fs.field(fs.Dipole(moment=moment), points, quantities=["h", "magnitude", "a", "potential"])
    np.testing.assert_allclose(found.b, b, rtol=1e-8)
    np.testing.assert_allclose(found.h, b / MU0, rtol=1e-8)
    np.testing.assert_allclose(found.magnitude, np.linalg.norm(b, axis=-1), rtol=1e-8)
    np.testing.assert_allclose(found.a, 1e-7 * np.cross(moment, points) / r[..., None] ** 3, rtol=1e-8)
    np.testing.assert_allclose(found.potential, 1e-7 * (points @ moment) / r**3, rtol=1e-8)
    assert found.gradient is None and found.declination is None
    assert np.shares_memory(found.points, POINTS) and found.local is found.b


@pytest.mark.parametrize("where", [dict(points=[0.3, 0.2, 0.1]), dict(x=0.3, y=0.2, z=0.1)])
def test_the_gradient_has_the_component_first(where):
    # Near an open path it is not symmetric, so a transpose would show.
    stub, point = fs.Path(points=[[0, 0, 0], [0.1, 0.4, 0.5]], current=1e6), np.array([0.3, 0.2, 0.1])
    steps = 1e-5 * np.eye(3)
    expected = (fs.flux_density(stub, point + steps) - fs.flux_density(stub, point - steps)).T / 2e-5
    assert not np.allclose(expected, expected.T, atol=0.01)
    np.testing.assert_allclose(fs.field(stub, **where, quantities=["gradient"]).gradient, expected, atol=1e-7)


def test_a_geodetic_grid_has_an_axis_for_each_array(program, examples):
    earth = fs.Harmonics(file=examples / "geomagnetic-dipole.csv", radius="6371.2 km")
    grid = fs.field(earth, latitude=np.array([-30, 10, 50]), longitude=[0, 90], height=0, quantities=["angles"])
    case = f"""
        source = {{ type = "harmonics", file = "{examples}/geomagnetic-dipole.csv", radius = "6371.2 km" }}
        points = {{ latitude = [-30, 10, 50], longitude = [0, 90], height = 0 }}
        output.quantities = ["angles"]
    """
    program.assert_gives(grid, "field", case)
    assert grid.b.shape == grid.local.shape == grid.points.shape == (3, 2, 3)
    north, east, down = np.moveaxis(grid.local, -1, 0)
    np.testing.assert_allclose(grid.horizontal, np.hypot(north, east))
    np.testing.assert_allclose(grid.declination, np.degrees(np.arctan2(east, north)))
    np.testing.assert_allclose(grid.inclination, np.degrees(np.arctan2(down, grid.horizontal)))


def test_local_components_follow_the_kind_of_grid():
    dipole = fs.Dipole(moment=[0, 0, 1e7])
    np.testing.assert_allclose(fs.field(dipole, r=1, theta=[0, 90], phi=40).local, [[2, 0, 0], [0, 1, 0]], atol=1e-8)
    np.testing.assert_allclose(fs.field(dipole, r=[1], phi=40, z=1).local, np.array([[3, 0, 1]]) / 2**2.5, atol=1e-8)


def test_other_types_and_strides_of_points_are_converted():
    loop, whole = fs.Loop(radius=0.5, current=1), np.arange(1, 25).reshape(8, 3)
    expected = fs.flux_density(loop, whole.astype(float))
    unaligned = np.frombuffer(b"x" + whole.astype(float).tobytes(), offset=1).reshape(8, 3)
    strided = np.repeat(whole.astype(float), 2, axis=0)[::2]
    with_units = [[f"{100 * x} cm", y, float(z)] for x, y, z in whole]
    converted = [whole.astype(np.float32), whole.astype(">f8"), np.asfortranarray(whole, float), whole.tolist()]
    for points in whole, unaligned, strided, with_units, *converted:
        assert np.array_equal(fs.flux_density(loop, points), expected)
    assert fs.flux_density(loop, whole[0]).shape == (3,)


def test_no_points_give_no_values():
    loop, none = fs.Loop(radius=0.5, current=1), np.empty((0, 3))
    assert fs.flux_density(loop, none).shape == (0, 3)
    assert fs.field(loop, none, quantities=["gradient"]).gradient.shape == (0, 3, 3)
    assert fs.lines(loop, none, length=[0, 1]).shape == (0, 2, 3)


@pytest.mark.parametrize("columns", [3, 6, 7])
@pytest.mark.parametrize("has_own_moments", [False, True])
def test_copies_of_a_dipole_add_up(columns, has_own_moments):
    random = np.random.default_rng(3)
    copies = np.column_stack([random.uniform(1, 2, (9, 3)), random.uniform(-90, 90, (9, 3)), random.normal(size=9)])
    moments = np.vstack([random.normal(size=(5, 3)), [[0, 0, 0], [0, 0, -2], [0, 0, 3], [1e-9, 0, -1]]])
    given = moments if has_own_moments else moments[0]
    turned = np.broadcast_to(given, (9, 3)).copy()
    if columns > 3:
        turned = Rotation.from_rotvec(copies[:, 3:6], degrees=True).apply(turned)
    scales = copies[:, 6] if columns == 7 else np.ones(9)
    expected = sum(s * dipole_field(m, POINTS - p) for s, m, p in zip(scales, turned, copies[:, :3], strict=True))
    found = fs.flux_density(fs.Dipole(moment=given, copies=copies[:, :columns]), POINTS)
    np.testing.assert_allclose(found, expected, atol=1e-8 * abs(expected).max())


def test_listed_triangles_give_the_field_of_their_cuboid():
    size = np.array([0.02, 0.03, 0.04])
    mesh = fs.Mesh(vertices=CUBE_CORNERS * size, triangles=np.array(CUBE_TRIANGLES), polarization=J)
    expected = fs.flux_density(fs.Cuboid(size=size, polarization=J), POINTS)
    np.testing.assert_allclose(fs.flux_density(mesh, POINTS), expected, atol=1e-12)


def test_harmonics_of_degree_one_are_a_dipole():
    g, h = np.zeros((2, 3, 3))
    g[1, 0], g[1, 1], h[1, 1] = 30, -20, 10
    g[2, 1] = 5  # which `degree` cuts off
    model = fs.Harmonics(g=g, h=h, radius=0.01, units="mT", degree=1)
    moment = 1e-3 * np.array([-20, 10, 30]) * 0.01**3 * 4 * np.pi / MU0
    np.testing.assert_allclose(fs.flux_density(model, POINTS), dipole_field(moment, POINTS), rtol=1e-8)


def test_a_model_that_varies_takes_a_date_or_those_of_a_file(tmp_path):
    (tmp_path / "model.cof").write_text("2025.0 WMM-2025 11/13/2024\n1 0 -30000 0 100 0\n1 1 0 0 0 0\n" + "9" * 48)
    (tmp_path / "track.csv").write_text("x,y,z,date\n0,0,6371200,2026-01-01\n")
    dated = fs.Harmonics(file=tmp_path / "model.cof")
    for found in (
        fs.flux_density(dated.replace(epoch=datetime.date(2026, 1, 1)), [0, 0, 6371200]),
        fs.field(dated, tmp_path / "track.csv").b[0],
    ):
        assert found[2] == pytest.approx(2 * -29900e-9)
    with pytest.raises(fs.InputError, match="epoch"):
        fs.flux_density(dated, [0, 0, 6371200])


def test_a_source_cannot_be_changed_not_even_through_its_arrays():
    places = np.zeros((2, 3))
    source = fs.Dipole(moment=[0, 0, 1], copies=places, rotation=Rotation.from_euler("x", 90, degrees=True))
    places += 5
    assert fs.flux_density(source, [0, 1, 0])[1] == pytest.approx(-4e-7)
    with pytest.raises(AttributeError, match="replace"):
        source.moment = [1, 0, 0]
    with pytest.raises(ValueError, match="read-only"):
        source.copies[0, 0] = 1
    assert source == copy.deepcopy(source) != source.replace(copies=None)
    assert len({source, pickle.loads(pickle.dumps(source))}) == 1


def test_a_pickled_source_finds_its_file_from_another_folder(examples, tmp_path, monkeypatch):
    monkeypatch.chdir(examples)
    coils = fs.Coils(file="coils.torsatron")
    monkeypatch.chdir(tmp_path)
    assert np.array_equal(fs.flux_density(pickle.loads(pickle.dumps(coils)), POINTS), fs.flux_density(coils, POINTS))
