"""Builds xlsx files from their XML, so that a test can spell a workbook as any writer does."""

import re
import zipfile
from xml.sax.saxutils import escape, quoteattr

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class Raw(str):
    """The rest of a cell's element, after `<c`."""

    __slots__ = ()


def styled(value, style=1):
    return Raw(f' s="{style}"><v>{value}</v></c>')


def cell(value):
    if isinstance(value, Raw):
        return value
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is></c>'
    return f"><v>{value!r}</v></c>"


def worksheet(rows, merged=()):
    """None is a cell that is left out, and so is an empty row."""
    text = ""
    for line, row in enumerate(rows, 1):
        filled = [(chr(65 + at), value) for at, value in enumerate(row) if value is not None]
        cells = "".join(f'<c r="{letter}{line}"{cell(value)}' for letter, value in filled)
        text += f'<row r="{line}">{cells}</row>' if cells else ""
    ranges = "".join(f'<mergeCell ref="{ref}"/>' for ref in merged)
    merges = f"<mergeCells>{ranges}</mergeCells>"
    return f'<worksheet xmlns="{MAIN}"><sheetData>{text}</sheetData>{merges}</worksheet>'


def relationships(links):
    items = [
        f'<Relationship Id="{i}" Type="{LINKS}/{kind}" Target="{to}"/>' for i, kind, to in links
    ]
    return f"<Relationships>{''.join(items)}</Relationships>"


def styles(formats):
    """Style i + 1 has format i, which is a built-in number or a code."""
    ids = [code if isinstance(code, int) else 164 + i for i, code in enumerate(formats)]
    codes = [
        f'<numFmt numFmtId="{number}" formatCode={quoteattr(code)}/>'
        for number, code in zip(ids, formats, strict=True)
        if isinstance(code, str)
    ]
    used = "".join(f'<xf numFmtId="{number}"/>' for number in [0, *ids])
    body = f"<numFmts>{''.join(codes)}</numFmts><cellXfs>{used}</cellXfs>"
    return f'<styleSheet xmlns="{MAIN}">{body}</styleSheet>'


def parts(sheets, formats=(14,), strings=(), settings="", hidden=(), merged=()):
    """`sheets` is rows, or rows by the sheet's name."""
    sheets = sheets if isinstance(sheets, dict) else {"Data": sheets}
    links = [("a", "styles", "styles.xml"), ("b", "sharedStrings", "sharedStrings.xml")]
    found, tabs = {}, ""
    for i, (name, rows) in enumerate(sheets.items()):
        links.append((f"s{i}", "worksheet", f"worksheets/sheet{i}.xml"))
        found[f"xl/worksheets/sheet{i}.xml"] = worksheet(rows, merged)
        state = "hidden" if name in hidden else "visible"
        tabs += f'<sheet name="{name}" sheetId="{i + 1}" state="{state}" r:id="s{i}"/>'
    book = (
        f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}">{settings}<sheets>{tabs}</sheets></workbook>'
    )
    texts = "".join(f"<si>{text}</si>" for text in strings)
    return found | {
        "_rels/.rels": relationships([("a", "officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": book,
        "xl/_rels/workbook.xml.rels": relationships(links),
        "xl/styles.xml": styles(formats),
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{texts}</sst>',
    }


def edited(texts, pattern, replacement):
    changed = {name: re.sub(pattern, replacement, text) for name, text in texts.items()}
    assert changed != texts
    return changed


def pack(path, texts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return path.name
