"""Files in which a period, label or weight could pass for a key, or a release for the period."""

import pytest
from test_layouts import AB, A, lines, read

Q = "a: 2020-07=1 2020-10=2 2021-01=3"
YEARS = "a: 2020-01=1 2021-01=2"
TURN = "a: 2020-11=1 2020-12=2 2021-01=3"

PERIODS = [
    ("Year,Quarter,a|2020,III,1|2020,IV,2|2021,I,3", Q, ""),
    (",,a|2020,III,1|,IV,2|2021,I,3", Q, ""),
    ("Year,Month,a|2020,XI,1|2020,XII,2|2021,I,3", TURN, ""),
    (",2020,,2021|,III,IV,I|a,1,2,3", Q, ""),
    (",2020,,2021|,XI,XII,I|a,1,2,3", TURN, ""),
    ("item,Year,I,II,III,IV|a,2020,,,1,2|a,2021,3,,,", Q, ""),
    ("Jahr;Vierteljahr;a|2020;3. Vj.;1|2020;4.Vj;2|2021;1. Vj.;3", Q, ""),
    ("year,q,a|2020,3,1|2020,4,2|2021,1,3", Q, ""),
    ("year,period,a|2020,3,1|2020,4,2|2021,1,3", Q, ""),
    ("year,period,a|2020,11,1|2020,12,2|2021,1,3", TURN, ""),
    ("yr,mo,a|2020,11,1|2020,12,2|2021,1,3", TURN, ""),
    ("date;a|3e trimestre 2020;1|4ème trimestre 2020;2|1er trimestre 2021;3", Q, ""),
    ("Period,a|Jul-Sep 2020,1|2020 Oct-Dec,2|January\u2013March 2021,3", Q, ""),
    ("Year,Period,a|2020,Jul-Sep,1|2020,Oct-Dec,2|2021,Jan-Mar,3", Q, ""),
    ("group;CPI (2015=100) 2020K3;CPI (2015=100) 2020K4;CPI (2015=100) 2021K1|a;1;2;3", Q, ""),
    (
        "geo,a Nov 2020,a Dec 2020,a Jan 2021,b Nov 2020,b Dec 2020,b Jan 2021|NO,1,2,3,4,,",
        TURN + "; b: 2020-11=4",
        "",
    ),
    (
        "series_id,year,period,value|b,2020,S01,8|a,2020,M01,1|a,2020,M02,2|b,2020,S02,9",
        A,
        "data.csv:2: half-years are not read; left out, from here: 2 rows",
    ),
]
NO_PERIODS = [
    ("year,q,p|2020,3,1|2021,4,2", "q: 2020-01=3 2021-01=4; p: 2020-01=1 2021-01=2", ""),
    ("year,C,I,G|2020,1,2,3", "C: 2020-01=1; I: 2020-01=2; G: 2020-01=3", ""),
    (
        "year,class,value|2020,I,1|2020,II,2|2020,III,3|2020,IV,4",
        "I: 2020-01=1; II: 2020-01=2; III: 2020-01=3; IV: 2020-01=4",
        "",
    ),
    (
        "class,2020,2021|I,1,|II,2,|III,3,|IV,,4",
        "I: 2020-01=1; II: 2020-01=2; III: 2020-01=3; IV: 2021-01=4",
        "",
    ),
    (
        "date,GDP 2019,GDP 2020,GDP 2021|2020-01,1,2,3",
        "GDP 2019: 2020-01=1; GDP 2020: 2020-01=2; GDP 2021: 2020-01=3",
        "",
    ),
]
FOOTNOTES = [
    *(
        (f"year;a|2020;1|2021{mark};2", YEARS, "is read as 2021")
        for mark in ["*", "¹", " 1)", " (p)", "p", " (12)"]
    ),
    ("geo,2020,2021*|a,1,2", YEARS, '"2021*" is read as 2021'),
    ("geo,Jan 2020,Feb 2020(p)|a,1,2", A, "is read as 2020-02"),
    ("year,month,a|2020,Jan,1|2020,Feb (p),2", A, ""),
]
RELEASES = [
    ("Title,Sales per month|CDID,a|Release date,19-11-2025|2020-01,1|2020-02,2", A, "Release date"),
    ("release_date,reference_period,a|2020-02-15,2020-01,1|2020-03-15,2020-02,2", A, "release_"),
    ("Published,ref,a|2020-02-15,Jan 2020,1|2020-03-15,Feb 2020,2", A, "Published"),
    ("Release Date,year,a|2021-02-15,2020,1|2022-02-15,2021,2", YEARS, "Release Date"),
    ("Release Date,a|2020-01-15,1|2020-02-15,2", A, "heading speaks of other dates"),
    ("date,period,a|2020-01-15,2019-12,1|2020-02-15,2020-01,2", A, '("period") has other dates'),
]
KEYS = [
    (
        "id,year,period,words,value|a,2020,Q03,third,1|a,2020,Q04,last,2|a,2021,Q01,first,3|"
        "b,2020,Q03,third,4",
        Q + "; b: 2020-07=4",
        "",
    ),
    (
        "id,date,season_code,value|a,2020Q3,dry,1|a,2020Q4,wet,2|a,2021Q1,wet,3|a,2021Q3,dry,4|"
        "a,2021Q2,wet,",
        Q + " 2021-07=4",
        "",
    ),
    (
        "geo,kind,date,value|a,def,2020-01,1|b,def,2020-01,3|a,prov,2020-02,2|b,prov,2020-02,4",
        AB,
        '"kind"',
    ),
    (
        "geo,unit,year,value|a,HRK,2020,1|b,HRK,2020,2|a,EUR,2021,3",
        "a,HRK: 2020-01=1; b,HRK: 2020-01=2; a,EUR: 2021-01=3",
        "",
    ),
    (
        "code,label,date,value|a,Old,2020-01,1|a,New,2020-02,2|b,Bb,2020-01,3|b,Bb,2020-02,4",
        AB,
        '"label"',
    ),
    (
        "text,code,date,value|Old,a,2020-01,1|New,a,2020-02,2|Bb,b,2020-01,3|Bb,b,2020-02,4",
        AB,
        '"text"',
    ),
    (
        "code,label,year,value|a,x,2020,1|a,y,2020,2|b,x,2020,3",
        "a,x: 2020-01=1; a,y: 2020-01=2; b,x: 2020-01=3",
        "",
    ),
    (
        "k,date,value|b,2020-01,5|b,2020-02,6|b,2020-03,7|b,2020-01,5|b,2020-02,8|b,2020-03,9|"
        "a,2020-01,1|a,2020-02,2",
        A + "; b: 2020-01=5",
        "do not use it",
    ),
    ("Table_Code,date,a|61111,2020-01,1|61111,2020-02,2", A, "one code throughout"),
    ("date,Key rate|2020-01,2|2020-02,2", "Key rate: 2020-01=2 2020-02=2", ""),
    ("Weight,Item,2020-01,2020-02|12.5,a,1,2|87.5,b,3,4", AB, ""),
]


