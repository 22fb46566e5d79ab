import pytest

from lockwright.formats import delimited
from lockwright.formats.files import File
from lockwright.model.errors import InputError


def sheet(text):
    return delimited.read(File("t.csv", text.encode()), ["name", "length_km"], ["note"], {"distance": "length_km"})


def lengths(text):
    return sheet(text).parsed(lambda row: (row["name"], row.number("length_km", "km")))


@pytest.mark.parametrize(
    "text",
    [
        "name,length_km\nA,1.5\nB,1200.25\n",
        "sep=;\r\nName;Length (km)\r\nA;1,5\r\n;\r\nB;1.200,25\r\n",
        'Lines, by name\n\n# exported today\nDISTANCE\tx\tname \t\n1.5 km\t\t A\t\n\n"1,200.25"\t"y\nz"\tB\t\n',
        '"name", "length_km"\n"A", "1,5"\n# a remark\n"B", "1\u00a0200,25"',
        "name|length km\nA|15e-1\nB|1'200.25",
    ],
)
def test_every_way_to_save_a_table_gives_the_same_rows(text):
    assert lengths(text) == [("A", 1.5), ("B", 1200.25)]


def test_the_other_numbers_tell_what_a_mark_before_three_digits_means():
    assert lengths("name;length_km\nA;1,234") == lengths("name,length_km\nA,1.234") == [("A", 1.234)]
    assert lengths('name,length_km\nA,"1,234"\nB,"0,5"') == [("A", 1.234), ("B", 0.5)]


def test_columns_that_are_absent_or_unknown():
    found = sheet("name,colour,length_km\nA,red,1")
    assert (found.columns, found.ignored, found.rows[0]["note"]) == (("name", "length_km"), ("colour",), "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "t.csv: the file is empty"),
        ("A,1\n", "t.csv: the file has no header row"),
        ("name,lenght\nA,1", "Is it the one headed 'lenght'?"),
        ("name,length_km,distance\n", "t.csv:1: the column length_km is there twice"),
        ("title\n\nname,length_km\nA,1,5", "t.csv:4: the row has 3 cells, but the header has 2"),
        ('name,length_km\n"A,1\nB,2\n', "t.csv:2: a quotation mark is opened and never closed"),
        ('name,length_km\nA,"1,234"', "t.csv:2:4: 1,234 in the column length_km may mean 1234 or 1.234"),
        ("name;length_km\nA;1.234\nB;0,5", "t.csv:2:3: 1.234 in the column length_km may mean 1234 or 1.234"),
        ("name,length_km\nA,nan", "t.csv:2:3: the column length_km needs a number, not 'nan'"),
        ("name,length_km\nA,1e999", "needs a number"),
        ('name,length_km\n"A\nB",1\nC', "t.csv:4: the column length_km is empty"),
    ],
)
def test_faults_are_reported_with_their_line(text, message):
    with pytest.raises(InputError) as caught:
        lengths(text)
    assert message in str(caught.value)


def test_all_bad_rows_come_in_one_error():
    with pytest.raises(InputError) as caught:
        lengths("name,length_km\nA,x\nB,1\nC,y")
    assert [problem.source.line for problem in caught.value.problems] == [2, 4]
