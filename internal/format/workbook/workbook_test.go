package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"
)

const (
	testStyles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd\ hh:mm"/></numFmts>
<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
<cellXfs><xf/><xf numFmtId="14"><alignment/></xf><xf numFmtId="164"/><xf numFmtId="21"/><xf numFmtId="46"/></cellXfs>
<dxfs><dxf><numFmt numFmtId="0" formatCode="d"/></dxf></dxfs></styleSheet>`
	testStrings = `<sst><si><t>host</t></si><si><t/></si><si><r><rPr><b/></rPr><t>a &amp; </t></r><r><t xml:space="preserve">"b"_x000D_&#10;c</t></r>
<rPh><t>hint</t></rPh></si><si><t>last</t></si></sst>`
)

// workbookOf has a hidden sheet, an empty one, and then one with the given rows.
func workbookOf(t testing.TB, properties, rows string) *zip.Reader {
	const kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
	link := func(id, typ, target string) string {
		return fmt.Sprintf(`<Relationship Id=%q Type=%q Target=%q/>`, id, kind+typ, target)
	}
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for name, content := range map[string]string{
		"_rels/.rels": "<Relationships>" + link("1", "officeDocument", "xl/workbook.xml") + "</Relationships>",
		"xl/_rels/workbook.xml.rels": "<Relationships>" + link("h", "worksheet", "h.xml") + link("e", "worksheet", "e.xml") + link("d", "worksheet", "/xl/D.xml") +
			link("s", "styles", "styles.xml") + link("t", "sharedStrings", "strings.xml") + "</Relationships>",
		"xl/workbook.xml": `<?xml version="1.0"?><x:workbook><x:workbookPr ` + properties + `/><x:sheet name="Old" state="hidden" r:id="h"/>
<x:sheet name="Blank" r:id="e"/><x:sheet name="R&amp;D" sheetId="9" r:id="d"/></x:workbook>`,
		"xl/styles.xml": testStyles, "xl/strings.xml": testStrings,
		"xl/h.xml": `<worksheet><row><c><v>1</v></c></row></worksheet>`,
		"xl/e.xml": `<worksheet><sheetData><row><c s="1"/></row></sheetData></worksheet>`,
		"xl/d.xml": `<worksheet><dimension ref="A1"/><sheetData>` + rows + `</sheetData></worksheet>`,
	} {
		f, _ := w.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(f, content)
	}
	w.Close()
	archive, err := zip.NewReader(bytes.NewReader(b.Bytes()), int64(b.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return archive
}

// readSheet returns a sheet as CSV and then its notes, or else the error.
func readSheet(t testing.TB, archive *zip.Reader, opts Options) string {
	text, notes, err := convertSheet(t, archive, opts)
	if err != nil {
		return "error: " + err.Error()
	}
	return text + strings.Join(notes, "\n")
}

func convertSheet(t testing.TB, archive *zip.Reader, opts Options) (_ string, notes []string, err error) {
	opts.TempFile = func() (*os.File, error) {
		file, err := os.CreateTemp(t.TempDir(), "")
		t.Cleanup(func() { file.Close() })
		return file, err
	}
	sheet, err := Open(archive, opts)
	if err != nil {
		return "", nil, err
	}
	text, err := io.ReadAll(sheet)
	return string(text), sheet.Notes(), err
}

// grid makes rows of cells that spaces part. A dot is none, and = starts a formula.
func grid(lines ...string) (rows string) {
	for _, line := range lines {
		rows += "<row>"
		for text := range strings.FieldsSeq(line) {
			switch {
			case text == ".":
				rows += "<c/>"
			case text[0] == '=':
				rows += "<c><f>" + text[1:] + "</f><v>99</v></c>"
			case text[0] <= '9':
				rows += "<c><v>" + text + "</v></c>"
			default:
				rows += `<c t="inlineStr"><is><t>` + text + "</t></is></c>"
			}
		}
		rows += "</row>"
	}
	return rows
}

func merged(ranges ...string) string {
	return `<mergeCells><mergeCell ref="` + strings.Join(ranges, `"/><mergeCell ref="`) + `"/></mergeCells>`
}

func cells(style int, numbers ...string) (row string) {
	for _, n := range numbers {
		row += fmt.Sprintf(`<c s="%d"><v>%s</v></c>`, style, n)
	}
	return "<row>" + row + "</row>"
}

const sharedCells = `<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="s"><v>3</v></c></row>`

func TestSheets(t *testing.T) {
	beside := grid("run ms remark", "1 2 . . mean", "3 4 slow . 5", "5 6", "7 8", ". . . . x")
	totals := grid("host ms", "a =SUM(C2:D2)", "b 2", "Sum =SUM(B2:B3)", "7 =MAX(B2:B3)", "", ". =ROUND(PERCENTILE.INC($B$2:$B$3,0.9),1)", "Total =SUBTOTAL(109,Runs[ms])")
	besideNote := func(cell string) string {
		return "left out the cells beside the table, from " + cell + " on, which have no heading"
	}
	for _, c := range []struct {
		rows, properties, want string
		opts                   Options
	}{
		{rows: `<row r="2"><c r="B2"><v>1</v></c></row><row r="3"/><row r="5"><c r="A5"><v>2</v></c><c r="D5"><v>3</v></c><c r="Z5" s="1"/></row>`, want: "\n,1,,\n\n\n2,,,3\n"},
		{rows: cells(0, "1.1000000000000001", "1E-3", "9007199254740993"), want: "1.1,1E-3,9007199254740993\n"},
		{rows: cells(0, "1.5", "2"), opts: Options{DecimalComma: true}, want: "\"1,5\",2\n"},
		{rows: sharedCells, opts: Options{Memory: 1000}, want: `host,,"a & ""b"" c",last` + "\n"},
		{rows: sharedCells, opts: Options{Memory: 30}, want: `host,,"a & ""b"" c",last` + "\n"},
		{rows: sharedCells, want: `host,,"a & ""b"" c",last` + "\n"},
		{rows: `<row><c t="inlineStr"><is><t><![CDATA[<x>]]></t></is></c><c t="b"><v>1</v></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c>` +
			`<c><f>1+1</f><v>2</v></c><c><f>A1*2</f><v/></c><c t="str"><f>""</f><v></v></c></row>`, want: "<x>,true,#DIV/0!,2,=A1*2\n"},
		{rows: cells(1, "1", "59", "61", "45717", "45717.5", "-1"), want: "1900-01-01,1900-02-28,1900-03-01,2025-03-01,2025-03-01T12:00:00,-1\n"},
		{rows: cells(1, "0", "44255"), properties: `date1904="1"`, want: "1904-01-01,2025-03-01\n"},
		{rows: cells(2, "45717", "45717.999999999993"), want: "2025-03-01T00:00:00,2025-03-02T00:00:00\n"},
		{rows: cells(3, "0.52083333333333337", "1.5") + cells(4, "1.0474537037037037E-3", "-2"), want: "12:30:00,36h0m0s\n1m30.5s,-48h0m0s\n"},
		{rows: strings.Repeat(cells(0, "1"), 1000) + cells(0, "2", "3"), want: strings.Repeat("1\n", 1000) + "2\n" + besideNote("B1001")},
		{rows: grid("app ms avg", "shop 1 2", ". 3", "", "db 4 5", ". 6", ". 7") + merged("A5:A6", "A2:A4", "C2:C3", "C5:C6"),
			want: "app,ms,avg\nshop,1,2\nshop,3,\n\ndb,4,5\ndb,6,\n,7,\n"},
		{rows: grid("Title", "batch took", ". p50 p90", "1 2 3", ". 4 5") + merged("A1:C1", "A2:A3", "B2:C2", "A4:A5"), want: "Title,,\nbatch,took,\nbatch,p50,p90\n1,2,3\n1,4,5\n"},
		{rows: beside, want: "run,ms,remark\n1,2,\n3,4,slow\n5,6,\n7,8,\n" + besideNote("E2") + "; {Ragged} reads them"},
		{rows: beside, opts: Options{AllCells: true}, want: "run,ms,remark,,\n1,2,,,mean\n3,4,slow,,5\n5,6,,,\n7,8,,,\n,,,,x\n"},
		{rows: grid("Title . . Ann", "run ms", "1 2 . 9", "3 4", "5 6"), want: "Title,\nrun,ms\n1,2\n3,4\n5,6\n" + besideNote("D1") + "; {Ragged} reads them"},
		{rows: grid("Title", "town 2024 2025", "a 1", "b 2", "c 3 4"), want: "Title,,\ntown,2024,2025\na,1,\nb,2,\nc,3,4\n"},
		{rows: grid("1 2", "3 4 5", "6 7"), want: "1,2,\n3,4,5\n6,7,\n"},
		{rows: totals, want: "host,ms\na,99\nb,2\n\n7,99\nleft out the rows whose formulas sum up their columns: 4, 7, 8; {SkipFooter: 0} reads them"},
		{rows: totals, opts: Options{AllRows: true}, want: "host,ms\na,99\nb,2\nSum,99\n7,99\n\n,99\nTotal,99\n"},
		{rows: `<row r="2000000000"><c><v>1</v></c></row>`, want: `error: in sheet "R&D": row 2000000000: a sheet has at most 1048576 rows`},
		{opts: Options{Sheet: "old"}, want: "1\n"},
		{rows: cells(0, "7"), opts: Options{Sheet: "3"}, want: "7\n"},
		{opts: Options{Sheet: "0"}, want: `error: there is no sheet "0"; the sheets are "Old", "Blank", "R&D"`},
		{rows: `<row><c t="s"><v>4</v></c></row>`, want: `error: in sheet "R&D": row 1: a cell refers to a string that the workbook lacks`},
		{rows: `<row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row>`, want: `error: in sheet "R&D": row 1: its cells are out of order`},
		{rows: `<row><c><v>1</v></c><!--`, want: `error: in sheet "R&D": unexpected EOF`},
		{rows: cells(0, strings.Repeat("1", 3*longestToken)), want: `error: in sheet "R&D": ` + errLongToken.Error()},
	} {
		if got := readSheet(t, workbookOf(t, c.properties, c.rows), c.opts); got != c.want {
			t.Errorf("%.100s:\n got %.200q\nwant %.200q", c.rows, got, c.want)
		}
	}
}

func TestMeaningsOfFormats(t *testing.T) {
	for want, formats := range map[meaning][]string{
		plainNumber: {"General", "0.00", `#,##0 "days"`, `0.0\ \m\s`, "0.0 ms", "0.00E+00", `[Red]0;[Blue]\-0`, `_("$"* #,##0_)`, "@", `[$-409]General`},
		date:        {"yyyy-mm-dd", "[$-F800]dddd, mmmm dd, yyyy", "mmm", `d\.m\.yy;@`},
		dateAndTime: {"m/d/yy h:mm AM/PM", "yyyy-mm-dd hh:mm:ss.000"},
		timeOfDay:   {"h:mm", "[$-409]h:mm:ss AM/PM"},
		duration:    {"[h]:mm", "[ss].00", "mm:ss.000"},
	} {
		for _, format := range formats {
			if got := meaningOf(format); got != want {
				t.Errorf("%s: got %d, want %d", format, got, want)
			}
		}
	}
}

