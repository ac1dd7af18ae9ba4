"""A small file for each rule of docs/layouts.md."""

import csv

import pytest


def read(aggcast, text, **options):
    """The observed values as `a: 2020-01=1 2020-02=2; b: ...`, and the warnings."""
    (aggcast.folder / "data.csv").write_text(text, encoding="utf-8")
    run = aggcast("inspect", "data.csv", format="csv", **options)
    series = {}
    for name, date, value in list(csv.reader(run.out.splitlines()))[1:]:
        series.setdefault(name, []).append(f"{date[:7]}={value}")
    return "; ".join(f"{name}: {' '.join(cells)}" for name, cells in series.items()), run.err


def lines(text):
    return text.replace("|", "\n") + "\n"


A = "a: 2020-01=1 2020-02=2"
AB = A + "; b: 2020-01=3 2020-02=4"

WIDE = [
    ("a;year|0,1024;2020|0,1055;2021|0,5;2022", "a: 2020-01=0.1024 2021-01=0.1055 2022-01=0.5", ""),
    ("year;a|2020;1987,5|2021;2011,3", "a: 2020-01=1987.5 2021-01=2011.3", ""),
    (",a,b|,Apples,Pears|Decimals,1,1|Unit,,|2020-01,1,3|2020-02,2,4", AB, '"Decimals"'),
    (",Apples,Pears|Collection Month,1,1|Series ID,a,b|2020-01,1,3|2020-02,2,4", AB, ""),
    ("Title,Apples|CDID,a|Release date,19-11-2025|2020-01,1|2020-02,2", A, "Release date"),
    ("Label;a;Codes|number;0107;|Period;;|2020-02;2;P|2020-01;1;A", A, "Codes"),
    ("Table 7|Variable - a|Month,|2020-01,1|2020-02,2|Source: a survey", A, ""),
    (
        ",DE,,FR|,cpi,gdp,cpi|2020-01,1,2,3",
        "DE,cpi: 2020-01=1; DE,gdp: 2020-01=2; FR,cpi: 2020-01=3",
        "",
    ),
    ("date,a|2020,9|2020 Q1,8|2020 JAN,1|2020 FEB,2", A, "1 quarterly date and 1 annual date"),
    ("date,a,b|2020-01,1 p,3*|2020-02,2 (r),4|2020-03,: c,:", AB, "without their flags"),
    (
        "date,a,b|2020-01,1|2020-02,2|2020-03,5,6",
        A + " 2020-03=5; b: 2020-03=6",
        "1 more end early",
    ),
    (
        "date,rate,index|2020-01,-1,5|2020-02,-,-|2020-03,2,...",
        "rate: 2020-01=-1 2020-02=0 2020-03=2; index: 2020-01=5",
        "read as 0 in series with both signs",
    ),
    ("date,y,x,note|2020-01,1,2,new", "y: 2020-01=1; x: 2020-01=2", "note"),
    ("date,value,quality|2020-01,1,A|2020-02,2,P", "value: 2020-01=1 2020-02=2", "quality"),
    ("year,M1,M2,M3|2020,1,2,3", "M1: 2020-01=1; M2: 2020-01=2; M3: 2020-01=3", ""),
]
SPLIT_DATES = [
    ("Prices|;;a;;b;|;;%;%;%;%|2020;Januar;1;e;3;e|;Februar;2;e;4;|____", AB, "column 4"),
    ("year,month,a,b|2020,1,1,3|2020,2,2,4", AB, ""),
    ("quarter,year,a|4,2020,1|1,2021,2", "a: 2020-10=1 2021-01=2", ""),
    ("year,month,day,a|2020,1,31,1|2020,2,29,2", A, ""),
    ("Series ID,Year,Period,Value|a,2020,M01,1|a,2020,M02,2|a,2020,M13,9", A, "1 annual date"),
]
LONG = [
    (
        "geo,year,gdp,cpi|DE,2020,1,2|FR,2020,3,4|DE,2021,5|FR,2021,6,7",
        "DE,gdp: 2020-01=1 2021-01=5; DE,cpi: 2020-01=2; "
        "FR,gdp: 2020-01=3 2021-01=6; FR,cpi: 2020-01=4 2021-01=7",
        "data.csv:4: this row ends early",
    ),
    ("coicop,date,value|01.1,2020-01,1|01.1,2020-02,2", "01.1: 2020-01=1 2020-02=2", ""),
    ("series;date;value|1.10;2020-01;1,5|1.10;2020-02;2", "1.10: 2020-01=1.5 2020-02=2", ""),
    ("unique_id,ds,y|a,2020-01,1|b,2020-01,3|b,2020-02,4|a,2020-02,2", AB, ""),
    ("value,date,sector|1,2020-01,a|2,2020-02,a|3,2020-01,b|4,2020-02,b", AB, ""),
    ("date,item,price|2020-01,a,1|2020-01,b,3|2020-02,a,2|2020-02,b,4", AB, ""),
    ("item,date,value|a,2020-01,1|b,2020-02,4", "a: 2020-01=1; b: 2020-02=4", ""),
    (
        "geo,Country,time,value,decimals,kind|a,Aa,2020-01,1,0,p|a,Aa,2020-02,2,0,|"
        "b,Bb,2020-01,3,0,|b,Bb,2020-02,4,0,",
        AB,
        '"kind"',
    ),
    ("geo: Country,time,OBS_VALUE: Value|a: Aa,2020-01,1|a: Aa,2020-02,2", A, ""),
    ("dataflow,unit,na_item,geo,time,value|X,EUR,a,ES,2020-01,1|X,EUR,a,ES,2020-02,2", A, ""),
    (
        "coicop,date,value|01.1,2020,1|01.10,2020,2|1.1,2020,3|01.1,2021,4",
        "01.1: 2020-01=1 2021-01=4; 01.10: 2020-01=2; 1.1: 2020-01=3",
        "",
    ),
    (
        "store,date,sales|7,2020-01,1|7,2020-02,2|8,2020-01,3|8,2020-02,4",
        AB.replace("a", "7").replace("b", "8"),
        "",
    ),
    (
        "geo,year,gdp,cpi|DE,2020,1,2|FR,2020,3,4",
        "DE,gdp: 2020-01=1; DE,cpi: 2020-01=2; FR,gdp: 2020-01=3; FR,cpi: 2020-01=4",
        "",
    ),
    (
        "freq,unit,geo,time,value|M:Monthly,I:Index,a:Aa,2020-01,1|M:Monthly,I:Index,b:Bb,2020-01,3",
        "a: 2020-01=1; b: 2020-01=3",
        "",
    ),
    (
        "item,date,value,Change on the month|a,2020-01,1,0.5|a,2020-02,2,100.5",
        A,
        "Change on the month",
    ),
    ("Zeit;Code;Merkmal;Wert|2020;MONAT01;a;1|2020;MONAT02;a;2", A, ""),
    ("aggregate,year,value|M1,2020,1|M2,2020,2", "M1: 2020-01=1; M2: 2020-01=2", ""),
    ("freq,item,time,value|A,a,2020,9|M,a,2020-01,1|M,a,2020-02,2", A, "1 annual date"),
    ("item,date,value|a,2020-01,1|a,2020-02,2|b,2020-01,:", A, 'no value at the dates read: "b"'),
    (
        "k,date,value|a,2020-01,1|a,2020-02,2|b,2020-01,5|b,2020-02,6|b,2020-03,7|"
        "b,2020-01,5|b,2020-02,8|b,2020-03,9",
        A + "; b: 2020-01=5",
        "No column tells the two series apart",
    ),
]
ACROSS = [
    ("item,2020-01,2020-02|a,1,2|b,3", A + "; b: 2020-01=3", "data.csv:3: this row ends early"),
    (
        "code\t2020\t2021|01.10\t1,5\t|01.1\t2,5\t3",
        "01.10: 2020-01=1.5; 01.1: 2020-01=2.5 2021-01=3",
        "",
    ),
    ("Updated,2025-01-28||Name,Code,2020M01,2020M02,|a,X,1,2,|b,Y,3,4,|Source: us", AB, ""),
    ("TIME,2020-02,,2020-01,|GEO,,,,|a,2,p,1,|b,4,,3,|p,provisional", AB, "column 3"),
    ("u,geo\\time\t2020-01 \t2020-02 |E,a\t1 \t2 p", "E," + A, "without their flags"),
    ("Item,Unit,2020M01,2020M02|a,X,1,2|b,Y,,", A, 'no value at the dates read: "b"'),
    ("Series,1990 [YR1990],1991 [YR1991]|a,..,2", "a: 1991-01=2", ""),
    (
        "Line,,2020,,2021|,,Q3,Q4,Q1|1,a,1,2,3|2,b,4,5,6",
        "a: 2020-07=1 2020-10=2 2021-01=3; b: 2020-07=4 2020-10=5 2021-01=6",
        "",
    ),
    (",2020-01,,2020-02,|,a,b,a,b|Brazil,1,3,2,4", AB, ""),
    (
        "geo,item,2020,2021|DE,x,1,|,y,2,|FR,x,3,|,y,,4",
        "DE,x: 2020-01=1; DE,y: 2020-01=2; FR,x: 2020-01=3; FR,y: 2021-01=4",
        "",
    ),
    ("Line,,2020,2021|1,a,1,|2,a,,2", "1: 2020-01=1; 2: 2021-01=2", ""),
    ("Line,,2020,2021|1,a,1,|2,a,,2|3,b,3,", "a,1: 2020-01=1; a,2: 2021-01=2; b,3: 2020-01=3", ""),
    ("code,2020,2021|01.1,1,|01.10,,2", "01.1: 2020-01=1; 01.10: 2021-01=2", ""),
]
GRIDS = [
    ("Series Id:,a|Year,Jan,Feb,Mar,Annual|2020,1,2,,9", A, '"Annual"'),
    (
        "Year,Q1,Q2,Q3,Q4|2020,,,1,2|2021,3,,,",
        "value: 2020-07=1 2020-10=2 2021-01=3",
        "",
    ),
    (
        "Jan,Feb,Mar,Year|1,2,3,2020|4,,,2021",
        "Jan: 2020-01=1 2021-01=4; Feb: 2020-01=2; Mar: 2020-01=3",
        "put the column of years before them",
    ),
    ("item,Jahr,Jan,Feb,Mär|a,2020,1,2,|b,2020,3,4,", AB, ""),
    ("Series Id:,a|Year,Jan,Feb,Mar|2020,1,2,|Series Id:,b|Year,Jan,Feb,Mar|2020,3,4,", AB, ""),
    (
        "Mois;2020;2021|janvier;1;|février;2;|mars;3;",
        "value: 2020-01=1 2020-02=2 2020-03=3",
        "",
    ),
]


