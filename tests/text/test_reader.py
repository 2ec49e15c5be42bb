import pytest

from wayside import InputError
from wayside.text.reader import MAX_FILE_BYTES, decode_source, read_source

TEXT = "x := 1; (* 20 \u00b0C *)\ny := 2;\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, line_end):
    saved = TEXT.replace("\n", line_end).replace(" := ", "\u00a0:= ").encode(encoding)
    assert decode_source("a.st", saved).text == TEXT


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xef\xbb\xbfone\ntw\xff", "a.st:2:3: error: this is not valid UTF-8"),
        (
            "(* \u043d\u0430\u0441\u043e\u0441 *)".encode("cp1251"),
            "a.st:1:4: error: this text is in an encoding",
        ),
        (b"PK\x03\x04\x14\x00 an archive of some kind", "a.st:1:6: error: this is not a text file"),
    ],
)
def test_bytes_that_are_not_text_are_located(data, message):
    with pytest.raises(InputError, match=message):
        decode_source("a.st", data)


def test_windows_text_pasted_into_utf8_reads_whole():
    assert (
        decode_source("a.st", "Gr\u00f6\u00dfe ".encode() + b"20 \xb0C").text == "Gr\u00f6\u00dfe 20 \u00b0C"
    )


def test_a_missing_file_names_its_nearest_neighbour(tmp_path):
    (tmp_path / "main.st").touch()
    with pytest.raises(InputError, match=r"Did you mean `main\.st`"):
        read_source(tmp_path / "Main.ST")


def test_a_huge_file_is_refused(tmp_path):
    (tmp_path / "big.st").write_bytes(b" " * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="larger than 8 MiB"):
        read_source(tmp_path / "big.st")
