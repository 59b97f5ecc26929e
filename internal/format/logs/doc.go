// Package logs reads the lines that servers and tools write.
//
// A line is a payload inside any number of envelopes, such as a container
// runtime's prefix, a time stamp or a level. The payload is in a format that is
// known by name, or one that the user describes, or it is free text with pairs,
// durations or a JSON object.
//
// Detect, or that of a Description, makes a Layout from a sample. Its Syntax
// then scans without guessing. A column is found in a line in one of three ways:
//
//   - a field has a place that the format or an envelope fixes, as a status does;
//   - a key is named in the line, or in a heading above it, and may be absent;
//   - a word is counted from either end of the line, envelopes included.
package logs

// Where things are:
//
//	detection   detect.go chooses the envelopes and the format. sample.go reads the first
//	            lines in them, and columns.go makes a Layout of what those show.
//	            latekeys.go adds the keys that only a question names.
//	a scan      syntax.go holds its counts, and boundary.go cuts the text between rows.
//	            splitter.go has a record read each line, and collects the cells.
//	envelopes   envelope.go peels them. containers.go, loggers.go and headers.go list them.
//	formats     catalog_*.go holds the records that known.go compiles, most into templates.
//	            A few have parsers of their own, such as access.go.
//	free text   text.go, with pairs.go, prose.go and json.go for the three ways to a value.
//
// A cell is a span of record.out, which is the chunk and, after it, whatever had to be
// rewritten. So most lines are read without a byte being copied.
