package logs

import (
	"fmt"
	"slices"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

type splitter struct {
	*Syntax
	*record
	columns []int
	sources []cellSource // of the columns that get a cell for every row
	// placesOfKey lists the columns of each key, if those are many. They get cells
	// only once a row has the key, so that a row costs nothing for those it lacks.
	placesOfKey [][]int
	fallbacks   fallbacks
	// wholeObjects gives each column from JSON the whole object, for an elementSplitter.
	wholeObjects bool
	objects      *objectBatch // nil if no column is from JSON
	podLines     bool         // all columns are, and the only envelope is the CRI's
	unseen       []int        // the places of the keys that no row has had
	// namesakes are the keys of the pairs named duration, if the column of that name
	// is the durations in prose.
	namesakes []int

	// A row has one of the required keys, or else one of these parts, if there are any.
	selective    bool
	requiredKeys []bool
	required     []*value.Span
	sought       []soughtName

	checksRows bool // finishRow has work to do
	splits     bool // some column is a word
	fromLeft   bool // and one that is read as a number is counted from the left
	line       []value.Span
	cells      []value.Span // of the columns that are words
	counts     counts
	history    []counts // since the batch of objects began
}

// cellSource is where a column's cell is once a line is parsed.
type cellSource struct {
	place int
	cell  *value.Span
}

// manyKeys is from how many on it pays to go by the keys that a line has, and not
// by those that are wanted.
const manyKeys = 24

// NewSplitter returns a splitter of the given columns.
func (s *Syntax) NewSplitter(columns []int) textscan.Splitter {
	if s.lists != nil {
		return s.newElementSplitter(columns)
	}
	return s.newSplitter(columns, false)
}

func (s *Syntax) newSplitter(columns []int, wholeObjects bool) *splitter {
	l := s.layout
	p := &splitter{Syntax: s, record: newRecord(l.format, l.envelopes[:l.depthFor(columns)], l.opts), columns: columns, wholeObjects: wholeObjects}
	for _, column := range columns {
		c := &l.Columns[column]
		if c.kind == keyColumn {
			p.want(c.key)
		}
		p.fallbacks.add(p.record, c, slices.Contains(s.measured, column))
		if c.key == anyDuration {
			p.namesakes = []int{p.want(key{"duration", '='}), p.want(key{"duration", ':'})}
		}
	}
	p.chooseRequired()
	p.chooseSoughtNames()
	if len(p.keys) >= manyKeys {
		p.placesOfKey = make([][]int, len(p.keys))
	}
	p.chooseSources()
	p.checksRows = p.namesakes != nil || p.selective || !p.fallbacks.isEmpty() || p.splits
	s.mu.Lock()
	defer s.mu.Unlock()
	s.columnsRead = columns
	return p
}

// depthFor returns how many envelopes must be peeled to find some columns. Pairs
// are found in spite of any prefix.
func (l *Layout) depthFor(columns []int) int {
	depth := len(l.envelopes)
	needsAll := l.format.anchored || slices.ContainsFunc(columns, func(column int) bool {
		kind := l.Columns[column].kind
		return kind == envelopeColumn || kind == jsonColumn || kind == fieldColumn && !l.format.wholeLine
	})
	for !needsAll && depth > 0 && !l.envelopes[depth-1].rewrites {
		depth--
	}
	return depth
}

func (p *splitter) chooseSources() {
	var paths, pathPlaces []int
	p.cells = make([]value.Span, len(p.columns))
	for place, column := range p.columns {
		c := &p.layout.Columns[column]
		if c.kind == keyColumn {
			p.unseen = append(p.unseen, place)
		}
		var cell *value.Span
		switch c.kind {
		case envelopeColumn:
			cell = &p.outer[c.index]
		case fieldColumn:
			p.wanted |= 1 << c.index
			cell = &p.slot[c.index]
		case wordColumn:
			p.splits = true
			p.fromLeft = p.fromLeft || c.index >= 0 && slices.Contains(p.numbers, column)
			cell = &p.cells[place]
		case jsonColumn:
			if p.wholeObjects {
				cell = &p.object
			} else {
				paths, pathPlaces = append(paths, c.index), append(pathPlaces, place)
			}
		case keyColumn:
			if i := p.want(c.key); p.placesOfKey != nil {
				p.placesOfKey[i] = append(p.placesOfKey[i], place)
			} else {
				cell = &p.values[i]
			}
		}
		if cell != nil {
			p.sources = append(p.sources, cellSource{place, cell})
		}
	}
	if paths != nil {
		p.objects = newObjectBatch(p.layout, paths, pathPlaces)
		p.podLines = len(paths) == len(p.columns) && slices.Equal(p.layout.envelopes, []*envelope{&cri})
	}
}

// chooseRequired settles which lines are rows, by the columns that are measured.
func (p *splitter) chooseRequired() {
	if !p.keyed && !p.open {
		return
	}
	for _, column := range p.measured {
		if c := &p.layout.Columns[column]; c.kind == keyColumn {
			p.want(c.key)
		}
	}
	p.requiredKeys = make([]bool, len(p.keys))
	for _, column := range p.measured {
		switch c := &p.layout.Columns[column]; {
		case c.kind == keyColumn:
			p.requiredKeys[p.want(c.key)] = true
		case c.kind == jsonColumn && p.layout.path() == "":
			p.required = append(p.required, &p.object)
		case p.open:
			p.required = append(p.required, &p.fits)
		default:
			return // every line has it
		}
	}
	if p.measured == nil && p.open && !p.lenient {
		p.required = append(p.required, &p.fits)
	}
	p.required = slices.Compact(p.required)
	p.selective = p.measured != nil || p.required != nil
}

// Follow sees each chunk in order, and takes what the lines above it have said.
func (p *splitter) Follow(chunk []byte) {
	if !p.Divisible() {
		p.memory, p.places = p.follow(chunk), nil
	}
}

func (p *splitter) Split(b *textscan.Rows, pos int) (next int, fault *textscan.Fault) {
	first := len(b.Starts)
	if first == 0 && p.placesOfKey != nil {
		b.Blank = len(p.keys)
	}
	p.restart(b.Text)
	for next = pos; next < b.End && fault == nil && b.Room() > 0; {
		p.history = p.history[:0]
		start := next
		if p.podLines && p.unfinished == 0 {
			next = p.objects.addPodLines(b, next)
		}
		if next == start {
			next, fault = p.addRows(b, next)
		}
		if p.objects != nil {
			next, fault = p.addObjects(b, next, fault)
		}
	}
	if next >= b.End {
		p.counts.unfinished += int64(p.unfinished)
		p.dropParts()
	}
	p.finishColumns(b)
	p.report(b, first)
	return next, fault
}

// addRows reads lines until b or the batch of objects is full.
func (p *splitter) addRows(b *textscan.Rows, pos int) (int, *textscan.Fault) {
	r, chunk := p.record, b.Text[:b.End]
	defer func() { b.Text = r.out[:r.kept] }()
	for room := b.Room(); pos < len(chunk) && room > 0; {
		next, err := r.read(chunk, pos)
		if err == nil && p.checksRows {
			err = p.finishRow()
		}
		if err != nil {
			p.saveCounts(len(b.Starts))
			if !p.countSkipped(err) {
				return next, &textscan.Fault{Offset: pos, Err: err}
			}
			pos = next
			continue
		}
		for _, source := range p.sources {
			b.Columns[source.place] = append(b.Columns[source.place], *source.cell)
		}
		b.Starts = append(b.Starts, uint32(pos))
		r.kept, pos = len(r.out), next
		room--
		if p.placesOfKey != nil {
			p.addFoundKeys(b)
			room = b.Room()
		}
		if p.objects != nil && r.object.End > 0 {
			p.objects.add(r.text, r.object, r.object == span(r.start, len(r.text)), len(b.Starts)-1, next)
			// After a malformed object the lines below it are read again, which
			// would lose a partial line from above it.
			if p.objects.room() == 0 || p.podLines || r.unfinished > 0 {
				break
			}
		}
	}
	return pos, nil
}

// finishRow does for a parsed line what only some columns need.
func (p *splitter) finishRow() error {
	for _, i := range p.namesakes {
		if cell := p.values[i].Of(p.out); len(cell) > 0 && isDigit(cell[0]) {
			p.counts.namesakes++
		}
	}
	if p.selective && !p.hasRequired() {
		return p.errUnwanted()
	}
	p.fallbacks.apply(p.record)
	if p.splits {
		return p.splitWords()
	}
	return nil
}

// saveCounts keeps the counts from before the first line that is skipped after so many rows.
func (p *splitter) saveCounts(rows int) {
	if n := len(p.history); p.objects != nil && (n == 0 || p.history[n-1].rows < int64(rows)) {
		p.counts.rows = int64(rows)
		p.history = append(p.history, p.counts)
	}
}

// addObjects finds the cells of the rows' JSON. If one is malformed, it takes back
// that row and those after it.
func (p *splitter) addObjects(b *textscan.Rows, next int, later *textscan.Fault) (int, *textscan.Fault) {
	bad, fault := p.objects.flush(b)
	p.out, p.kept = b.Text, len(b.Text)
	if bad == nil {
		return next, later
	}
	if int(bad.next) != next {
		p.dropParts()
	}
	offset := int(b.Starts[bad.row])
	b.Starts = b.Starts[:bad.row]
	if i := slices.IndexFunc(p.history, func(c counts) bool { return c.rows > int64(bad.row) }); i >= 0 {
		p.counts = p.history[i]
	}
	for i, column := range b.Columns {
		b.Columns[i] = column[:min(len(column), int(bad.row))]
	}
	within := int(bad.shift+uint32(fault.Offset+fault.Within)) - offset
	if offset+within >= b.End { // the line was rewritten
		within = 0
	}
	return int(bad.next), &textscan.Fault{Offset: offset, Within: within, Err: fault.Err}
}

func (p *splitter) addFoundKeys(b *textscan.Rows) {
	for _, i := range p.found {
		for _, place := range p.placesOfKey[i] {
			if len(b.Columns[place]) == 0 {
				b.Blank = max(0, b.Blank-1)
			}
			b.Columns[place] = append(padded(b.Columns[place], len(b.Starts)-1), p.values[i])
		}
	}
}

// finishColumns gives each column that is not blank a cell for each row.
func (p *splitter) finishColumns(b *textscan.Rows) {
	for i, column := range b.Columns {
		if len(column) > 0 {
			b.Columns[i] = padded(column, len(b.Starts))
		}
	}
}

func (p *splitter) hasRequired() bool {
	for _, i := range p.found {
		if p.requiredKeys[i] {
			return true
		}
	}
	for _, part := range p.required {
		if part.End != 0 {
			return true
		}
	}
	return false
}

// splitWords sets the cells of the columns that are words.
func (p *splitter) splitWords() error {
	l := p.layout
	words := p.words(p.line[:0], p.text, p.lineStart)
	p.line = words
	if l.width > 0 && len(words) != l.width {
		if p.fromLeft && !p.ragged {
			return fmt.Errorf("the row has %d fields where most have %d; choose columns by name, or from the end as in {Columns: -1}, or give {Ragged} to count from the left", len(words), l.width)
		}
		p.counts.uneven++
	}
	for i, column := range p.columns {
		if c := &l.Columns[column]; c.kind == wordColumn {
			at := c.index
			if at < 0 {
				at += len(words)
			}
			p.cells[i] = value.Span{}
			if at >= 0 && at < len(words) {
				p.cells[i] = words[at]
			}
		}
	}
	return nil
}

// report adds what Split has met, from a row on, to the counts of the scan.
func (p *splitter) report(b *textscan.Rows, first int) {
	p.counts.rows = int64(len(b.Starts) - first)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.total.add(p.counts)
	p.counts = counts{}
	for _, k := range p.repeated {
		p.keysRepeated[k] = true
	}
	p.unseen = slices.DeleteFunc(p.unseen, func(place int) bool {
		column := b.Columns[place]
		seen := slices.ContainsFunc(column[min(first, len(column)):], func(cell value.Span) bool { return cell.End != 0 })
		if seen {
			p.seen[p.columns[place]] = true
		}
		return seen
	})
}