// FuzzScanner compares with encoding/xml, on what that takes.
func FuzzScanner(f *testing.F) {
	f.Add(testStrings)
	f.Add(`<?x a>b?><a:b c = '>"' d="&lt;"><!-- <c> --> 1 <![CDATA[&]]>&#x41;<d/></a:b >`)
	f.Fuzz(func(t *testing.T, document string) {
		var got, want strings.Builder
		var text []byte
		for s := newScanner(iotest.OneByteReader(strings.NewReader(document))); s.next(&text); text = text[:0] {
			fmt.Fprintf(&got, "%s|%s %t", text, s.name, s.isEnd)
			for name, value := s.nextAttribute(); name != nil && !s.isEnd; name, value = s.nextAttribute() {
				fmt.Fprintf(&got, " %s=%s", name, appendUnescaped(nil, value))
			}
		}
		text = nil
		for d := xml.NewDecoder(strings.NewReader(document)); ; {
			token, err := d.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			switch token := token.(type) {
			case nil, xml.Directive:
				return
			case xml.CharData:
				text = append(text, token...)
			case xml.EndElement:
				fmt.Fprintf(&want, "%s|%s true", text, token.Name.Local)
				text = nil
			case xml.StartElement:
				fmt.Fprintf(&want, "%s|%s false", text, token.Name.Local)
				for _, a := range token.Attr {
					fmt.Fprintf(&want, " %s=%s", a.Name.Local, a.Value)
				}
				text = nil
			}
		}
		// It also rewrites line ends, and takes stray colons as part of a name.
		if got.String() != want.String() && !strings.Contains(document, "\r") && !strings.Contains(want.String(), ":") {
			t.Errorf("got  %q\nwant %q", &got, &want)
		}
	})
}

