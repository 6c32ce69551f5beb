"""Turn a CSV, TSV or xlsx file into numbered rows of cells, however it was saved."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from psolib.tables.export import listed
from psolib.tables.numerals import Cell, is_number

MAX_MEGABYTES = 10
MAX_ROWS = 100_000
MAX_COLUMNS = 10_000  # some programs write a column for each iteration
MARKS = {"\ufeff".encode(f"utf-{n}"): f"utf-{n}" for n in ("32-le", "32-be", "16-le", "16-be", "8")}

Row = tuple[int, list[Cell]]


@dataclass
class Sheet:
    """The non-empty rows of a file with their line numbers, and what we assumed to get them."""

    rows: list[Row]
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # assumptions that could change the verdict
    titles: list[str] = field(default_factory=list)  # words that may say what was measured
    needs: list[tuple[str, str]] = field(default_factory=list)  # faults, and flags that cure them


def load(path: Path, encoding: str | None, sheet: str | None) -> Sheet:
    """Read a file, judging its format by its content rather than its name."""
    with path.open("rb") as file:
        data = file.read(MAX_MEGABYTES * 10**6 + 1)
    if len(data) > MAX_MEGABYTES * 10**6:
        raise ValueError(f"the file is over the limit of {MAX_MEGABYTES} MB; keep one row a run")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a locked workbook; save it as xlsx or CSV")
    if data.startswith(b"MATLAB 5.0 MAT") or data.startswith(b"MATLAB 7.3 MAT"):
        raise ValueError("this is a MAT-file; save the results with writetable instead")
    if data.startswith(b"PK\x03\x04"):
        return Sheet(workbook_rows(data, sheet))
    if sheet is not None:
        raise ValueError("only an xlsx workbook has sheets; leave out the sheet option")
    text, notes = decode(data, encoding)
    return Sheet(*text_rows(text), notes)


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Decode by the byte-order mark, else the user's choice, else the evidence."""
    notes = []
    if marked := [name for mark, name in MARKS.items() if data.startswith(mark)]:
        encoding = marked[0]
    elif encoding is None and data.count(0) > len(data) / 5:  # digits have a zero byte in UTF-16
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    elif encoding is None:
        try:
            data.decode(encoding := "utf-8")
        except UnicodeDecodeError as error:
            encoding = code_page(data, len(data[: error.start + 1].splitlines()))
            notes.append(f"read the text as {encoding}; if labels look wrong, name its encoding")
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"there is no text encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = len((data[: error.start].decode(encoding, "replace") + ".").splitlines())
        raise ValueError(f"line {line} is not valid {encoding}; save the file as UTF-8") from None
    if "\0" in text:
        line = len(text[: text.index("\0") + 1].splitlines())
        raise ValueError(f"line {line} has a zero byte, so is not text; save it as CSV or xlsx")
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def code_page(data: bytes, line: int) -> str:
    """Tell GBK from Windows-1252, in which many of the same bytes are valid."""
    chinese, western = data.decode("gbk", "replace"), data.decode("cp1252", "replace")
    # Chinese text is mostly everyday characters, which GBK puts in one block.
    wide = [c.encode("gbk", "replace") for c in chinese if not c.isascii()]
    everyday = sum(len(c) == 2 and 0xA1 <= c[0] <= 0xD7 and c[1] >= 0xA1 for c in wide)
    is_chinese = "\ufffd" not in chinese and everyday > len(wide) / 2
    # Western text has an accent or a symbol here and there, and seldom two together.
    clusters = re.findall(r"[^\x00-\x7f\xa0]{2,}", western)
    is_western = "\ufffd" not in western and all(len(c) == 2 and c.isalpha() for c in clusters)
    if is_chinese != is_western:
        return "gbk" if is_chinese else "windows-1252"
    if b"\0" in data:
        raise ValueError("this is not a text file or a workbook; save it as CSV or xlsx")
    raise ValueError(
        f"line {line} is not UTF-8, and its encoding is unclear; save the file as UTF-8, "
        "or name the encoding (--encoding gbk, --encoding windows-1252, ...)"
    )


