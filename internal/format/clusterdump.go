package format

import (
	"bytes"
	"regexp"

	"github.com/softheap/softheap/internal/format/logs"
	"github.com/softheap/softheap/internal/format/textscan"
)

// kubectl cluster-info dump prints lists of nodes, events and pods as JSON documents, and
// then the log of each container under a banner.

var nodeList = regexp.MustCompile(`^\{\s*"kind": "NodeList",`)

const containerBanner = "==== START logs for container "

// isClusterDump reports whether the text is one, unless an option is meant for its JSON.
func (f *File) isClusterDump() bool {
	if f.opts.Records != "" || f.opts.SkipInvalid || !nodeList.Match(f.head[:min(len(f.head), 64)]) {
		return false
	}
	hasBanner := func([]byte) bool { return true }
	return bytes.Contains(f.head, []byte(containerBanner)) || f.laterLines(containerBanner, hasBanner) != nil
}

// detectClusterDump reads the containers' logs, which are of many formats, as free text.
func (f *File) detectClusterDump() (Layout, error) {
	first := f.lineOf(0)
	for !bytes.HasPrefix(f.head, []byte(containerBanner)) && len(f.head) > 0 {
		before, _, _ := bytes.Cut(f.head, []byte(containerBanner))
		if err := f.SkipLines(max(1, textscan.CountLines(before))); err != nil {
			return Layout{}, err
		}
	}
	f.notef(first, "skipped the JSON of the cluster, up to its logs at line %d", f.lineOf(0))
	sample, err := f.sampleLines()
	if err != nil {
		return Layout{}, err
	}
	opts := f.logOptions()
	opts.Pairs = true
	return Layout{Log: logs.Detect(sample, opts), sample: sample}, nil
}
