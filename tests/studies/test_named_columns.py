import numpy as np
import openpyxl
import pytest

from fewear import InputError
from fewear.io.tables import PLAIN, read_columns
from fewear.units import FORCE, LENGTH


def read(tmp_path, text, **options):
    (path := tmp_path / "data.csv").write_text(text, "utf-8")
    return read_columns(path, {"distance": LENGTH, "depth": LENGTH}, {"load": FORCE, "n": PLAIN}, **options)


@pytest.mark.parametrize(
    "text",
    [
        "distance [m],depth [um]\n500,3.07\n1000,5.75\n",
        "Depth, against distance\n\nSliding distance (km);Wear depth (µm);\n0,5;3,07;\n;;\n1;5,75;\nEnd\n",
        'specimen,"depth, um",distance/m\nA 1,"3,07",500\nA 2,"5,75",1000\n',
        "distance\tdepth\nm\t[um]\n500\t3.07\n1000\t5.75",
        "# distance (m)  depth (um)\n500  3.07\n# paused\n1e3  5.75",
        "distance_m,max_depth_um,depth error (um)\n500,3.07,1\n1000,5.75,1",
        '"Sliding\ndistance (m)";note;"Depth\n(um)"\n500;"a; b";3,07\n1000;;5,75',
        "distance [m],depth [um]\n500,3.07\n\ndistance [m],depth [um]\n1000,5.75",
        "Test started\n\tdistance [km]\tdepth [nm]\tT\n\t0,500\t3070\t26,1\nPaused\n\t1,000\t5750\t26,4\nEnd",
        "DISTANCE (M),DEPTH (UM)\n500,3.07\n1000,5.75",
        "distance [м],depth [мкм]\n500,3.07\n1000,5.75",
        "of,distance [m],depth [um]\nmean,500,3.07\nmean,1000,5.75",
        "distance [m],depth [um],note\n500,3.07,\n1000,5.75,total failure",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    columns = read(tmp_path, text)
    assert list(columns) == ["distance", "depth"]
    np.testing.assert_allclose(list(columns.values()), [[500, 1000], [3.07e-6, 5.75e-6]])


def test_units_may_be_given_and_optional_columns_may_have_gaps(tmp_path):
    columns = read(
        tmp_path, "distance,depth [m],load [kN],n\n1,2,,7\n3,4,5,8", units={"distance": "km"}, gaps=True
    )
    np.testing.assert_allclose(list(columns.values()), [[1e3, 3e3], [2, 4], [np.nan, 5e3], [7, 8]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("distance,depth [um]\n1,2", "'distance' states no unit"),
        ("distance [s],depth [um]\n1,2", "not the unit of a length"),
        ("distance [m],height [um]\n1,2", "no column headed 'depth'"),
        ("distance [m],depth [um]\n", "no numbers"),
        ("distance [m],depth [um]\n1,2\n2,oops\n3,4", "line 3"),
        ("distance [m],depth [um]\n1,2\n2,\n3,4", "line 3"),
        ("distance [m],depth [um]\n1,2,5\n2,3,5", "3 cells under 2"),
        ("distance [m];depth [um]\n500;3,07\n1.000;5,75", "ambiguous"),
        ('distance [m],depth [um]\n500,3\n"1,000",5', "ambiguous"),
        ("distance [m],pin depth [um],disc depth [um]\n1,2,3", "could each be"),
        ("distance [m];depth [um]\n500;3\n1.000;5", "ambiguous"),
        ("distance [m],depth [um]\n1,2\n2,3\ndistance [m],depth [mm]\n3,4", "line 4"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"data.csv: .*{cause}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "row",
    [
        "Total,1500,8.82,",
        "A Total,1500,8.82,",
        "Итого:,1500,8.82,",
        ",Mean,4.41,",
        ",750,4.41,average",
        "SD,,2,",
    ],
)
def test_a_summary_row_is_left_out_aloud(tmp_path, row, caplog):
    text = f"pin,distance [m],depth [um],note\nA,500,3.07,\n{row}\nMax 2,1000,5.75,\n{row}"
    np.testing.assert_allclose(read(tmp_path, text)["depth"], [3.07e-6, 5.75e-6])
    assert "left out line 3" in caplog.text


def test_a_table_above_the_one_that_is_read_is_named(tmp_path, caplog):
    read(tmp_path, "distance [m],depth [um]\n1,2\n2,3\n3,4\ndistance [m],depth [um],load [N]\n1,2,5")
    assert "the table at line 1 is not read" in caplog.text


def test_workbooks(tmp_path):
    book, wanted = openpyxl.Workbook(), {"distance": LENGTH, "depth": LENGTH}
    book.active.append(["Depth", "against distance"])
    sheet = book.create_sheet("Pin")
    for row in [
        ["Test 3"],
        [],
        [None, "Distance\n(km)", "Depth (µm)"],
        [None, 0, "0,5"],
        [None, 1.125, 3.07],
    ]:
        sheet.append(row)
    book.save(path := tmp_path / "data.xlsx")
    np.testing.assert_allclose(list(read_columns(path, wanted).values()), [[0, 1125], [0.5e-6, 3.07e-6]])
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(InputError, match="sheets Pin and Pin Copy"):
        read_columns(path, wanted)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match=r"data\.xlsx: is corrupt"):
        read_columns(path, wanted)


@pytest.mark.parametrize(("last", "warned"), [("600,6.3", True), ("600,6.2", False)])
def test_a_total_without_a_label_is_warned_of(tmp_path, caplog, last, warned):
    (tmp_path / "a.csv").write_text(f"a,b\n100,1.1\n200,2.1\n300,3.1\n{last}\n")
    assert len(read_columns(tmp_path / "a.csv", {"a": PLAIN, "b": PLAIN})["a"]) == 4
    assert ("line 5 holds the sums" in caplog.text) == warned
