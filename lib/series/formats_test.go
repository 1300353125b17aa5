package series

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func ok[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestEncodings(t *testing.T) {
	const text = "Date\tClôture €\r\n13 janv. 2020\t1,5\r\n14 janv. 2020\t2,5\r\n"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8 with mark": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"bare UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "bare UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		readCase{name: name, text: ok(e.NewEncoder().String(text)), column: "clôture €", want: two}.run(t)
	}
	russian := ok(charmap.Windows1251.NewEncoder().String("Дата;Цена\n13.01.2020;1,5\n14.01.2020;2,5\n"))
	readCase{text: russian, column: "цена", options: Options{Encoding: "windows-1251"}, want: two}.run(t)
}

// A styled value is a workbook cell with a number format.
type styled struct {
	value  any
	format string
}

type sheet struct {
	name string
	rows [][]any
}

func workbook(from1904 bool, sheets ...sheet) string {
	f := excelize.NewFile()
	ok(0, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	ok(0, f.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		ok(f.NewSheet(s.name))
		for r, row := range s.rows {
			for c, v := range row {
				at := ok(excelize.CoordinatesToCellName(c+1, r+1))
				if with, isStyled := v.(styled); isStyled {
					v = with.value
					ok(0, f.SetCellStyle(s.name, at, at, ok(f.NewStyle(&excelize.Style{CustomNumFmt: &with.format}))))
				}
				if formula, _ := v.(string); strings.HasPrefix(formula, "=") {
					ok(0, f.SetCellFormula(s.name, at, formula[1:]))
				} else {
					ok(0, f.SetCellValue(s.name, at, v))
				}
			}
		}
	}
	return ok(f.WriteToBuffer()).String()
}

func january(day int) time.Time { return time.Date(2020, 1, day, 0, 0, 0, 0, time.UTC) }

func yieldCurves() string {
	curve := func(name string, shift float64) sheet {
		return sheet{name, [][]any{
			{nil, "UK nominal curve"}, {}, {"months:", 1, 6, 120}, {"years:", 1.0 / 12, 0.5, 10}, {"#VALUE!"},
			{january(10)}, {january(13), nil, 7, 1.5 + shift}, {styled{43844, `dd\ mmm\ yy`}, 0.25, "#VALUE!", styled{2.5 + shift, "0"}},
		}}
	}
	return workbook(false, sheet{"info", [][]any{{"Notes on the curves"}, {"Edition", 3}}}, curve("2. fwd curve", 1), curve("4. spot curve", 0))
}

func TestWorkbooks(t *testing.T) {
	curves, spot := yieldCurves(), Options{Sheet: "4. Spot Curve"}
	one := func(rows ...[]any) string {
		return workbook(false, sheet{"Data", append([][]any{{"Date", "Rate"}}, rows...)})
	}
	jisdor := workbook(false, sheet{"Kurs", [][]any{
		{}, {"Informasi Kurs Jisdor"}, {}, {}, {"NO", "Tanggal", "Kurs"},
		{1, "1/14/2020 12:00:00 AM", 13654}, {2, "1/13/2020 12:00:00 AM", "13708.00"},
	}})
	for _, c := range []readCase{
		{name: "Bank of England", text: curves, column: "10", options: spot, want: two + " +1"},
		{name: "a month's maturity", text: curves, column: "0.08333333", options: spot, want: "2020-01-14=0.25 +2"},
		{name: "months are not years", text: curves, column: "6", options: spot, want: "error: no column"},
		{name: "error value", text: curves, column: "0.5", options: spot, want: "2020-01-13=7 +2", warning: `row 8 ("#VALUE!")`},
		{name: "no sheet chosen", text: curves, column: "10.0", want: "2020-01-13=2.5 2020-01-14=3.5 +1", warning: "Options.Sheet"},
		{name: "wrong sheet", text: curves, options: Options{Sheet: "spot"}, want: `error: "info", "2. fwd curve", "4. spot curve"`},
		{name: "Bank Indonesia", text: jisdor, column: "kurs", want: "2020-01-13=13708 2020-01-14=13654"},
		{name: "1904", text: workbook(true, sheet{"Data", [][]any{{"Date", "Rate"}, {styled{42381, "d/m/yy"}, 1.5}, {42382, 2.5}}}), column: "Rate", want: two},
		{name: "a stored number is certain", text: one([]any{january(13), 1.234}), column: "Rate", want: "2020-01-13=1.234"},
		{name: "text is not", text: one([]any{january(13), "1.234"}), column: "Rate", want: "error: Options.Decimal"},
		{name: "text among numbers", text: one([]any{january(13), 1.5}, []any{january(14), "2,5"}), column: "Rate", want: two},
		{name: "percent as shown", text: one([]any{january(13), styled{0.0007, "0.0%"}}), column: "Rate", want: "2020-01-13=0.07"},
		{name: "words in a format", text: one([]any{january(13), styled{1.5, `[Red]0.0 "days %"`}}), column: "Rate", want: "2020-01-13=1.5"},
		{name: "a number turned date", text: one([]any{january(13), 1.5}, []any{january(14), styled{43953, "d-mmm"}}), column: "Rate", want: "error: row 3"},
		{name: "uncalculated", text: one([]any{january(13), 1.5}, []any{january(14), "=B2+1"}), column: "Rate", want: `error: "=B2+1"`},
		{name: "CSV in column A", text: workbook(false, sheet{"Data", [][]any{{"Date,Rate"}, {"2020-01-13,1.5"}, {"2020-01-14,2.5"}}}), column: "Rate", want: two},
		{name: "cut short", text: jisdor[:len(jisdor)/2], want: "error: damaged"},
		{name: "prefixes and inline strings", text: withSheet(inlineSheet), column: "R&D", want: two},
		{name: "damaged sheet", text: withSheet(inlineSheet[:len(inlineSheet)-60]), want: "error: damaged"},
	} {
		c.run(t)
	}
}

const inlineSheet = `<?xml version="1.0"?><x:worksheet xmlns:x="x"><!-- <x:row> --><x:sheetData><x:row>
<x:c t="inlineStr"><x:is><x:t>Date</x:t></x:is></x:c><x:c t='inlineStr'><x:is><x:r><x:t>R&amp;</x:t></x:r><x:r><x:t>D</x:t></x:r><x:rPh><x:t>ar</x:t></x:rPh></x:is></x:c></x:row>
<x:row r="2"/><x:row><x:c t="d"><x:v>2020-01-13T00:00:00</x:v></x:c><x:c><x:f>1+0.5</x:f><x:v>1.5</x:v></x:c><x:c r="C3" s="0"/></x:row>
<x:row><x:c t="str"><x:v>2020-01-14</x:v></x:c><x:c t="n"><x:v>25E-1</x:v></x:c></x:row></x:sheetData></x:worksheet>`

// withSheet returns a workbook whose one sheet is this XML.
func withSheet(xml string) string {
	return zipped(
		"[Content_Types].xml", "<Types/>", "xl/worksheets/sheet1.xml", xml,
		"_rels/.rels", `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/workbook.xml", `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="x/worksheet" Target="/xl/worksheets/sheet1.xml"/></Relationships>`,
	)
}

func zipped(namesAndTexts ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(namesAndTexts); i += 2 {
		ok(ok(w.CreateHeader(&zip.FileHeader{Name: namesAndTexts[i]})).Write([]byte(namesAndTexts[i+1])))
	}
	return ok(&out, w.Close()).String()
}

func TestArchives(t *testing.T) {
	const text = "Date,Rate\n2020-01-13,1.5\n2020-01-14,2.5\n"
	var packed, huge bytes.Buffer
	g := gzip.NewWriter(&packed)
	ok(g.Write([]byte(text)))
	ok(0, g.Close())
	z := zip.NewWriter(&huge)
	ok(z.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 40}))
	ok(0, z.Close())
	for _, c := range []readCase{
		{name: "gzip", text: packed.String(), column: "Rate", want: two},
		{name: "gzip cut short", text: packed.String()[:packed.Len()-6], want: "error: damaged"},
		{name: "zip", text: zipped("a.csv", text, "__MACOSX/._a.csv", "x"), column: "Rate", want: two},
		{name: "zip of two", text: zipped("a.csv", text, "b.csv", text), want: "error: b.csv"},
		{name: "too large unpacked", text: huge.String(), want: "error: 512 MiB"},
		{name: "too wide", text: strings.Repeat("1;", 20000), want: "error: 16384 columns"},
	} {
		c.run(t)
	}
}

func TestReadFileRefusals(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.csv")
	if _, err := ReadFile(path, Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("no file: %v", err)
	}
	ok(0, os.WriteFile(path, nil, 0o600))
	ok(0, os.Truncate(path, 512<<20+1))
	if _, err := ReadFile(path, Options{}); err == nil || !strings.Contains(err.Error(), "big.csv: the file is larger than the limit of 512 MiB") {
		t.Errorf("large file: %v", err)
	}
	if _, err := (Table{}).Column("x"); err == nil {
		t.Error("the zero Table has a column")
	}
}

func TestTableReportAndWhere(t *testing.T) {
	table := ok(Read(strings.NewReader("Prices\nDate;Ticker;Close;Bid\n14.01.2020;X;2,5%;1\n14.01.2020;Y;7%;?\n13.01.2020;X;1,5%;1\nSource: me\n"), Options{}))
	shown := fmt.Sprint(table.Report())
	for _, want := range []string{"semicolons", "Header in row 2", `row 1 ("Prices")`, `row 6 ("Source: me")`, "day first", "newest first", "decimal comma, in %", "Duplicate dates", `row 4: "?"`} {
		if !strings.Contains(shown, want) {
			t.Errorf("the report lacks %q: %s", want, shown)
		}
	}
	s := ok(ok(table.Where("ticker", "x")).Column("Close"))
	if show(s) != two || len(s.Warnings) > 0 || s.Name != "Close (%)" {
		t.Errorf("got %s: %s, %q", s.Name, show(s), s.Warnings)
	}
	if got := strings.Join(ok(table.Text("Ticker")), ""); got != "XYX" {
		t.Errorf("tickers %s", got)
	}
	if _, err := table.Where("Ticker", "Z"); err == nil {
		t.Error("Where found an absent value")
	}
}
