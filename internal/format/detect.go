package format

import (
	"bytes"
	"errors"
	"regexp"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/format/jsonrows"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/table"
)

// detect decides how the file is read.
func (f *File) detect() (Layout, error) {
	if f.isParquet() {
		return f.detectParquet()
	}
	if _, err := f.Head(); err != nil {
		return Layout{}, err
	}
	if f.opts.Encoding == nil && !utf8.Valid(f.head[:bytes.LastIndexByte(f.head, '\n')+1]) {
		f.notef(0, "is not all UTF-8, and was read as Windows-1252 where it is not; {Encoding} names another code page")
	}
	if layout, fits := f.detectByModel(); fits {
		f.fitsModel = true
		return layout, nil
	}
	return f.detectText()
}

func (f *File) detectText() (Layout, error) {
	format, told := formatNamed(f.opts.Format)
	switch {
	case told:
		return format.detect(f)
	case f.opts.Log != nil:
	case f.isClusterDump():
		return f.detectClusterDump()
	case jsonrows.Matches(f.head):
		if layout := f.detectLogOfJSON(); layout.Log != nil {
			return layout, nil
		}
		return f.detectJSON()
	case markup.Match(f.head[:min(len(f.head), 1024)]):
		return Layout{}, f.wrap(errXML)
	}
	return f.detectLines()
}

var (
	markup = regexp.MustCompile(`^\s*(?:<\?xml\s|(?i:<!DOCTYPE\s)|<[A-Za-z][\w:.-]*(?:\s+[\w:.-]+="[^"]*")*\s*/?>\s*<[A-Za-z/!])`)
	errXML = errors.New("is XML or HTML, which is not read as a table: export it as CSV, or if each record is one line, give {Format: logfmt} to read its attributes as columns")
)

// detectLines reads the text as a log or as a table. Formats that are known by name
// come first, and the layout of any other is guessed.
func (f *File) detectLines() (Layout, error) {
	sample, err := f.sampleLines()
	if err != nil {
		return Layout{}, err
	}
	log := f.detectLog(sample)
	if log != nil && log.Declared {
		return Layout{Log: log, sample: sample}, nil
	}
	opts := f.opts.Delimited
	opts.Decimal, opts.NA, opts.MaxFields, opts.Whole = f.opts.Decimal, f.opts.NA, f.opts.maxColumns(), f.whole
	layout, err := delimited.Detect(sample, opts)
	switch r := (rivals{layout, log, sample}); {
	case errors.Is(err, delimited.ErrWide):
		log = nil
	case log == nil:
		log = f.sparseLog(sample, layout)
	case err != nil:
	case r.prefersTable():
		log = nil
	case r.isClose():
		f.notef(0, "was read as %s, though it is as much like a table; {Format: text} reads it as one", log.Format)
	}
	if log != nil {
		return Layout{Log: log, sample: sample}, nil
	}
	if errors.Is(err, delimited.ErrEmpty) && !f.whole { // the head is all comments or blanks
		f.skipped, f.head = f.lineOf(len(sample))-1, f.head[:copy(f.head, f.head[len(sample):])]
		if err := f.extendHead(max(len(f.head)+1, textscan.ChunkSize)); err != nil {
			return Layout{}, f.wrap(err)
		}
		return f.detectLines()
	}
	if err != nil {
		return Layout{}, f.explainDetection(err)
	}
	return Layout{Delimited: layout, sample: sample}, nil
}

// explainDetection places an error from detecting a delimited table.
func (f *File) explainDetection(err error) error {
	ambiguity, ambiguous := errors.AsType[*delimited.AmbiguityError](err)
	switch {
	case ambiguous:
		return &table.Error{File: f.name, Line: f.lineOf(ambiguity.Offset), Text: ambiguity.Line, Err: err}
	case errors.Is(err, delimited.ErrWide):
		return f.wrap(f.errWide())
	case errors.Is(err, delimited.ErrEmpty):
		return f.wrap(table.ErrEmpty)
	}
	return f.wrap(err)
}