def text_rows(text: str) -> tuple[list[Row], str]:
    """Split text at the delimiter that it declares, or that gives the most regular rows.

    Return the rows and that delimiter.
    """

    def regularity(delimiter: str) -> int:
        lines = re.sub(r'"[^"]*"', "", text).splitlines()[:200]
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(counts.values(), default=0)

    if declared := re.match(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max("\t;,|", key=regularity)  # a tie means that the commas are decimal marks
        if spaced(text) > regularity(delimiter):
            delimiter = " "
            text = re.sub(r"(?m)^[ \t]*([#%] )?", "", text).replace("\t", " ")
    # Spaces after a closing quote are harmless, but strict parsing would refuse them.
    if delimiter != " ":
        text = re.sub(rf'(?<=[^"]") +(?=[{re.escape(delimiter)}\r\n]|$)', "", text)
    stream = io.StringIO(text, newline=None)
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True)

    def numbered() -> Iterable[tuple[int, list[str]]]:
        line = 1
        try:
            for row in reader:
                yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            raise ValueError(
                f"line {line} is not valid CSV ({error}); check its quotes, and that commas, "
                "semicolons or tabs separate its columns"
            ) from None

    return tidy(numbered()), delimiter


def spaced(text: str) -> int:
    """Count the lines that spaces would split evenly, if that leaves a number in the last one."""
    lines = re.sub(r'"[^"]*"', "x", text[:1_000_000]).splitlines()[:200]
    rows = [line.lstrip("#% ").split() for line in lines if line.strip()]
    if not rows or not any(map(is_number, rows[-1])) or any(c[-1] in ",;|" for c in rows[-1] if c):
        return 0
    if (width := len(rows[-1])) < 2 or all("\t" in line for line in lines[-2:]):
        return 0
    # R's header is one cell short.
    return sum(len(row) == width for row in rows) + (len(rows[0]) == width - 1 > 1)


def workbook_rows(data: bytes, name: str | None) -> list[Row]:
    """Read the named worksheet, or the only visible one that holds a table."""
    import openpyxl

    try:
        size = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if size > 5 * MAX_MEGABYTES * 10**6:
            raise ValueError(f"unpacked, it is over the limit of {5 * MAX_MEGABYTES} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {}
            for page in book.worksheets:
                if page.title == name or (name is None and page.sheet_state == "visible"):
                    page.reset_dimensions()  # some programs record the wrong size
                    sheets[page.title] = tidy(enumerate(page.iter_rows(values_only=True), 1))
    except Exception as error:  # a damaged archive can fail in zipfile, zlib, XML or openpyxl
        raise ValueError(f"cannot read this as an xlsx workbook: {error}") from None
    if name is not None and name not in sheets:
        raise ValueError(f"there is no sheet {name!r}; choose from {listed(book.sheetnames)}")
    filled = {title: rows for title, rows in sheets.items() if rows}
    filled = {title: rows for title, rows in filled.items() if is_table(rows)} or filled
    if len(filled) > 1:
        raise ValueError(f"the sheets {listed(filled)} all hold data; choose one with --sheet")
    return next(iter(filled.values()), [])


def is_table(rows: list[Row]) -> bool:
    """Say whether a row has a number and something else in it. A sheet of remarks has none."""
    return any(len(cells) > 1 and any(map(is_number, cells)) for _, cells in rows)


def tidy(rows: Iterable[tuple[int, Iterable[object]]]) -> list[Row]:
    """Trim the cells, and drop empty rows and the empty cells that end a row."""

    def cell(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        text = "" if value is None else unicodedata.normalize("NFC", str(value))
        return re.sub("[\ufeff\u200b\u200e\u200f]", "", text).replace("\xa0", " ").strip()

    result: list[Row] = []
    for line, row in rows:
        cells = [cell(value) for value in row]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise ValueError(f"line {line} is over the limit of {MAX_COLUMNS} columns")
        if cells:
            result.append((line, cells))
        if len(result) > MAX_ROWS + 100:  # room for a title and a header
            raise ValueError(f"line {line} is over the limit of {MAX_ROWS:,} results")
    return result
