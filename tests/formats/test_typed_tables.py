import datetime
import io

import openpyxl
import pytest

from lockwright.formats import delimited
from lockwright.formats.files import File
from lockwright.model.errors import InputError, LimitError
from support.stated import LOOP, checks, found, typed

LIST = """\
Route,Start,Destination,Points,Sections,Flank signals
A-V1,A,V1,1 left,"W1, T1",K2
A-V2,A,V2,1 right,"W1, T2",K1
B-K1,B,K1,2 right,"W2, T1",V2
"""


def rows(table):
    return [(r.id, r.start, r.destination, dict(r.points), r.sections, r.flank.signals) for r in table.routes]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_the_list_form():
    table = typed(LIST)
    assert rows(table)[1] == ("A-V2", "A", "V2", {"1": "right"}, ("W1", "T2"), ("K1",))
    assert {"overlaps", "conflicts", "flank points"} <= table.omits
    assert not {"sections", "flank signals"} & table.omits


@pytest.mark.parametrize(
    "text",
    [
        "Station, revision 3\n\n" + LIST.replace("\n", "\r\n\r\n") + "Checked\n",
        LIST.replace(",", ";"),
        LIST.replace(",", "\t").replace("\t ", " ").encode("utf-16"),
        LIST.replace("A,V", "a,v").replace("T", "t").replace("left", "LEFT").replace("Route,Start", "ROUTE,start"),
        "From;To;Switches;Track circuits;Flank\nA;V1;1L;W1 T1;K2\n;V2;1R;W1 T2;K1\nB;K1;2R;W2 T1;V2\n",
        "Route;Points;Sections;Signals\nA-V1;1N;W1,T1;K2\nA-V2;1R;W1,T2;K1\nB-K1;2N;W2,T1;V2\n",
        "Route;Points;Sections;Signals\nA-V1;+1;W1;K2\n;;T1\nA-V2;1\u2212;W1,T2;K1\nB-K1;point 2 +;W2,T1;V2\n",
        "Route;Normal;Reverse;Sections;Signals\nA-V1;1;-;W1,T1;K2\nA-V2;;1;W1,T2;K1\nB-K1;2;;W2,T1;V2\n",
        "| Route | Points | Sections | Signals |\n|---|---|---|---|\n| A-V1 | 1=L | W1 T1 | K2 |\n"
        "| A-V2 | 1 (R) | W1 T2 | K1 |\n| B-K1 | 2:r | W2 T1 | V2 |\n",
        "Route;Points;Sections;Flank;\n;;;Points;Signals\nA-V1;1L;W1 T1;;K2\nA-V2;1R;W1 T2;;K1\nB-K1;2R;W2 T1;;V2\n",
        "Route,1,2,W1,W2,T1,T2,K1,K2,V2\nA-V1,L,-,x,,x,,,x,\nA-V2,R,-,x,,,x,x,,\nB-K1,-,R,,x,x,,,,x\n",
        ",Points,,Sections,,,,Flank,,\nRoute,1,2,W1,W2,T1,T2,K1,K2,V2\nA-V1,+,,1,,1,,,x,\nA-V2,-,,1,,,1,x,,\nB-K1,,+,,1,1,,,,x\n",
    ],
)
def test_other_ways_to_type_it(text):
    assert rows(typed(text)) == rows(typed(LIST))


def test_r_is_reverse_beside_n_and_right_beside_l():
    assert typed("Route,Points\nA-V1,1N\nB-K2,2R\n").routes[1].points == {"2": "left"}
    assert typed("Route,Points\nA-V1,1L\nB-K1,2R\n").routes[1].points == {"2": "right"}


def test_a_lone_r_is_refused_only_where_it_matters():
    assert typed("Route,Points\nA-V2,1R\n").routes[0].points == {"1": "right"}
    with pytest.raises(InputError, match=r"table.csv, cell B3: R at point 2 may mean right or reverse"):
        typed("Route,Points\nA-V2,1R\nB-K1,2R\n")


def test_that_normal_means_straight_is_said():
    assert typed("Route,Points\nA-V1,1+\n").notes == (
        "The normal (+) position of each point is taken to be its straight leg.",
    )


def test_marks_for_flank_and_overlap_in_a_matrix():
    table = typed("Route,1,2,W1,T1,T2,W2\nA-V1,L,(L),x,x,c,o\n")
    assert (table.routes[0].flank.points, table.routes[0].flank.clear) == ({"2": "left"}, ("T2",))
    assert table.overlaps[0].options[0].sections == ("W2",)


def test_overlaps_in_the_rows_of_their_routes():
    head = "Route;Points;Sections;Overlap\nV2-East;2 left;W2 LE;\n"
    assert "unsafe missing-overlap" in checks(typed(head + "A-V1;1 left;W1 T1;\n"))
    assert checks(typed(head + "A-V1;1 left;W1 T1;50 m, W2\n")) == ["restrictive missing-route"]


def test_conflicts_in_a_column_hold_both_ways_only_in_a_triangle():
    text = "Route;Points;Conflicts\nA-V1;1 left;A-V2, B-K1\nA-V2;1 right;{}\nB-K1;2 right;\n"
    assert not typed(text.format("")).conflicts_per_route
    assert "inconsistent one-way-conflict" in checks(typed(text.format("A-V1")))


