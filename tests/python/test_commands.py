import json
import logging
import subprocess
import sys
import tomllib

import numpy as np
import pytest

import fieldsweep as fs

MAGNET = dict(length=0.66, width=0.028, turns=360)


@pytest.mark.parametrize(
    ("command", "changes"),
    [
        ("maglev", {"study.gap": "10 mm"}),
        ("rotor", {"orientation.tilt_x": 5, "orientation.spin": [0, 10.5]}),
        ("actuator", {"drive.current": 1}),
        ("stepper", {"study.kind": "permeance", "study.electrical_angle": 30, "study.mmf": 100}),
    ],
)
def test_a_machine_gives_the_numbers_of_the_command_from_a_file_and_from_keywords(program, examples, command, changes):
    case = examples / f"{command}.toml"
    options = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
    program.assert_gives(fs.run(command, case, set=changes), command, case, *options)

    tables = tomllib.loads(case.read_text())
    for dotted, value in changes.items():
        table, key = dotted.split(".")
        tables[table][key] = value
    program.assert_gives(getattr(fs, command)(**tables), command, case, *options)


def test_the_report_is_that_of_the_command(program, examples):
    program.table("maglev", examples / "maglev.toml", "--threads", "1", "--report", "report.json")
    expected = json.loads((program.folder / "report.json").read_text())
    report = fs.run("maglev", examples / "maglev.toml", threads=1).report
    assert list(report) == list(expected)
    for varying in "seconds", "peak_memory_bytes":
        del report[varying], expected[varying]
    assert report == expected
    assert report["version"] == fs.__version__


def test_a_message_is_that_of_the_command(program):
    typed = program.run("maglev", '[magnet]\nlength = 0.66\nwidth = "3 kg"\nturns = 360\n[study]\nkind = "force"')
    with pytest.raises(fs.InputError) as caught:
        fs.maglev(magnet=MAGNET | {"width": "3 kg"}, study=dict(kind="force"))
    assert typed.stderr == f"error: case.toml:3: {str(caught.value).removeprefix('maglev: ')}\n"


def test_options_and_outputs_reach_a_command_that_makes_no_table(tmp_path):
    (tmp_path / "leaf.obj").write_text("v 0 0 0\nv 30 0 0\nv 0 40 0\nf 1 2 3\n")
    result = fs.run("mesh", tmp_path / "leaf.obj", units="mm", freq=1e9, refine=False, output=tmp_path / "leaf.stl")
    assert result.columns == [] and repr(result) == result.text != ""
    assert result.report["area_m2"] == pytest.approx(0.03 * 0.04 / 2)
    assert (tmp_path / "leaf.stl").stat().st_size > 0
    with pytest.raises(fs.InputError, match="no table"):
        result.save(tmp_path / "table.csv")


def test_a_list_serves_as_an_option(examples):
    result = fs.run("rcs", examples / "plates.toml", freq=np.array([3e8, 4e8]), set={"observe.theta": 0})
    assert result["frequency_hz"].tolist() == [3e8, 4e8]


def test_devices_begin_with_the_processor():
    assert fs.devices()[0].startswith("cpu: ")


def test_notes_go_to_the_log(caplog):
    with caplog.at_level(logging.INFO, "fieldsweep"):
        fs.rcs(fs.Surface(shape="plate", size=[0.1, 0.1]), frequency=1e9, theta=0, converge=True)
    assert any("extrapolated from" in message for message in caplog.messages)


def test_the_module_is_the_whole_command_line(program, examples):
    for arguments in ["maglev", examples / "maglev.toml", "-q"], ["rcs", "--help"], ["maglef"]:
        ours = subprocess.run([sys.executable, "-m", "fieldsweep", *arguments], capture_output=True)
        theirs = subprocess.run([program.path, *arguments], capture_output=True)
        assert (ours.returncode, ours.stdout, ours.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)
    assert ours.returncode == 2
