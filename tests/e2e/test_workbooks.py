"""The xlsx format: cells of every kind, the ways to spell a package, and the choice of a sheet."""

import csv
import struct
import zipfile

import pytest
from workbooks import LINKS, MAIN, Raw, edited, pack, parts, styled

DAYS = [43831, 43862, 43891]
MONTHS = ["2020-01-01", "2020-02-01", "2020-03-01"]


def table(values=(1.5, 2.5, 3.5), name="a", dates=None):
    dates = dates or [styled(day) for day in DAYS]
    return [["date", name], *zip(dates, values, strict=True)]


def expected(values=(1.5, 2.5, 3.5), name="a", dates=MONTHS):
    return [(name, date, value) for date, value in zip(dates, values, strict=True)]


@pytest.fixture
def read(aggcast):
    def run(texts, name="book.xlsx", **options):
        pack(aggcast.folder / "book.xlsx", texts)
        done = aggcast("inspect", name, format="csv", **options)
        rows = list(csv.reader(done.out.splitlines()))[1:]
        return done.err if options.get("status") else [(a, b, float(c)) for a, b, c in rows]

    return run


@pytest.mark.parametrize(
    "code",
    [
        14,
        17,
        22,
        31,
        57,
        r"mmm\-yyyy",
        "[$-407]d/\\ mmmm\\ yyyy;@",
        "YYYY-MM-DD HH:MM:SS.000",
        "mmm",
        '[$-411]ggge"年"',
        "bbbb",
    ],
)
def test_date_formats(read, code):
    # Under this heading, a day number is not taken for a date.
    rows = [["when", "a"], *table()[1:]]
    assert read(parts(rows, [code])) == expected()


@pytest.mark.parametrize(
    "code", [2, 4, 21, '0.0" days"', "[Red]0.0", r"0\m", '0.0"%"', "General", "0.00E+00", "0_d"]
)
def test_other_formats_leave_the_number_whole(read, code):
    values = (43831.125, 0.1 + 0.2, -1e-30)
    assert read(parts(table([styled(v, 2) for v in values]), [14, code])) == expected(values)


@pytest.mark.parametrize("code", ["[h]:mm", "[HH]:MM", "[Magenta]0", "G/標準", "0" * 300])
def test_elapsed_time_is_no_date(read, code):
    assert read(parts(table([styled(v, 2) for v in (1.5, 2.5, 3.5)]), [14, code])) == expected()


def test_a_style_inside_an_extension_keeps_its_format(read):
    wrapped = (
        r"<mc:AlternateContent><mc:Choice/><mc:Fallback>\1</mc:Fallback></mc:AlternateContent>"
    )
    texts = parts(table([styled(v, 2) for v in (0.015, 0.025, 0.035)]), [14, 10])
    assert read(edited(texts, '(<xf numFmtId="10"/>)', wrapped)) == expected()


@pytest.mark.parametrize(
    "spelling",
    ["><v>+0.015</v>", "><v> 1.5E-2 </v>", "><v>0.0<!-- -->15</v>", "><v>0.0<![CDATA[15]]></v>"],
)
def test_spellings_of_a_number(read, spelling):
    assert read(parts(table([Raw(f' s="2"{spelling}</c>'), 2.5, 3.5]), [14, 10])) == expected()


@pytest.mark.parametrize("error", ["#NULL!", "#SPILL!", "#REF!"])
def test_an_error_for_a_date_is_no_comment(read, error):
    dates = [styled(DAYS[0]), Raw(f' t="e"><v>{error}</v></c>'), styled(DAYS[2])]
    assert f':3: "{error}" in column 1 is not a date' in read(parts(table(dates=dates)), status=2)


@pytest.mark.parametrize("style", [0, 1])
@pytest.mark.parametrize(
    ("flag", "first"), [("1", "2024-01-01"), ("true", "2024-01-01"), ("false", "2020-01-01")]
)
def test_days_count_from_1900_or_1904(read, flag, first, style):
    rows = table(dates=[styled(day, style) for day in DAYS])
    assert read(parts(rows, settings=f'<workbookPr date1904="{flag}"/>'))[0][1] == first


def test_dates_at_the_edges(read):
    early = table(dates=[styled(day) for day in (1, 32, 61)])
    assert read(parts(early)) == expected(dates=["1900-01-01", "1900-02-01", "1900-03-01"])
    iso = Raw(' t="d"><v>2020-03-01T00:00:00Z</v></c>')
    assert read(parts(table(dates=[styled(43830.9999999), styled(43862.75), iso]))) == expected()


@pytest.mark.parametrize("code", [10, "0.0%;[Red]-0.0%"])
def test_percentages_are_read_as_shown(read, code):
    rows = table([styled(value, 2) for value in (0.07, -0.0123456, 1e-7)])
    assert read(parts(rows, [14, code])) == expected((7, -1.23456, 1e-5))