@pytest.mark.parametrize(("text", "values", "warning"), WIDE + SPLIT_DATES + LONG + ACROSS + GRIDS)
def test_a_layout_is_read(aggcast, text, values, warning):
    found, warnings = read(aggcast, lines(text))
    assert found == values
    assert warning in warnings if warning else not warnings


MIXED = lines(
    "unit,item,geo,time,value|I,x,DE,2020,1|I,y,DE,2020,2|I,x,FR,2020,3|I,y,FR,2020,4|R,x,DE,2020,5"
)
BULK = lines("unit,item,geo\\time\t2020|I,x,DE\t1|I,y,DE\t2|I,x,FR\t3|I,y,FR\t4|R,x,DE\t5")


@pytest.mark.parametrize("text", [MIXED, BULK])
@pytest.mark.parametrize(
    ("where", "values"),
    [
        (["unit=I", "GEO=fr"], "x: 2020-01=3; y: 2020-01=4"),
        (["unit=!R", "item=y"], "DE: 2020-01=2; FR: 2020-01=4"),
        (["geo=D*"], "I,x: 2020-01=1; I,y: 2020-01=2; R,x: 2020-01=5"),
        (["geo=FR", "item=y"], "y: 2020-01=4"),
    ],
)
def test_where_keeps_rows_and_names_them_by_what_varies(aggcast, text, where, values):
    assert read(aggcast, text, where=where)[0] == values


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("date;a|2020;1,234", {"decimal": "comma"}, "a: 2020-01=1.234"),
        ("date;a|2020;1,234", {"decimal": "point"}, "a: 2020-01=1234"),
        ("k;date;value|a;2020;1.234", {"decimal": "comma"}, "a: 2020-01=1234"),
        ("date;a|2020;1.5", {"decimal": "comma"}, "a: 2020-01=1.5"),
        ("date,a|03/04/2020,1", {"dates": "day-first"}, "a: 2020-04=1"),
        ("date,a|03/04/2020,1", {"dates": "month-first"}, "a: 2020-03=1"),
        ("date,a|13/04/2020,1", {"dates": "month-first"}, "a: 2020-04=1"),
    ],
)
def test_an_option_settles_only_what_the_file_leaves_open(aggcast, text, options, values):
    assert read(aggcast, lines(text), **options)[0] == values


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (MIXED, {"where": "country=DE"}, "The keys are geo, item and unit"),
        (MIXED, {"where": "geo=IT"}, "geo is DE and FR"),
        (BULK, {"where": "geo=DE,IT"}, '"IT" matches no row'),
        (MIXED, {"where": ["geo=FR", "unit=R"]}, "no row has the geo and unit"),
        (MIXED, {"where": "geo"}, "is not KEY=LIST"),
        ("date,a|2020,1", {"where": "geo=DE"}, "has a column for each series"),
        ("date,a|2020,1", {"dates": "dmy"}, "day-first"),
        ("date,a|2020,1", {"decimal": "dot"}, "point"),
        ("date;a|2020;1,234", {}, "Give --decimal point for 1234, or --decimal comma for 1.234"),
        ("date,a|03/04/2020,1|03/05/2020,2", {}, "Give --dates day-first"),
        ("k,date,value|a,2020,1|b,2020,2|a,2020,3", {}, '"a" is given twice, at line 2 and line 4'),
        ("k,date,value|a,2020,1|a,2021,oops", {}, 'data.csv:3: column 3 ("value") holds "oops"'),
        ("k,date,value|a,2020,1|a,20x1,2|a,2022,3", {}, '"20x1" in column 2 is not a date'),
        ("k,year,value|a,2020,1|Total,48420,3", {}, '"48420" in column 2 is not a date'),
        ("k,date,value|a,2020,1|a,2021,2,5", {}, "data.csv:3: the row has 4 cells"),
        ("k,2020,2021|a,1,2|b,3,4 kg", {}, 'data.csv:3: column 3 ("2021") holds "4 kg"'),
        ("k,2020,2021|a,1,2|k,2022,2023|a,3,4", {}, "data.csv:3: a second table"),
        ("year,month,a|2020,Jan,1|2020,Feb,2|2020,Mxr,3", {}, "data.csv:4"),
        ("date,a,b|2020,1,5 m|2021,2,6 m", {}, "not a number"),
    ],
)
def test_a_refusal_says_why(aggcast, text, options, message):
    assert message in read(aggcast, lines(text), status=2, **options)[1]


