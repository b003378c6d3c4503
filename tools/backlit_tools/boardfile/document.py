"""From a file's bytes, however an editor saved them, to TOML tables."""

import codecs
import re
import tomllib
from typing import Any

from ..errors import BacklitError
from ..text import printable

MAX_BYTES = 64 * 1024
# tomllib takes time and memory that grow with the square of a dotted key's length.
_MAX_DOTS_IN_A_LINE = 100
_ENCODINGS = "UTF-8, UTF-16 or Windows-1252"
_CODE_FENCE = re.compile(r"```\w*\s*")  # copied along with an example
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def read_document(data: bytes | str, source: str) -> dict[str, Any]:
    if isinstance(data, str):
        data = data[: MAX_BYTES + 1].encode(errors="replace")
    if len(data) > MAX_BYTES:
        raise BacklitError(f"{source}: larger than 64 KB, the limit for a board file.")
    lines = re.split(r"\r\n?|\n", _decode(data, source).lstrip("\ufeff"))
    lines = ["" if _CODE_FENCE.fullmatch(line) else line for line in lines]
    too_deep = BacklitError(f"{source}: nested too deeply; a board file has three levels at most.")
    if any(len(re.findall(r"\.\s*[\w\"'-]", line)) > _MAX_DOTS_IN_A_LINE for line in lines):
        raise too_deep
    try:
        document = tomllib.loads("\n".join(lines) + "\n")
    except tomllib.TOMLDecodeError as error:
        raise BacklitError(f"{source}: {_explain(str(error), lines)}") from None
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise BacklitError(f"{source}: holds a number with thousands of digits.") from None
    if not document:
        raise BacklitError(f"{source}: holds no keys. `backlit new CHIP` writes a board file.")
    return document


def _decode(data: bytes, source: str) -> str:
    encodings = [name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)][:1]
    if not encodings and data[:2].count(0) == 1:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    not_text = BacklitError(f"{source}: not text in {_ENCODINGS}. Save it as UTF-8.")
    if not encodings:
        if b"\0" in data:
            raise not_text
        lines = enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), 1)
        return "\n".join(_decode_line(line, f"{source}: line {number}") for number, line in lines)
    try:
        return data.decode(encodings[0])
    except UnicodeDecodeError:
        raise not_text from None


def _decode_line(line: bytes, place: str) -> str:
    """Line by line, as a file that two editors have touched may be in two encodings."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        text = line.decode("cp1252", errors="replace")
    # Western words have no long runs of accents, but other code pages read this way do.
    without_comment = re.sub(r"""("[^"]*"|'[^']*')|#.*""", r"\1", text)
    if re.search(r"[^\x00-\x7f]{3}|\ufffd|[ÂÃ][\xa0-\xbf]", without_comment):
        raise BacklitError(f"{place} is not text in {_ENCODINGS}. Save the file as UTF-8.")
    return text


def _explain(complaint: str, lines: list[str]) -> str:
    message = f"not valid TOML: {printable(complaint, 200)}"
    place = re.search(r"\(at line (\d+), column \d+\)$", complaint)
    if not place or int(place[1]) > len(lines):
        return message
    line = lines[int(place[1]) - 1].strip(" \t")
    if re.search("[“”„‘’]", line):
        remedy = 'Use straight quotes: "12V".'
    elif "\xa0" in line:
        remedy = "Replace the no-break space with an ordinary one."
    elif "overwrite" in complaint or "twice" in complaint:
        remedy = "Give each key and table once."
    elif "\\" in line:
        remedy = "Double each backslash in a quoted value."
    else:
        remedy = 'Write key = value, with words, units and decimal commas in quotes: vin = "12V".'
    return f"{message}: {printable(line, 100)}\n{remedy}"