def test_a_matrix_of_conflicts_below_the_routes():
    table = typed(LIST + "\nConflicts\n,A-V1,A-V2,B-K1\nA-V1,-,x,x\nA-V2,x,-,\nB-K1,X,,-\n")
    assert {(c.route, c.other) for c in table.conflicts} == {
        ("A-V1", "A-V2"),
        ("A-V2", "A-V1"),
        ("A-V1", "B-K1"),
        ("B-K1", "A-V1"),
    }
    assert len(table.routes) == 3


def test_other_tables_are_skipped():
    more = "\nDropped routes\nRoute,Start,Destination,Points\nB-K2,B,K2,2 left\n\nApproaches\nSignal,Sections\nA,LW\n"
    assert rows(typed(LIST + more)) == rows(typed(LIST))


def test_a_finding_names_the_sheet_and_the_cell():
    routes = [["Birchmoor"], [], ["Route", "Points", "Sections"], ["A-V1", "1 left", "W1"]]
    table = typed(workbook(Cover=[["Revision", 3]], Locking=routes))
    assert str(found(table)[0].source) == "table.csv, sheet Locking, cell C4"


def test_numbers_in_a_workbook_are_names():
    table = typed(workbook(Sheet=[["No.", "From", "To", 1.0, 2], [7, "A", "V1", "L", None]]))
    assert rows(table)[0][:4] == ("7", "A", "V1", {"1": "left"})


def test_an_unknown_name_is_left_to_the_verifier():
    (finding,) = (f for f in found(typed(LIST.replace("T2", "T22"))) if f.severity == "inconsistent")
    assert finding.message == "The layout has no section T22, which A-V2 names. Did you mean T2?"
    assert str(finding.source) == "table.csv, cell E3"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "holds no table of routes"),
        ("Name,Age\nAnn,3\n", "holds no table of routes"),
        (LOOP, "holds a layout but no table"),
        ("Route,Points\nA-V1,1\n", "cell B2: '1' is not a point with its position"),
        ("Route,Points\nA-V1,1L 1R\n", "point 1 is given both positions"),
        ("Route,Points\nfirst,1L\n", "row 2: the start and destination of the route first are not given"),
        ("Route,Sections\nA-V1,W1,T1\n", "cell C2: the row has more cells than the header"),
        ('Route,Sections\nA-V1,"W1\nA-V2,W1\n', "never closed"),
        ("Route,Points,Switches\nA-V1,1L,\n", "mean the same"),
        ("Route,Kind,Points\nA-V1,boat,1L\n", "'boat' is no kind of route"),
        ("Route,1,W1\nA-V1,x,x\n", "'x' is not a position of point 1"),
        (LIST + "\n,A-V1,A-V2,B-K1\nA-V1,,?,\nA-V2,,,x\n", "unclear whether '\\?' marks a conflict"),
        (workbook(S=[["Route", "Points"], ["A-V1", datetime.datetime(2026, 1, 2)]]), "not a point with its position"),
        (workbook(S=[["Route"]])[:-300], "cannot be unpacked"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as XLSX"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input(data, message):
    with pytest.raises(InputError, match=message):
        typed(data)


def test_the_limit_on_cells(monkeypatch):
    monkeypatch.setattr(delimited, "MAX_CELLS", 10)
    with pytest.raises(LimitError, match="limit of 10 cells"):
        typed(LIST)


def test_flanks_in_a_table_of_their_own():
    locking = "Route;Points;Sections\nA-V1;1L;W1 T1\nA-V2;1R;W1 T2\nEastern end\nB-K1;2R;W2 T1\n"
    assert rows(typed(locking + "\nRoute;Flank signals\nB-K1;V2\na-v1;K2\nA-V2;K1\n")) == rows(typed(LIST))


@pytest.mark.parametrize(
    ("text", "key", "cell"),
    [
        ("Route;Points;Sections;Signals\nA-V1;1L;W1 T1;\n", "flank signals", "D2"),
        ("Route,1,W1,T1\nA-V1,L,x,\n", "T1", "D2"),
    ],
)
def test_an_empty_cell_has_its_place(text, key, cell):
    assert str(typed(text).routes[0].cells[key]) == f"table.csv, cell {cell}"


def test_a_space_that_does_not_break_is_a_space():
    sheet = delimited.read(File("t.csv", "name\nBad\xa0Ems\u202f\n".encode()), ["name"])
    assert sheet.rows[0]["name"] == "Bad Ems"


@pytest.mark.parametrize("heading", ["Type", "Remark", "Locking"])
def test_a_cell_that_reads_like_a_heading_begins_no_table(heading):
    table = typed(f"{LIST}\nSignal,Option,Length,Sections,{heading}\nV1,V1/1,50,W2,route\n,V1/2,,W2,route\n")
    assert [option.id for overlap in table.overlaps for option in overlap.options] == ["V1/1", "V1/2"]
    assert rows(table) == rows(typed(LIST))