@pytest.mark.parametrize(
    ("text", "values", "warning"), PERIODS + NO_PERIODS + FOOTNOTES + RELEASES + KEYS
)
def test_periods_and_keys_are_told_apart(aggcast, text, values, warning):
    found, warnings = read(aggcast, lines(text))
    assert found == values
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,period,a|2020,1,1|2020,2,2|2021,1,3", "numbers periods up to 2"),
        ("year,period,a|2020,H1,1|2020,H2,2", "half-years, which are not read"),
        ("year,a|2010-11,1|2011-12,2|2012-13,3", '"2010-11" is a fiscal year'),
        ("date,a|Jan-Mar 2020,1|Feb-Apr 2020,2|Apr-Jun 2020,3", '"Feb-Apr 2020" in column 1'),
        ("year,month,a|2020,1,1|2020,2,2|2020,14,3", "data.csv:4"),
    ],
)
def test_periods_that_are_not_read_are_refused(aggcast, text, message):
    assert message in read(aggcast, lines(text), status=2)[1]


def test_a_ragged_last_row_is_told_from_a_broken_download(aggcast):
    whole = '"date","a","b"\n"2020-01","1","3"\n"2020-02","2"\n'
    found, warnings = read(aggcast, whole)
    assert found == A + "; b: 2020-01=3"
    assert "data.csv:3: this row ends early" in warnings
    for broken in [whole[:-1], "date,a,b\n2019-12,0\n2020-01,1,3\n2020-02,2"]:
        assert "The file stops in this row" in read(aggcast, broken, status=2)[1]


@pytest.mark.parametrize("header", ["code,label,parent", "item,unit,Parent code"])
def test_a_hierarchy_may_call_its_children_codes(aggcast, header):
    (aggcast.folder / "data.csv").write_text(lines("date,all,x,other,y|2020,3,1,50,2|2021,7,3,9,4"))
    (aggcast.folder / "tree.csv").write_text(lines(header + "|all,A,|x,B,all|y,C,all"))
    run = aggcast.saved("aggregate", "data.csv", hierarchy="tree.csv", aggregation="sum")
    assert list(run.column("aggregate", "rebuilt")) == [3, 7]


def test_where_says_how_to_keep_weights_of_another_unit(aggcast):
    data = lines("unit,item,year,value|I15,x,2020,1|I15,y,2020,2|I05,x,2020,3")
    (aggcast.folder / "w.csv").write_text(lines("unit,item,year,value|PM,x,2020,1|PM,y,2020,3"))
    error = read(aggcast, data, weights="w.csv", where="unit=I15", status=2)[1]
    assert "--where unit=I15,PM keeps both" in error
    assert read(aggcast, data, weights="w.csv", where="unit=I15,PM")[0] == (
        "x: 2020-01=1; y: 2020-01=2"
    )