@pytest.mark.parametrize("options", [{}, {"decimal": "comma"}])
def test_stored_numbers_have_no_thousands_marks(read, options):
    values = (987, 1.234, 1.012)
    assert read(parts(table(values)), **options) == expected(values)


def test_numbers_stored_as_text(read):
    assert read(parts(table(["1,5", "1.234", "2"]))) == expected((1.5, 1234, 2))
    assert read(parts(table(["1,5", 1.234, "1.234"]))) == expected((1.5, 1.234, 1234))
    assert read(parts(table(["1,234.5", 1.234, "1,234"]))) == expected((1234.5, 1.234, 1234))
    doubt = parts(table([1.5, "1,234", 2]))
    assert 'book.xlsx[Data]:3: the text "1,234" in column 2' in read(doubt, status=2)
    assert read(doubt, decimal="comma") == expected((1.5, 1.234, 2))
    assert read(doubt, decimal="point") == expected((1.5, 1234, 2))


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        (Raw(' t="s"><v>0</v></c>'), "Öl & gas"),
        (Raw(' t="s"><v>1</v></c>'), "物価"),
        (Raw(' t="str"><f>"a"&amp;"b"</f><v>ab</v></c>'), "ab"),
        ("all_x000D_\nitems ", "all items"),
        ("a_x005F_x000D_", "a_x000D_"),
        ("_xD840__xDC0B_ _xD840_", "\U0002000b \ufffd"),
        (Raw(' t="inlineStr"><is><t>R<![CDATA[&]]>D</t></is></c>'), "R&D"),
        (Raw("><is><t>untyped</t></is></c>"), "untyped"),
        ("01.10", "01.10"),
        (Raw("><v>1.1000000000000001</v></c>"), "1.1"),
        (Raw("><v>110.0</v></c>"), "110"),
        (styled(1.1, 2), "01.10"),
    ],
)
def test_names(read, heading, name):
    strings = [
        "<r><rPr><b/></rPr><t>Öl</t></r><r><t> </t></r><r><t>&amp; gas</t></r>",
        '<t>物価</t><rPh sb="0" eb="2"><t>ブッカ</t></rPh>',
    ]
    assert read(parts(table(name=heading), [14, "00.00"], strings)) == expected(name=name)


@pytest.mark.parametrize(
    "gap", [None, Raw(' s="1"/>'), Raw(' t="e"><v>#N/A</v></c>'), Raw(' t="str"><f>""</f><v/></c>')]
)
def test_formulas_and_gaps(read, gap):
    rows = table([Raw("><f>3/2</f><v>1.5</v></c>"), gap, 3.5])
    assert read(parts(rows, settings='<calcPr fullCalcOnLoad="1"/>')) == expected()[::2]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (' t="e"><v>#DIV/0!</v></c>', "#DIV/0!"),
        (' t="b"><v>1</v></c>', "TRUE"),
        ("><f>B2+1</f></c>", "never calculated"),
        ("><f>B2+1</f><v/></c>", "never calculated"),
        ("><f>B2+1</f><v>0</v></c>", "never calculated"),
        (' t="inlineStr"><f>B2</f></c>', "never calculated"),
        (' t="d"><v>T08:30</v></c>', "T08:30"),
        (' t="str"><v>&#xD800;</v></c>', "not UTF-8"),
        (' t="s"><v>7</v></c>', "damaged"),
    ],
)
def test_bad_cells_name_their_sheet_and_row(read, bad, cause):
    rows = [["Title"], [], *table([1.5, Raw(bad), 3.5])]
    error = read(parts(rows, settings='<calcPr fullCalcOnLoad="1"/>'), status=2)
    assert "book.xlsx[Data]:5" in error
    assert cause in error


@pytest.mark.parametrize(
    "edits",
    [
        [(r' r="\w+"', "")],
        [(r'<row r="\d+"', "<row")],
        [
            (r"<(/?)(?!Relat)(\w)", r"<\1x:\2"),
            ("xmlns=", "xmlns:x="),
            (r"r(:id|=\"http)", r"rel\1"),
        ],
        [
            (MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main"),
            (LINKS, "http://purl.oclc.org/ooxml/officeDocument/relationships"),
        ],
        [('Target="(?!xl)', 'Target="/xl/'), ('Target="xl', 'Target="/xl')],
        [('Target="work', 'Target="../XL/./work')],
        [('Target="worksheets/', r'Target="..\\xl\\worksheets\\')],
        [('Target="worksheets/s', 'Target="worksheets/%73')],
        [("><(row|c |v|xf|sheet )", r">\r\n  <\1")],
    ],
)
def test_spellings_of_a_package(read, edits):
    texts = parts(table())
    for pattern, replacement in edits:
        texts = edited(texts, pattern, replacement)
    assert read(texts) == expected()


def test_spellings_of_an_archive(read, monkeypatch):
    texts = parts(table(name="Öl"))
    assert read({name: text.encode("utf-16") for name, text in texts.items()}) == expected(
        name="Öl"
    )
    renamed = edited(texts, "sheet0", "für")
    renamed["xl/worksheets/f%C3%BCr.xml"] = renamed.pop("xl/worksheets/sheet0.xml")
    assert read(renamed) == expected(name="Öl")
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 1)
    assert read(texts) == expected(name="Öl")


