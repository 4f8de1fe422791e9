import magpylib as magpy
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fieldsweep as fs


def random_sources(random):
    def size(*shape):
        return random.uniform(0.2, 0.6, shape or None)

    def magnet(kind, **keys):
        return kind(polarization=random.uniform(-0.7, 0.7, 3), **keys)

    start = random.uniform(-180, 100)
    return [
        magnet(magpy.magnet.Cuboid, dimension=size(3)),
        magnet(magpy.magnet.Cylinder, dimension=size(2)),
        magnet(
            magpy.magnet.CylinderSegment, dimension=[*np.cumsum(size(2)) - 0.2, size(), start, start + 400 * size()]
        ),
        magnet(magpy.magnet.Sphere, diameter=size()),
        magnet(magpy.magnet.Tetrahedron, vertices=random.uniform(-0.5, 0.5, (4, 3))),
        magnet(magpy.magnet.TriangularMesh.from_ConvexHull, points=random.uniform(-0.5, 0.5, (9, 3))),
        magpy.current.Circle(diameter=size(), current=1e5 * random.normal()),
        magpy.current.Polyline(vertices=np.cumsum(size(5, 3), axis=0) - 1, current=1e5 * random.normal()),
        magpy.misc.Dipole(moment=1e4 * random.normal(size=3)),
    ]


def scattered(obj, random):
    return obj.rotate(Rotation.random(rng=random), anchor=random.uniform(-0.2, 0.2, 3)).move(
        random.uniform(-0.3, 0.3, 3)
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_nested_collections_agree_with_magpylib(seed):
    random = np.random.default_rng(seed)
    sources = random_sources(random)
    groups = [scattered(source, random) for source in sources] + [magpy.Sensor()]
    while len(groups) > 1:
        random.shuffle(groups)
        groups[:3] = [scattered(magpy.Collection(*groups[:3]), random)]
    points = random.uniform(-0.8, 0.8, (60, 3))
    points[: len(sources)] = [getattr(source, "centroid", source.position) + 0.01 for source in sources]

    # Against a volume integral, magpylib's cylinder segment is off by up to about 1e-8 T.
    expected = magpy.getB(sources, points)
    for source, b in zip(sources, expected, strict=True):
        atol = 1e-7 if isinstance(source, magpy.magnet.CylinderSegment) else 1e-12
        np.testing.assert_allclose(fs.flux_density(source, points), b, rtol=1e-8, atol=atol, err_msg=repr(source))
    np.testing.assert_allclose(fs.flux_density(groups[0], points), expected.sum(axis=0), rtol=1e-8, atol=1e-7)


def test_a_named_collection_is_one_body():
    def dipole(z):
        return magpy.misc.Dipole(moment=(0, 0, 1), position=(0, 0, z))

    pair = fs.from_magpylib(magpy.Collection(dipole(1), dipole(2)), name="pair")
    assert [type(source) for source in pair] == [fs.Dipole] * 2
    assert fs.force([dipole(0), pair], "pair").force[2] == pytest.approx(-6e-7 * (1 + 1 / 16))


@pytest.mark.parametrize(
    ("obj", "words"),
    [
        (magpy.misc.Triangle(vertices=np.eye(3), polarization=(0, 0, 1)), "Triangle cannot"),
        (magpy.misc.CustomSource(), "CustomSource cannot"),
        (magpy.Sensor(), "Sensor cannot"),
        (magpy.magnet.Sphere(diameter=1), "Sphere has no polarization"),
        (magpy.misc.Dipole(moment=(0, 0, 1), position=np.eye(3)), "Dipole is on a path of 3"),
        (magpy.current.Circle(diameter=1, current=[1, 2]), "Circle is on a path of 2"),
        (magpy.Collection(magpy.misc.Dipole(moment=(0, 0, 1))).move(np.eye(3)), "Collection is on a path"),
        (magpy.Collection(magpy.Sensor()), "sources: there are none"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(obj, words):
    with pytest.raises(fs.InputError, match=words):
        fs.flux_density(obj, [3, 3, 3])
