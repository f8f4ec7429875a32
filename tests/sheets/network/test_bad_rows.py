import io
import zipfile

import pytest

from lmd_core import InputError, ReadOptions, read_network, read_sheet, sample_sheet
from lmd_core.sheets import RowErrors, Upload
from tests.helpers import ROOT, upload
from tests.sheets.formats.test_forms import ods, xlsx

NETWORK = sample_sheet().network
ISTANBUL = "cdp,lat,lon\nA,41.01,28.97\nB,41.06,28.99\nC,40.99,29.03\n"


def findings(read, *arguments):
    with pytest.raises(RowErrors) as errors:
        read(*arguments)
    return errors.value


def test_a_swapped_position_is_flagged_and_can_be_swapped_or_kept():
    file = upload(ISTANBUL + "D,28.86,41.04\n")
    (finding,) = findings(read_network, file).findings
    assert finding.row == 5 and "from the rest" in finding.message and "41.04, 28.86" in finding.message
    for answer, lat in (("swap", 41.04), ("keep", 28.86)):
        network, notes = read_network(file, ReadOptions(far=answer))
        assert network.by_id["D"].lat == lat and "row 5" in notes[-1]


def test_a_shop_that_is_merely_far_gets_a_note():
    assert "far from the rest" in read_network(upload(ISTANBUL + "Van,38.5,43.4\n"))[1][0]


@pytest.mark.parametrize("lat", ["40989335", "40.989.335", "", "-99", "nan", "41.0.1"])
def test_a_bad_latitude_names_its_row_and_can_be_fixed_or_left_out(lat):
    file = upload(f"sep=,\nTitle\n\n{ISTANBUL}D,{lat},29\n")
    assert [(f.row, f.column, f.value) for f in findings(read_network, file).findings] == [(7, 2, lat)]
    assert read_network(file, ReadOptions(fixes={(7, 2): "40,98"}))[0].by_id["D"].lat == 40.98
    network, notes = read_network(file, ReadOptions(skip_rows=frozenset({7})))
    assert list(network.by_id) == ["A", "B", "C"] and "Left out as asked: row 7." in notes


def test_all_problems_are_reported_at_once_and_grouped():
    errors = findings(
        read_sheet, upload("cdp,boxes\nCDP1,-3\nCDP2,2.5\nCDP3,many\nCPD44,1\nCDP005,1\n,4\nCDP6,1,2\n"), NETWORK
    )
    assert [finding.row for finding in errors.findings] == [2, 3, 4, 5, 6, 7, 8]
    assert [len(group) for group in errors.groups().values()] == [3, 2, 1, 1]
    assert [finding.suggestion for finding in errors.findings[3:5]] == ["CDP44", "CDP5"]


def test_workbook_rows_are_numbered_as_excel_shows_them():
    book = xlsx(
        S=[[], [], ["cdp", "boxes"], ["CDP1", 1.234], ["CDP2", "#N/A"], ["CDP3", "=1+1"], ["CDP4", True], ["CDP5", 5]]
    )
    assert [finding.row for finding in findings(read_sheet, book, NETWORK).findings] == [4, 5, 6, 7]


def test_one_id_at_two_positions_names_both_rows():
    assert "in row 2 and at 40.9, 29.1 in row 5" in str(findings(read_network, upload(ISTANBUL + "a ,40.9,29.1\n")))


def test_hundreds_of_bad_rows_give_a_short_summary_and_a_whole_list():
    errors = findings(read_sheet, upload("cdp,boxes\n" + "CDP1,x\n" * 700 + "CDP2,1\n"), NETWORK)
    assert len(str(errors)) < 800 and len(errors.table()) == 701


def test_nothing_is_passed_over_silently():
    notes = " ".join(read_sheet(upload("Title\ncdp,boxes,colour\nCDP1,,red\nGebze,1.200,\nTotal,9,\n"), NETWORK).notes)
    for words in (
        "titles, units or remarks: row 1",
        "totals: row 5",
        "colour",
        "read as 0: row 3",
        "by name",
        "read as 1200",
        "add up to 1,200",
    ):
        assert words in notes


def test_an_unclosed_quote_is_named():
    with pytest.raises(InputError, match="row 3: a quotation mark"):
        read_sheet(upload('cdp,boxes,note\nCDP1,1,\nCDP2,2,"open\nCDP3,3,\n'), NETWORK)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"%PDF-1.7\n", "a PDF"), (b"\x89PNG\r\n", "an image"), (b"", "empty"), (b"\xef\xbb\xbf\n,,\n", "empty"),
     (b"PK\x03\x04junk", "damaged"), (bytes(range(256)), "no text"), (b"cdp,boxes\n", "no rows")],
)  # fmt: skip
def test_other_files_get_a_one_line_refusal(data, cause):
    with pytest.raises(InputError, match=rf"\Ax\.csv [^\n]*{cause}[^\n]*\Z"):
        read_sheet(Upload("x.csv", data), NETWORK)


