package grid

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"
)

// A Workbook is an open xlsx file. excelize reads the package, its sheet list
// and its styles. The cells are scanned here, because excelize's row iterator
// does not tell the number 1.234 from the text "1.234", and stops without an
// error in a damaged sheet.
type Workbook struct {
	Sheets   []Sheet
	file     *excelize.File
	strings  [][]byte
	formats  map[int]format
	from1904 bool
}

// A Sheet is one worksheet of a Workbook.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// OpenWorkbook opens an xlsx file in memory; it needs no closing.
func OpenWorkbook(data []byte) (w *Workbook, err error) {
	if _, err := openZip(data); err != nil {
		return nil, err
	}
	defer func() {
		if p := recover(); p != nil { // excelize trusts the indices in a file
			err = fmt.Errorf("%v", p)
		}
		if err != nil {
			w, err = nil, fmt.Errorf("the file is damaged or is not an xlsx workbook: %w", err)
		}
	}()
	// With equal limits, excelize unpacks nothing to temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return nil, err
	}
	w = &Workbook{file: file, formats: map[int]format{}}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	w.from1904 = properties.Date1904 != nil && *properties.Date1904
	return w, w.findParts()
}

func (w *Workbook) part(name string) []byte {
	content, _ := w.file.Pkg.Load(name)
	data, _ := content.([]byte)
	return data
}

// findParts locates the worksheets and loads the shared strings.
func (w *Workbook) findParts() error {
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		}
	}
	if err := xml.Unmarshal(w.part("xl/_rels/workbook.xml.rels"), &links); err != nil {
		return errors.New("it has no list of sheets")
	}
	parts := map[string]string{}
	shared := "xl/sharedStrings.xml"
	for _, link := range links.Relationship {
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		if kind := path.Base(link.Type); kind == "worksheet" {
			parts[link.ID] = target
		} else if kind == "sharedStrings" && w.part(target) != nil {
			shared = target
		}
	}
	for _, sheet := range w.file.WorkBook.Sheets.Sheet {
		if part, ok := parts[sheet.ID]; ok {
			w.Sheets = append(w.Sheets, Sheet{Name: sheet.Name, Hidden: sheet.State != "" && sheet.State != "visible", part: part})
		}
	}
	if len(w.Sheets) == 0 {
		return errors.New("it has no worksheet")
	}
	for s := (scanner{rest: w.part(shared)}); s.next(); {
		if s.opens("si") {
			w.strings = append(w.strings, s.richText("si"))
		}
	}
	return nil
}

// A format is what a cell's style makes of its number.
type format int

const (
	asNumber format = iota
	asPercent
	asDate
	asClock
)

// literals matches what a format code prints as it stands, and its colours and locales.
var literals = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-]`) })

func (w *Workbook) format(style int) format {
	f, known := w.formats[style]
	if !known {
		f = w.lookUpFormat(style)
		w.formats[style] = f
	}
	return f
}

func (w *Workbook) lookUpFormat(style int) format {
	styles := w.file.Styles
	if styles == nil || styles.CellXfs == nil || style < 0 || style >= len(styles.CellXfs.Xf) || styles.CellXfs.Xf[style].NumFmtID == nil {
		return asNumber
	}
	id := *styles.CellXfs.Xf[style].NumFmtID
	if styles.NumFmts != nil {
		for _, custom := range styles.NumFmts.NumFmt {
			if custom != nil && custom.NumFmtID == id {
				return customFormat(custom.FormatCode)
			}
		}
	}
	switch { // the built-in formats of ECMA-376
	case id == 9, id == 10:
		return asPercent
	case id >= 18 && id <= 21, id >= 45 && id <= 47:
		return asClock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return asDate
	}
	return asNumber
}

func customFormat(code string) format {
	switch code = literals().ReplaceAllString(strings.ToLower(code), ""); {
	case strings.Contains(code, "%"):
		return asPercent
	case strings.ContainsAny(code, "dy"), strings.Contains(code, "mmm"):
		return asDate
	case strings.ContainsAny(code, "hs"):
		return asClock
	}
	return asNumber
}
