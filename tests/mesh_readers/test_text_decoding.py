import pytest

from fewear.errors import InputError
from fewear.io import text

SAMPLE = "höhe µm\n1 2\n\n3 4\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"],
)
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, encoding, end):
    (tmp_path / "a").write_bytes(SAMPLE.replace("\n", end).encode(encoding))
    assert text.read_text(tmp_path / "a") == SAMPLE


def test_what_is_not_a_text_file_is_refused(tmp_path, monkeypatch):
    (tmp_path / "binary").write_bytes(bytes(range(256)))
    (tmp_path / "large").write_bytes(b"x" * 1001)
    monkeypatch.setattr(text, "MAX_BYTES", 1000)
    for name, cause in {"binary": "binary data", "large": "limit", "absent": "no such", "": "folder"}.items():
        with pytest.raises(InputError, match=cause):
            text.read_text(tmp_path / name)


@pytest.mark.parametrize(
    ("words", "page", "warning"),
    [
        ("Путь (м);Износ (мкм)", "cp1251", "Windows-1251"),
        ("x, мм\tz, мкм", "cp1251", "Windows-1251"),
        ("*NSET, NSET=ОПОРА", "cp1251", "Windows-1251"),
        ("高さ [μm]", "cp932", "Shift JIS"),
        ("高度(μm)", "gbk", "GBK"),
        ("Größe (µm); Température, °C; à côté; mm³", "cp1252", None),
    ],
)
def test_code_pages_are_told_apart(words, page, warning, caplog):
    assert text.decode(words.encode(page), "a.csv") == words
    assert warning in caplog.text if warning else not caplog.text


def test_an_unknown_code_page_is_warned_of(caplog):
    assert text.decode("Głębokość;1".encode("cp1250"), "a.csv").endswith(";1")
    assert "a.csv: is not in UTF-8" in caplog.text