def test_the_size_limits_are_stated(tmp_path):
    (tmp_path / "big.csv").write_bytes(b"x" * (20 * 2**20 + 1))
    with pytest.raises(InputError, match="limit of 20 MB"):
        read_sheet(tmp_path / "big.csv", NETWORK)
    with pytest.raises(InputError, match="limit is 50,000"):
        read_network(upload("cdp,lat,lon\n" + "".join(f"C{n},40,29\n" for n in range(50_001))))


def test_workbooks_that_unpack_to_something_huge_are_refused():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (201 * 2**20))
    with pytest.raises(InputError, match="unpacks to 201 MB"):
        read_sheet(Upload("bomb.xlsx", buffer.getvalue()), NETWORK)
    with pytest.raises(InputError, match="stray cells"):
        read_sheet(xlsx(S=[["cdp", "boxes"], *[[]] * 2000, {"XFD": 1}]), NETWORK)
    cell = '<table:table-cell table:number-columns-repeated="999" office:value-type="float" office:value="1"/>'
    with pytest.raises(InputError, match="stray cells"):
        read_sheet(ods([], f'<table:table-row table:number-rows-repeated="999999">{cell}</table:table-row>'), NETWORK)


@pytest.mark.parametrize("title", ["S1", "Shipment 1", "Plan x"])
def test_a_lone_bad_count_is_named_whatever_its_column_is_called(title):
    assert [finding.row for finding in findings(read_sheet, upload(f"cdp,{title}\nCDP1,many\n"), NETWORK).findings] == [
        2
    ]


def test_a_shop_called_total_is_no_totals_row():
    file = upload("cdp,boxes\nCDP1,1\nTotal Şişli,2\nGenel Toplam:,3\n")
    assert [finding.row for finding in findings(read_sheet, file, NETWORK).findings] == [3]


def ods_with_error(attributes):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    error = f'<table:table-cell table:formula="of:=1/0" {attributes}><text:p>#DIV/0!</text:p></table:table-cell>'
    rows = (cell("cdp") + cell("Koli"), cell("CDP1") + error)
    return ods([["CDP2", 7]], "".join(f"<table:table-row>{row}</table:table-row>" for row in rows))


@pytest.mark.parametrize(
    "file",
    [
        xlsx(S=[["cdp", "Koli"], ["CDP1", "#DIV/0!"], ["CDP2", 7]]),
        xlsx(S=[["cdp", "Koli"], ["CDP1", "=1+1"], ["CDP2", 7]]),
        ods_with_error('office:value-type="string" office:string-value="" calcext:value-type="error"'),
        ods_with_error('office:value-type="float" office:value="0"'),
        ROOT / "tests/fixtures/error_cell.xls",
    ],
)
def test_a_formula_with_no_value_is_never_read_as_no_boxes(file):
    with pytest.raises(RowErrors, match="#ERROR") as errors:
        read_sheet(file, NETWORK)
    assert [(finding.row, finding.column) for finding in errors.value.findings] == [(2, 2)]


def test_a_stray_byte_names_its_line():
    with pytest.raises(InputError, match="line 3: the letters"):
        read_network(Upload("n.csv", "cdp,lat,lon\nŞişli,41,29\n".encode() + b"B\xff,41,29\n"))


def test_only_the_row_under_the_header_can_be_units():
    assert read_sheet(upload("cdp,Koli\n,-\nCDP1,4\n"), NETWORK).notes[0].endswith("remarks: row 2.")
    with pytest.raises(RowErrors, match="Row 3"):
        read_sheet(upload("cdp,Koli\nCDP1,4\n,-\n"), NETWORK)


@pytest.mark.parametrize(("absent", "suggestion"), [("CDP10", "CDP10"), (None, "")])
def test_a_mistyped_id_is_never_corrected_to_another_rows_shop(absent, suggestion):
    rows = "".join(f"{cdp.id},5\n" for cdp in NETWORK.cdps if cdp.id != absent)
    (finding,) = findings(read_sheet, upload(f"cdp,Koli\nCDP 1O,5\n{rows}"), NETWORK).findings
    assert finding.suggestion == suggestion and "Did you mean CDP1" in finding.message