func FuzzRows(f *testing.F) {
	f.Add(sharedCells + cells(2, "45717.5") + `<row r="9"><c r="C9" t="inlineStr"><is><t>a,"</t></is></c></row>`)
	f.Add(`<row><c><v>0</></></row><row><c s "1"><v>0</></></row><row><c r "B"><is><t>0</></></></row>`) // gives a note
	f.Fuzz(func(t *testing.T, rows string) {
		text, _, err := convertSheet(t, workbookOf(t, "", rows), Options{Memory: 1000})
		if err != nil {
			return
		}
		if _, err := csv.NewReader(strings.NewReader(text)).ReadAll(); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	})
}

func BenchmarkXML(b *testing.B) {
	document := strings.Repeat(`<row r="12" spans="1:2"><c r="A12" t="s"><v>7</v></c><c r="B12" s="2"><v>20.125</v></c></row>`, 10000)
	b.Run("impl=ours", func(b *testing.B) {
		b.SetBytes(int64(len(document)))
		for b.Loop() {
			for s := newScanner(strings.NewReader(document)); s.next(nil); {
				for name, _ := s.nextAttribute(); name != nil; {
					name, _ = s.nextAttribute()
				}
			}
		}
	})
	b.Run("impl=library", func(b *testing.B) {
		b.SetBytes(int64(len(document)))
		for b.Loop() {
			for d, err := xml.NewDecoder(strings.NewReader(document)), error(nil); err == nil; {
				_, err = d.RawToken()
			}
		}
	})
}
