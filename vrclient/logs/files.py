"""Opening a log file as a table."""

from pathlib import Path

from crowd.errors import InputError
from scenes.text_files import read_text
from vrclient.logs.account import Account
from vrclient.logs.json_table import json_table
from vrclient.logs.table import Table
from vrclient.logs.text_table import TextTable

MOST_MEGABYTES = 2000
_MOST_ZEROS = 3  # among the first thousand characters
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive. Save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "a spreadsheet. Save it as CSV",
    b"\x1f\x8b": "a compressed file. Unpack it",
    b"#ROSBAG": "a ROS bag. Export the head's topic as CSV",
    b"XDF:": "an XDF recording. Export the head's stream as CSV",
}


def open_table(path: Path, drop_name: str | None, account: Account) -> Table:
    text = _text(path, account).rstrip("\0\x1a")  # a crash can leave a tail of zeros
    if not text.strip():
        raise account.refusal("the file is empty. Check that the log was written.")
    if text[:1000].count("\0") > _MOST_ZEROS:
        raise account.refusal("this is not a text file. Export the log as CSV or JSON.")
    text = text.replace("\0", "")
    return Table(json_table(text, account) or TextTable(text, drop_name, account), account)


def _text(path: Path, account: Account) -> str:
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(8)
        for mark, advice in _NOT_TEXT.items():
            if start.startswith(mark):
                raise account.refusal(f"this is {advice}.")
    try:
        text = read_text(path, MOST_MEGABYTES)
        account.decide("encoding", "Unicode", "the whole file decodes as UTF-8, or as its byte-order mark says")
        return text
    except InputError as error:
        failure = error.__context__
        if not isinstance(failure, UnicodeDecodeError):
            raise
    # Numbers read the same in every code page, so a wrong guess can only garble a name.
    encoding = "cp1252" if failure.encoding == "utf-8" and failure.end < len(failure.object) else failure.encoding
    account.decide("encoding", encoding, "the file is not whole UTF-8; its numbers do not depend on this")
    return failure.object.decode(encoding, "replace").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
