import pytest

from symlink.errors import InputError
from symlink.syntax.files import text_files


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends(tmp_path, encoding):
    path = tmp_path / "model"
    path.write_bytes('kernel = "k + λ"\r\nm = 2\r\n'.encode(encoding))
    assert text_files.read_toml(path) == {"kernel": "k + λ", "m": 2}
    path.write_bytes('{"λ":\r\n [1]}'.encode(encoding))
    assert text_files.read_json(path) == {"λ": [1]}


@pytest.mark.parametrize(
    ("read", "data", "message"),
    [
        (text_files.read_text, b"caf\xe9", "not UTF-8 or UTF-16"),
        (text_files.read_text, b"ab,c\0\nde,fg\nh", "binary"),
        (text_files.read_toml, b"m = ", "not valid TOML"),
        (text_files.read_json, b"{", "not valid JSON"),
        (text_files.read_json, b"9" * 5_000, "not valid JSON"),
        (text_files.read_json, b"[" * 100 + b"]" * 100, "nested"),
        (text_files.read_json, b"[" * 100_000, "nested"),
        (text_files.read_toml, b"x = " + b"[" * 100_000, "nested"),
    ],
    ids=range(8),
)
def test_bad_content(tmp_path, read, data, message):
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "file")


def test_missing_unreadable_and_huge_files(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="no file"):
        text_files.read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="Cannot read"):
        text_files.read_text(tmp_path)
    monkeypatch.setattr(text_files, "MAX_FILE_BYTES", 10)
    (tmp_path / "big").write_text("x" * 11)
    with pytest.raises(InputError, match="larger than the limit"):
        text_files.read_text(tmp_path / "big")
