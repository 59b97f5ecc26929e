package jsonrows

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// harEntries is where an HTTP Archive has its requests.
const harEntries = "log.entries"

// otlpRecords leads from the one member of an OTLP export to its rows.
var otlpRecords = map[string]string{
	"resourceSpans":  "resourceSpans.scopeSpans.spans",
	"resource_spans": "resource_spans.scope_spans.spans", // as protobuf names them
	"resource_logs":  "resource_logs.scope_logs.log_records",
	"resourceLogs":   "resourceLogs.scopeLogs.logRecords",
}

// KnownRecords returns the path of the rows if head starts an export of OTLP, which
// may be one document or many, and else "".
func KnownRecords(head []byte) string {
	start := skipSpace(head, 0)
	if start == len(head) || head[start] != '{' {
		return ""
	}
	for key := range rawMembers(head, start) {
		return otlpRecords[string(key)]
	}
	return ""
}

// outline is what a document has shown of its lists: the arrays that only
// objects lead to, and the objects that stand for arrays.
type outline struct {
	likely   []string // names to prefer
	paths    []string // of the first few
	ofValues []string // of those that start with a single value
	best     list
}

type list struct {
	path   string
	size   int64
	likely bool
}

func (o *outline) isLikely(path string) bool {
	return path == harEntries || slices.Contains(o.likely, path) || slices.Contains(o.likely, path[strings.LastIndexByte(path, '.')+1:])
}

// add enters a container that ends at an offset, if it is a list. The best one
// has a likely name, or else is the longest of those that do not start with text.
func (o *outline) add(c *container, end int64) {
	if !c.outlined || c.path == "" || c.closer == '}' && !c.isNumbered() {
		return
	}
	const most = 20
	l := list{path: strings.TrimSuffix(c.path, "."), size: end - c.start}
	if len(o.paths) < most && !slices.Contains(o.paths, l.path) {
		o.paths = append(o.paths, l.path)
	}
	if shapeOf(c.first) == scalars && len(o.ofValues) < maxColumns {
		o.ofValues = append(o.ofValues, l.path)
	}
	l.likely = o.isLikely(l.path)
	if (l.likely || c.first != 0 && c.first != '"') && (l.likely && !o.best.likely || l.likely == o.best.likely && l.size > o.best.size) {
		o.best = l
	}
}

func (o *outline) errNoArray(records string) error {
	if o.paths == nil {
		return errors.New("has no array within an object for {Records} to name")
	}
	return fmt.Errorf("has no array %q for {Records}, but has %.100q", records, o.paths)
}
