import numpy as np
import pytest

import fieldsweep as fs

ROD = fs.Wire(points=[[0, 0, 0], [0, 0, 0.1]], radius=1e-3)
POINT = [0, 0, 1]
TRIANGLE = np.eye(3)
ENDLESS = []
ENDLESS.append(ENDLESS)


class Millimetres(np.ndarray):
    """An array with a unit, as astropy and unyt have."""

    unit = "mm"


def loop(**keys):
    return fs.Loop(**dict(radius=1, current=1) | keys)


def b_at(points, **keys):
    return fs.flux_density(loop(), points, **keys)


def b_into_the_points():
    points = np.ones((2, 3))
    return b_at(points, out=points)


REFUSALS = [
    ("source.radius: -1 is not positive", lambda: loop(radius=-1)),
    ("radius: found nan", lambda: loop(radius=np.nan)),
    ("radius: found true", lambda: loop(radius=True)),
    ("radius: found a list", lambda: loop(radius=[1, 2])),
    ("radius: found <object", lambda: loop(radius=object())),
    ("radius: the number is too large", lambda: loop(radius=10**400)),
    ("radius: .*kg", lambda: loop(radius="1 kg")),
    ("current: .*1\\+2j", lambda: loop(current=1 + 2j)),
    ("current is missing", lambda: loop(current=None)),
    ('positon.*did you mean "position"', lambda: loop(positon=POINT)),
    ("position: found a list of 2", lambda: loop(position=np.zeros(2))),
    ("position: lists and dicts are nested", lambda: loop(position=ENDLESS)),
    ("position: .*unit is not read", lambda: loop(position=np.ones(3).view(Millimetres))),
    ("name: .*NUL", lambda: loop(name="a\0b")),
    ("name: .*not Unicode", lambda: loop(name="\ud800")),
    ("type: ", lambda: loop(type="sphere")),
    ("Loop: .*name each argument", lambda: fs.Loop(1, 2)),
    ("Source is only", lambda: fs.Source()),
    ("copies", lambda: loop(copies=np.zeros((4, 5)))),
    ("copies", lambda: loop(copies=np.zeros((0, 3)))),
    ("copies: found inf", lambda: loop(copies=np.full((4, 3), np.inf))),
    ("moment: .*2 rows.*3 copies", lambda: fs.Dipole(moment=np.ones((2, 3)), copies=TRIANGLE)),
    ("points: found an array of shape \\(4, 2\\)", lambda: fs.Path(points=np.ones((4, 2)), current=1)),
    ("nowhere.txt", lambda: fs.Coils(file="nowhere.txt")),
    ("triangles: .*corner 3", lambda: fs.Mesh(vertices=TRIANGLE, triangles=[[0, 1, 3]], polarization=POINT)),
    ("triangles: .*corner 0.5", lambda: fs.Mesh(vertices=TRIANGLE, triangles=[[0, 1, 0.5]], polarization=POINT)),
    ("g: .*m above n", lambda: fs.Harmonics(g=np.ones((2, 2)), radius=1)),
    ("h: .*shape", lambda: fs.Harmonics(g=np.eye(2), h=np.zeros((3, 3)), radius=1)),
    ("radius is missing", lambda: fs.Harmonics(g=np.eye(2))),
    ("Coil.*radius", lambda: fs.Sources(fs.Coil(inner_radius=2, outer_radius=1, height=1, turns=1, current=1))),
    ("sources: there are none", lambda: fs.flux_density([], POINT)),
    ("sources: found None", lambda: fs.flux_density(None, POINT)),
    ("sources: .*Wire is no source", lambda: fs.flux_density([loop(), ROD], POINT)),
    ("sources: .*ndarray is no source", lambda: fs.flux_density(TRIANGLE, POINT)),
    ("sources: ", lambda: fs.Sources(ENDLESS)),
    ("points: found an array of shape \\(3, 2\\)", lambda: b_at(np.ones((3, 2)))),
    ("points: found None", lambda: b_at(None)),
    ("points: .*shape \\(0,\\)", lambda: b_at([])),
    ("points: .*one length", lambda: b_at([[0, 0, 0], [0, 0]])),
    ("points: .*complex128", lambda: b_at(np.ones(3, complex))),
    ("points.0.1: found None", lambda: b_at([0, None, 0])),
    ("points.0.2: .*far", lambda: b_at([0, 0, "far"])),
    ("points: .*masked", lambda: b_at(np.ma.masked_equal([0.0, 0, 1], 1))),
    ("points: point 2 .*finite", lambda: b_at([POINT, [0, np.nan, 0]])),
    ("starts: point 1 .*finite", lambda: fs.lines(loop(), [np.inf, 0, 0], length=1)),
    ("out: .*NumPy array", lambda: b_at(POINT, out=[0, 0, 0])),
    ("out: .*shape \\(2, 3\\)", lambda: b_at(POINT, out=np.empty((2, 3)))),
    ("out: found float32", lambda: b_at(POINT, out=np.empty(3, np.float32))),
    ("out: it is read-only", lambda: b_at(POINT, out=np.frombuffer(bytes(24)))),
    ("out: it is not C-contiguous", lambda: b_at(POINT, out=np.empty(6)[::2])),
    ("out: it shares memory", b_into_the_points),
    ("device: .*tpu", lambda: b_at(POINT, device="tpu")),
    ("device: ", lambda: b_at(POINT, device=0)),
    ("threads: found -1", lambda: b_at(POINT, threads=-1)),
    ("threads: found 1.5", lambda: b_at(POINT, threads=1.5)),
    ("threads: ", lambda: b_at(POINT, threads=10**30)),
    ("progress: found 3", lambda: b_at(POINT, progress=3)),
    ('tolerence.*did you mean "tolerance"', lambda: b_at(POINT, tolerence=1e-6)),
    ("tolerance", lambda: b_at(POINT, tolerance=1)),
    ("quantities.*gradient", lambda: fs.field(loop(), POINT, quantities=["gradiant"])),
    ("potential.*current|current.*potential", lambda: fs.field(loop(), POINT, quantities=["potential"])),
    ("angles", lambda: fs.field(loop(), POINT, quantities=["angles"])),
    ('unknown key "x"', lambda: fs.field(loop(), POINT, x=[0, 1])),
    ("points: it needs exactly one", lambda: fs.field(loop())),
    ("points.x.*a list in a list", lambda: fs.field(loop(), x=np.ones((2, 2)))),
    (
        "the table would take .* memory",
        lambda: fs.field(loop(), x=np.arange(9999), y=np.arange(9999), z=np.arange(9999)),
    ),
    ("body.*slider", lambda: fs.force([loop(), loop(name="slider", position=POINT)], "slidr")),
    ("body: found 3", lambda: fs.force(loop(), 3)),
    ('unknown key "dz"', lambda: fs.inductance(loop(wire_radius=0.01), dz=[0, 1])),
    ("length", lambda: fs.lines(loop(), POINT)),
    ("targets: ", lambda: fs.rcs(loop(), frequency=1e9)),
    ("there is no target", lambda: fs.rcs([], frequency=1e9)),
    ("frequency is missing", lambda: fs.rcs(ROD)),
    ('frequncy.*did you mean "frequency"', lambda: fs.rcs(ROD, frequncy=1e9)),
    ("frequency: the list is empty", lambda: fs.rcs(ROD, frequency=np.array([]))),
    ("phi: found nan", lambda: fs.rcs(ROD, frequency=1e9, phi=np.array([0, np.nan]))),
    ("solver.accuracy: .*draft", lambda: fs.rcs(ROD, frequency=1e9, accuracy="rough")),
    ('unknown key "accuracy"', lambda: fs.rcs(ROD, frequency=1e9, accuracy="high", solver=dict(accuracy="draft"))),
    ("solver: found 3", lambda: fs.rcs(ROD, frequency=1e9, solver=3)),
    ('unknown key "window"', lambda: fs.rcs(ROD, frequency=1e9, window="hann")),
    ("currents: ", lambda: fs.rcs(ROD, frequency=1e9, currents="a.vtu")),
    ("converge.*currents", lambda: fs.rcs(ROD, frequency=1e9, currents=True, converge=True)),
    ("surface.radius is missing", lambda: fs.rcs(fs.Surface(shape="sphere"), frequency=1e9)),
    ("currents=True", lambda: fs.rcs(ROD, frequency=1e9).save("rod.vtu")),
    ("rod.xyz: the extension", lambda: fs.rcs(ROD, frequency=1e9).save("rod.xyz")),
    ("nowhere/rod.csv", lambda: fs.rcs(ROD, frequency=1e9).save("nowhere/rod.csv")),
    ("path: ", lambda: fs.rcs(ROD, frequency=1e9).save(3)),
    ("maglef.*maglev", lambda: fs.run("maglef", {})),
    ("command: ", lambda: fs.run(None)),
    ("case: found 3", lambda: fs.run("maglev", 3)),
    ("maglev needs a case", lambda: fs.run("maglev")),
    ("devices reads no case", lambda: fs.run("devices", "case.toml")),
    ("nowhere.toml", lambda: fs.run("maglev", "nowhere.toml")),
    ("key: found 1", lambda: fs.run("maglev", {1: 2})),
    ("set: ", lambda: fs.run("maglev", {}, set=["study.gap=1"])),
    ("study.gap: found None", lambda: fs.run("maglev", {}, set={"study.gap": None})),
    ("--speed", lambda: fs.run("maglev", {}, speed=3)),
    ("--freq: .*found true", lambda: fs.run("rcs", {"wire": ROD}, freq=True)),
    ("magnet: found 3", lambda: fs.maglev(magnet=3, study=dict(kind="force"))),
]


@pytest.mark.parametrize(("words", "call"), REFUSALS, ids=[words for words, _ in REFUSALS])
def test_bad_input_is_refused_by_name_and_the_next_call_works(words, call):
    with pytest.raises(fs.InputError, match=words):
        call()
    assert b_at([0, 0, 0])[2] == pytest.approx(2e-7 * np.pi)


def test_a_missing_gpu_is_a_device_error():
    for call in lambda: b_at(POINT, device="gpu:999"), lambda: fs.rcs(ROD, frequency=1e9, device="gpu:999"):
        with pytest.raises(fs.DeviceError, match="GPU"):
            call()


def test_the_errors_can_be_caught_as_pythons_own():
    assert issubclass(fs.InputError, ValueError) and issubclass(fs.DeviceError, RuntimeError)
    assert issubclass(fs.Warning, UserWarning)
