package format

import "slices"

// Format is a kind of input that Options.Format can ask for.
type Format struct {
	Name string
	Help string // a phrase, for help and completion

	// detect returns the layout of a file that is said to be of the format.
	detect func(*File) (Layout, error)
}

// The names of the formats, other than those of logs.
const (
	DetectFormat = ""
	Text         = "text"
	JSON         = "json"
	Parquet      = "parquet"
	Pairs        = "logfmt"
)

// Formats returns all the formats that can be asked for.
func Formats() []Format {
	general := []Format{
		{Text, "a delimited or aligned table", (*File).detectLines},
		{JSON, "JSON lines, or a JSON document that holds the rows", (*File).detectJSON},
		{Parquet, "Apache Parquet", (*File).detectParquet},
		{Pairs, "any lines, read for their key=value pairs", (*File).detectLines},
	}
	return append(general, logFormats()...)
}

func formatNamed(name string) (Format, bool) {
	if name == DetectFormat { // as for each of thousands of files
		return Format{}, false
	}
	formats := Formats()
	i := slices.IndexFunc(formats, func(f Format) bool { return f.Name == name })
	if i < 0 {
		return Format{}, false
	}
	return formats[i], true
}