def test_content_decides_the_format(aggcast):
    (aggcast.folder / "text.xlsx").write_text("date,a\n2020-01,1.5\n2020-02,2.5\n2020-03,3.5\n")
    book = pack(aggcast.folder / "book.csv", parts(table()))
    shown = [aggcast("inspect", name, format="csv").out for name in (book, "text.xlsx")]
    assert shown[0] == shown[1]


def test_choice_of_sheet(read):
    sheets = {"Notes": [["About"]], "Old": table((7, 8, 9)), "Empty": [], "New": table()}
    book = parts(sheets, hidden=["Old"])
    assert read(book) == expected()
    assert read(book, sheet="old") == expected((7, 8, 9))
    assert read(book, "book.xlsx[Old]", sheet="New") == expected((7, 8, 9))
    assert '"Notes", "Old", "Empty" and "New"' in read(book, sheet="Data", status=2)
    assert 'the sheet "Empty" is empty' in read(book, sheet="Empty", status=2)


def test_a_fault_of_the_calendar_names_the_sheet(read):
    book = parts({"Notes": [["About"]], "Data": table(dates=["2020-01", "2020-02", "2020-01"])})
    assert "book.xlsx[Data]:4: duplicate date" in read(book, status=2)


def test_a_fault_of_a_transform_names_the_sheet(aggcast):
    book = pack(
        aggcast.folder / "book.xlsx", parts({"Notes": [["About"]], "Data": table((1, -2, 3))})
    )
    refused = aggcast("forecast", book, transform="log", model="naive", status=2)
    assert "book.xlsx[Data]:3" in refused.err


def test_sheets_of_one_frequency_are_joined(read):
    sheets = {
        "Contents": [["Series ID", "Start", "Values"], ["a", "2020-01", 3], ["b", "2020-02", 2]],
        "One": table(),
        "Two": [["item", "2020-03", "2020-02"], ["b", 5, 4]],
        "Years": [["year", "c"], [2020, 1], [2021, 2]],
    }
    assert read(parts(sheets)) == expected() + expected((4, 5), "b", MONTHS[1:])
    twins = parts({"DE": table(), "FR": table((7, 8, 9))})
    assert read(twins) == expected(name="DE.a") + expected((7, 8, 9), "FR.a")
    broken = parts({"One": table(), "Two": table((7, "oops", 9))})
    assert 'book.xlsx[Two]:3: column 2 ("a") holds "oops"' in read(broken, status=2)


def test_joined_sheets_share_neither_names_nor_rows(aggcast, read):
    clash = parts({"A": table(), "B": table(), "C": table(name="A.a")})
    assert 'book.xlsx[C]: two series would both be named "A.a"' in read(clash, status=2)
    read(parts({"One": table(), "Two": [["Title"], [], *table((7, -8, 9), "b")]}))
    error = aggcast(
        "forecast", "book.xlsx", target="b", transform="log", model="naive", status=2
    ).err
    assert 'book.xlsx: "b"' in error


def test_what_is_not_a_sound_workbook(aggcast, read):
    def refusal(content):
        (aggcast.folder / "bad.xlsx").write_bytes(content)
        return aggcast("inspect", "bad.xlsx", status=2).err

    texts, path = parts(table()), aggcast.folder / "good.xlsx"
    pack(path, texts, zipfile.ZIP_STORED)
    good = path.read_bytes()
    size = good.index(b"PK\x01\x02") + 24
    assert "cut short" in refusal(good[:-40])
    assert "cannot be unpacked" in refusal(good.replace(b"2.5", b"2.6"))
    assert "unpacks to more than" in refusal(
        good[:size] + struct.pack("<I", 2**31) + good[size + 4 :]
    )
    assert "xls workbook, or one that is encrypted" in refusal(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
    assert "not valid XML" in read(edited(texts, "</sheetData>", ""), status=2)
    assert "out of order" in read(edited(texts, 'r="B3"', 'r="A3"'), status=2)
    assert "out of order" in read(edited(texts, 'r="B3"', 'r="B9"'), status=2)
    assert "two parts" in read(texts | {"XL/Styles.xml": "<styleSheet/>"}, status=2)
    entities = edited(texts, "<worksheet ", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet ')
    assert "not valid XML" in read(entities, status=2)
    assert "xlsb file" in read(edited(texts, r"workbook\.xml", "workbook.bin"), status=2)
    assert "is missing" in read(edited(texts, "sheet0", "sheet9"), status=2)
    assert "(ods)" in read({"mimetype": "application/vnd.oasis.opendocument"}, status=2)
    assert "Unpack it" in read({"data.csv": "date,a\n"}, status=2)