def test_weights_are_matched_by_their_keys(aggcast):
    """The data are named by whole labels, and the weights have their keys in another order."""
    (aggcast.folder / "data.csv").write_text(
        lines("u,item,geo\\time\t2020\t2021|I,all,DE\t2\t5|I,x,DE\t1\t2|I,x,FR\t5\t6")
    )
    (aggcast.folder / "w.csv").write_text(lines("geo,item,year,value|FR,x,2020,1|DE,x,2020,3"))
    run = aggcast.saved(
        "aggregate", "data.csv", weights="w.csv", components="rest", aggregation="weighted"
    )
    assert list(run.column("aggregate", "rebuilt")) == [2, 3]


def test_weights_that_lack_a_key_of_the_data_ask_for_where(aggcast):
    (aggcast.folder / "w.csv").write_text(lines("item,year,value|x,2020,1|y,2020,3"))
    (aggcast.folder / "data.csv").write_text(MIXED)
    run = aggcast("inspect", "data.csv", weights="w.csv", where="geo=DE", status=2)
    assert "--where 'unit=I'" in run.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("item,2020-01,2020-02,2020-03|a,101,102,103|b,201,20", "The file stops in this row"),
        ("geo,year,gdp,cpi|DE,2020,1,2|FR,2020,3,4|DE,2021,5", "The file stops in this row"),
        ("item,2020-01,2020-02|a,1,2|b,#REF!,#REF!|", "#REF!"),
    ],
)
def test_a_damaged_last_row_is_refused(aggcast, text, cause):
    (aggcast.folder / "data.csv").write_text(text.replace("|", "\n"))
    assert cause in aggcast("inspect", "data.csv", status=2).err
