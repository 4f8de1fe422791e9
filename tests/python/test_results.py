import base64
import inspect
import pickle
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import fieldsweep as fs

FORMATS = ["csv", "json", "npy", "svg", "png"]


def test_a_table_saves_the_files_of_the_command_after_pickling_too(program, examples):
    table = fs.run("maglev", examples / "maglev.toml")
    program.assert_saves_alike(table, FORMATS, "maglev", examples / "maglev.toml")
    program.assert_saves_alike(pickle.loads(pickle.dumps(table)), ["json", "svg"], "maglev", examples / "maglev.toml")


def test_a_finite_element_study_draws_its_section_after_the_call_has_ended(program, examples):
    case = (examples / "actuator.toml").read_text().replace("[0, 1, 3, 5]", "1")
    (program.folder / "actuator.toml").write_text(case)
    program.assert_saves_alike(fs.run("actuator", program.folder / "actuator.toml"), ["svg"], "actuator", case)


def test_a_slice_saves_with_the_outlines_of_its_sources(program):
    result = fs.field(fs.Sphere(radius=0.01, polarization=[0, 0, 1]), x="-0.03:0.03:0.004", z="-0.03:0.03:0.004")
    case = """
        source = { type = "sphere", radius = 0.01, polarization = [0, 0, 1] }
        points = { x = "-0.03:0.03:0.004", z = "-0.03:0.03:0.004" }
    """
    program.assert_saves_alike(result, ["csv", "svg", "vtk"], "field", case)


def test_a_field_at_listed_points_saves_the_files_of_the_command(program):
    points = [[0.1, 0, 0.2], [0, 0.3, 0.1], [0.2, 0.2, 0.2]]
    result = fs.field(fs.Loop(radius=0.1, current=2), points, quantities=["gradient", "h"])
    case = f"""
        source = {{ type = "loop", radius = 0.1, current = 2 }}
        points.list = {points}
        output.quantities = ["gradient", "h"]
    """
    program.assert_saves_alike(result, [*FORMATS, "vtk"], "field", case)


def test_a_table_is_a_mapping_of_columns(examples):
    table = fs.run("maglev", examples / "maglev.toml")
    assert list(dict(table)) == table.columns
    assert {column.shape for column in table.values()} == {(21 * 3,)}
    assert "force_n" in table and "lift" not in table
    with pytest.raises(KeyError, match="force_n"):
        table["lift"]


def test_a_notebook_gets_the_picture_and_the_ends_of_the_table(examples):
    table = fs.run("maglev", examples / "maglev.toml")
    html = table._repr_html_()
    picture = base64.b64decode(re.search('base64,([^"]*)', html)[1])
    assert ElementTree.fromstring(picture).tag.endswith("svg")
    for shown in html, repr(table):
        assert "63 rows" in shown and "force_n" in shown
        assert f"{table['force_n'][0]:.6g}" in shown and f"{table['force_n'][-1]:.6g}" in shown
    assert html.count("<tr>") == 10


def test_text_from_a_file_stays_text_in_a_notebook(tmp_path):
    (tmp_path / "probes.csv").write_text("x,y,z,<i>tag\n0,0,1,<b>north&\n0,0,2,south\n")
    result = fs.field(fs.Dipole(moment=[0, 0, 1]), tmp_path / "probes.csv", keep="<i>tag")
    assert result[result.columns[-1]].tolist() == ["<b>north&", "south"]
    np.testing.assert_allclose(result.b[:, 2], [2e-7, 2e-7 / 8], rtol=1e-8)
    html = result._repr_html_()
    assert "&lt;b&gt;north&amp;" in html and "<b>" not in html and "<i>" not in html


def test_each_public_name_has_its_own_docstring():
    for name in fs.__all__:
        public = getattr(fs, name)
        assert public.__doc__ and not public.__doc__.startswith(name + "("), name  # as a dataclass makes one up
        members = vars(public).items() if inspect.isclass(public) else []
        assert [key for key, member in members if not key.startswith("_") and not member.__doc__] == []


def test_the_package_declares_its_types():
    assert {"py.typed", "_core.pyi"} <= {file.name for file in Path(fs.__file__).parent.iterdir()}
