"""What a release offered still works, and what it stored still opens. `release_record.py` makes the zip."""

import json
import shutil
import sys
from dataclasses import field, make_dataclass
from pathlib import Path

import numpy as np
import pytest
from release_cases import FINGERPRINTED, RUNS, SWEPT
from release_record import calls, commands, contents

import fewear
from fewear.case.reader import read_case
from fewear.simulation import checkpoint, stored_names
from fewear.simulation.archive import read_archive, read_heading, write_archive
from fewear.simulation.fingerprint import _describe, fingerprint

RESTARTED = "so the run starts again"


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.zip")), ids=lambda path: path.stem)
def release(request, tmp_path, monkeypatch):
    """Its facts. Its files are in the working directory."""
    shutil.unpack_archive(request.param, tmp_path)
    monkeypatch.chdir(tmp_path)
    return json.loads(Path("facts.json").read_text())


@pytest.fixture
def rediscretised(monkeypatch):
    monkeypatch.setattr(checkpoint, "DISCRETISATION", checkpoint.DISCRETISATION + 1)


def assert_holds(found, wanted, place):
    """A later release may add attributes and keys."""
    if isinstance(wanted, dict):
        for key, item in wanted.items():
            assert key in found, f"{place}.{key} is lost"
            assert_holds(found[key], item, f"{place}.{key}")
    elif isinstance(wanted, list):
        for number, (one, item) in enumerate(zip(found, wanted, strict=True)):
            assert_holds(one, item, f"{place}[{number}]")
    else:
        assert found == wanted or (found != found and wanted != wanted), place


def test_the_released_calls_and_flags_are_still_offered(release):
    now = calls() | commands()
    assert {"fewear.run", "fewear run"} <= set(release["offered"]) <= set(now)
    for name, wanted in release["offered"].items():
        in_order = [one for one in wanted if one.endswith("POSITIONAL_OR_KEYWORD")]
        assert set(wanted) <= set(now[name]) and now[name][: len(in_order)] == in_order, name


@pytest.mark.parametrize("name", RUNS)
def test_a_released_result_opens_whole(release, name):
    result = fewear.load(name)
    assert_holds(contents(result), release["contents"][name], name)
    assert result.bodies["a"].max_depth > 0 and result.to_pyvista("a", face=True).n_points


def test_every_released_case_keeps_its_fingerprint(release):
    for name, wanted in release["fingerprints"].items():
        assert_holds(fingerprint(read_case(FINGERPRINTED[name]).problem), wanted, name)


def test_a_released_checkpoint_reaches_the_result_of_a_fresh_run(release):
    older = read_heading(Path("interrupted/checkpoint/state.npz"), ("version",))["version"]
    seen = []
    resumed = fewear.run(RUNS["roller"], "interrupted", resume=True, progress=lambda at, _: seen.append(at))
    restarted = older < checkpoint.DISCRETISATION
    assert any(RESTARTED in warning for warning in resumed.warnings) == restarted
    assert (seen[1] < 0.4) == restarted
    depths = [run.bodies["a"].max_depth for run in (resumed, fewear.run(RUNS["roller"]))]
    np.testing.assert_allclose(*depths, rtol=1e-4)
    np.testing.assert_allclose(resumed.bodies["a"].worn_volume, 1e-14 * 400 * 50, rtol=1e-6)


@pytest.mark.parametrize(("folder", "name"), [("interrupted", "roller"), ("block", "block")])
def test_a_checkpoint_of_an_older_discretisation_starts_again(release, rediscretised, folder, name):
    state = Path(folder, "checkpoint/state.npz")
    with np.load(state) as file:  # Its run holds a class that no longer exists.
        index = file["index"].tobytes()
        assert b'{"State":' in index
        arrays = dict(file) | {"index": np.frombuffer(index.replace(b'{"State":', b'{"Gone":'), np.uint8)}
    np.savez(state, **arrays)
    with pytest.raises(fewear.InputError, match="has changed in load"):
        fewear.run(RUNS[name] | {"load": {"body": "a", "force": "401 N"}}, folder, resume=True)
    resumed, fresh = fewear.run(RUNS[name], folder, resume=True), fewear.run(RUNS[name])
    assert any(RESTARTED in warning for warning in fewear.load(folder).warnings)
    np.testing.assert_allclose(resumed.history["a.max_depth"], fresh.history["a.max_depth"], rtol=1e-9)
    assert read_heading(state, ("version",)) == {"version": checkpoint.DISCRETISATION}


def test_a_released_sweep_finds_its_runs_and_solves_only_outdated_ones(release, monkeypatch, caplog):
    files = sorted(Path("sweep/runs").glob("*.json"))
    stored = json.loads(files[0].read_text())
    monkeypatch.setattr("fewear.studies.sweep.study.plots", lambda *_: {})
    monkeypatch.setattr("fewear.studies.sweep.store.__version__", stored["summary"]["fewear_version"])
    monkeypatch.setattr(checkpoint, "DISCRETISATION", stored.get("discretisation", 1))
    assert fewear.sweep(RUNS["block"], SWEPT, out="sweep", workers=1)["reused"] == 2
    assert "solved again" not in caplog.text

    monkeypatch.setattr(checkpoint, "DISCRETISATION", checkpoint.DISCRETISATION + 1)
    facts = fewear.sweep(RUNS["block"], SWEPT, out="sweep", workers=1)
    assert (facts["reused"], facts["failed"]) == (0, 0) and "2 stored runs" in caplog.text
    assert sorted(Path("sweep/runs").glob("*.json")) == files
    volumes = [row["results"]["bodies.a.worn_volume"] for row in facts["runs"]]
    np.testing.assert_allclose(volumes, [1e-14 * 200 * 50, 1e-14 * 400 * 50], rtol=1e-6)


@pytest.mark.parametrize(("stored", "path"), [row[:2] for row in stored_names.TABLE])
def test_each_row_of_stored_names_lists_the_fields_of_its_class(stored, path):
    assert stored_names.names_of(stored_names.class_at(path)).stored == stored


def test_a_class_is_renamed_moved_and_changed_by_editing_its_row(tmp_path, monkeypatch):
    def define(name, row, *fields):
        kind = make_dataclass(name, fields)
        kind.__module__ = "fewear.arrays"
        monkeypatch.setattr(sys.modules["fewear.arrays"], name, kind, raising=False)
        monkeypatch.setattr(stored_names, "TABLE", [("Stored", f"arrays.{name}", row)])
        return kind

    old = define("Old", "lift spare", "lift", ("spare", int, 0))(2.5)
    write_archive([old], tmp_path / "file.npz")
    before = _describe(old)
    added = ("heat", list, field(default_factory=list))
    new = define("New", "lift=recession spare= heat", "recession", added)
    assert read_archive(tmp_path / "file.npz") == [new(2.5, [])]
    assert _describe(new(2.5)) == before != _describe(new(2.5, [1.0]))
    with pytest.raises(NotImplementedError, match="differ in heat"):
        write_archive(define("Unlisted", "lift", "lift", added)(1.0), tmp_path / "file.npz")
