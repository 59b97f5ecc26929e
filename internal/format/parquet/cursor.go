package parquet

import (
	"github.com/parquet-go/parquet-go/format"

	"github.com/softheap/softheap/internal/kernel"
	"github.com/softheap/softheap/internal/value"
)

// BatchRows is the most rows that a cursor reads at a time.
const BatchRows = 4096

// Cursor reads chunks. It is started on one, and then says how many rows are
// Ready, Reads some of those, and gives them as Texts, Numbers or Times. These are
// valid until the next call of Ready, and the caller may change all but their
// text and a dictionary. A repeated column gives the entries of those rows: see
// Elements and Lists.
type Cursor struct {
	file   *File
	column *Column
	asText bool
	pages  pages

	chunkLeft, pageLeft int64 // entries
	step                int   // how many of this page to read at a time
	header              pageHeader
	content             *input // of the page, until the decoder is started on it
	definitions         levels
	repetitions         levels
	decoder             decoder

	// If the rows are wanted as text, so is the dictionary, and an empty cell for
	// nulls follows its entries.
	dictionary values
	entries    int // in it, or -1 if there is none

	// What was read last.
	count   int
	nulls   []uint32
	levels  []uint32
	coded   bool // it is in codes, not in values
	codes   []uint32
	values  values
	scratch values
	mixed   Numbers // storage for collect
	lists   lists
}

// NewCursors returns cursors for one goroutine.
func (f *File) NewCursors(n int) []Cursor {
	cursors, shared := make([]Cursor, n), new(codecs)
	for i := range cursors {
		c := &cursors[i]
		c.file, c.pages.codecs, c.pages.largePage.opts, c.decoder.opts = f, shared, &f.opts, &f.opts
	}
	return cursors
}

// Need is the memory that a cursor takes, in bytes.
type Need struct {
	// Least is for its dictionary and its batches.
	Least int64
	// Page is about what it takes besides, unless it is to use a temporary file.
	Page int64
}

// Plus returns what two cursors take.
func (n Need) Plus(other Need) Need { return Need{n.Least + other.Least, n.Page + other.Page} }

// Max returns what a cursor takes for two chunks in turn, as it keeps its buffers.
func (n Need) Max(other Need) Need { return Need{max(n.Least, other.Least), max(n.Page, other.Page)} }

// Need returns what it takes to read a chunk, so many rows at a time.
func (c *Cursor) Need(column int, chunk *Chunk, asText bool, batchRows int) (need Need, err error) {
	defer guard(&err)
	const (
		cursorBytes = 4 << 10
		rowBytes    = 40
		largestPage = 1200 << 10 // of most writers
		small       = 32 << 10
	)
	check(chunk.unreadable)
	need = Need{Least: cursorBytes + rowBytes*min(chunk.values, int64(batchRows))}
	if chunk.codec != format.Uncompressed {
		need.Page = min(chunk.stored, largestPage) + min(chunk.unpacked, largestPage)
	}
	if chunk.unpacked <= small || chunk.values == 0 { // not worth a read
		return need, nil
	}
	c.pages.open(c.file, chunk)
	if h := readPageHeader(&c.pages.chunk); h.kind == format.DictionaryPage {
		need.Least += c.file.Columns[column].dictionaryBytes(&h, asText)
	}
	return need, nil
}

// dictionaryBytes returns about what a dictionary takes once it is decoded.
func (c *Column) dictionaryBytes(h *pageHeader, asText bool) int64 {
	const spanOrWord = 8
	if c.physical == format.Boolean && h.values > 8*h.unpacked || c.physical != format.Boolean && h.values > h.unpacked {
		panic(damaged("a dictionary has fewer values than declared"))
	}
	return spanOrWord*h.values + c.dictionaryText(h, asText)
}

func (c *Column) dictionaryText(h *pageHeader, asText bool) int64 {
	const formatted = 24 // a usual length
	switch {
	case asText && !c.isText():
		return formatted * h.values
	case c.physical == format.ByteArray:
		return max(0, h.unpacked-4*h.values)
	case c.isBytes():
		return h.unpacked
	}
	return 0
}

// Start puts the cursor at the start of a chunk of so many rows. If asText is set,
// only Texts may be asked for. A page is held in memory if it takes no more than
// pageBytes.
func (c *Cursor) Start(column int, chunk *Chunk, rows int64, asText bool, pageBytes int64) (err error) {
	defer guard(&err)
	c.column = &c.file.Columns[column]
	c.asText = asText && !c.column.Repeated // whose entries are gathered as they are stored
	if chunk.values < rows || chunk.values > rows && !c.column.Repeated {
		panic(damaged("a column has %d values for %d rows", chunk.values, rows))
	}
	c.decoder.column, c.pages.inMemory = c.column, max(pageBytes, 4*readAhead)
	c.chunkLeft, c.pageLeft, c.entries = chunk.values, 0, -1
	c.lists.start(chunk.values, rows)
	c.pages.open(c.file, chunk)
	return nil
}

// Ready returns how many rows can be read at once, if the chunk has any left.
func (c *Cursor) Ready() (rows int, err error) {
	defer guard(&err)
	if c.column.Repeated {
		return c.lists.rows, nil
	}
	return c.ready(), nil
}

// ready returns how many entries can be read at once.
func (c *Cursor) ready() int {
	for c.pageLeft == 0 {
		c.nextPage()
	}
	return int(min(int64(c.step), c.pageLeft))
}

func (c *Cursor) nextPage() {
	c.header = readPageHeader(&c.pages.chunk)
	h, column := &c.header, c.column
	switch c.pages.load(h); h.kind {
	case format.DictionaryPage:
		c.readDictionary()
		return
	case format.DataPage:
		c.content = c.pages.unpack(h)
		c.repetitions.splitV1(c.content, column.maxRepetition, h.repeatCoding, h.values)
		c.definitions.splitV1(c.content, column.maxDefinition, h.definitionCoding, h.values)
	case format.DataPageV2:
		c.repetitions.split(&c.pages.stored, column.maxRepetition, h.repeatBytes)
		c.definitions.split(&c.pages.stored, column.maxDefinition, h.definitionBytes)
		c.content = c.pages.unpack(h)
	default:
		return
	}
	if h.values > c.chunkLeft {
		panic(damaged("a page has more values than its column"))
	}
	c.chunkLeft, c.pageLeft, c.step = c.chunkLeft-h.values, h.values, stepFor(h)
}

// stepFor returns how many values of a page to read at a time: fewer if they are
// long.
func stepFor(h *pageHeader) int {
	const batchBytes = 128 << 10
	return int(max(1, min(BatchRows, batchBytes*h.values/max(1, h.unpacked))))
}

// rowsOfLength returns how many rows a batch may have if their texts may all be so
// long. A dictionary holds a text once, but whoever joins or changes cells does not.
func rowsOfLength(length int) int {
	const expandedBytes = 1 << 20
	return max(1, min(BatchRows, expandedBytes/max(1, length)))
}

func longest(spans []value.Span) int {
	var length uint32
	for _, s := range spans {
		length = max(length, s.End-s.Start)
	}
	return int(length)
}

func (c *Cursor) readDictionary() {
	h, d := &c.header, &c.dictionary
	if c.entries >= 0 || h.encoding != format.Plain && h.encoding != oldDictionary {
		panic(damaged("a column has a second dictionary, or an encoded one"))
	}
	c.file.opts.afford("a dictionary", c.column.dictionaryBytes(h, c.asText))
	c.entries = int(h.values)
	c.decoder.start(c.pages.unpack(h), format.Plain, h.values)
	asBytes := c.asText || c.column.isBytes()
	if asBytes {
		d.text, d.spans = resize(d.text, int(c.column.dictionaryText(h, c.asText)))[:0], sized(d.spans, c.entries+1)[:0]
	} else {
		d.words = sized(d.words, c.entries)[:0]
	}
	for left, step := c.entries, stepFor(h); left > 0; left -= step {
		switch c.decoder.read(&c.values, min(left, step)); {
		case c.asText:
			c.column.appendTexts(d, &c.values, nil)
		case asBytes:
			appendStrings(d, &c.values)
		default:
			d.words = append(d.words, c.values.words...)
		}
	}
	if c.asText {
		d.spans = append(d.spans, value.Span{})
	}
}

// Read decodes so many rows, which must be ready.
func (c *Cursor) Read(rows int) (err error) {
	defer guard(&err)
	if c.column.Repeated {
		c.readLists(rows)
	} else {
		c.read(rows)
	}
	return nil
}

// read decodes n entries of the page, and leaves room among them for the nulls.
func (c *Cursor) read(n int) {
	maxLevel, v := c.column.maxDefinition, &c.values
	c.count, c.pageLeft, c.levels = n, c.pageLeft-int64(n), sized(c.levels, n)
	c.nulls = c.definitions.readNulls(c.nulls, c.levels, maxLevel)
	present := n - len(c.nulls)
	if c.content != nil && present > 0 { // a page of nulls may hold nothing at all
		c.decoder.start(c.content, c.header.encoding, c.header.values)
		c.content = nil
	}
	c.coded = isCoded(c.header.encoding) && c.entries >= 0 && c.asText
	if c.coded {
		c.readCodes(n, present)
		spreadOver(c.codes, c, uint32(c.entries))
		return
	}
	if c.column.isBytes() {
		v.spans = sized(v.spans, n)
	} else {
		v.words = sized(v.words, n)
	}
	switch {
	case present == 0:
	case isCoded(c.header.encoding):
		c.readCodes(present, present)
		v.text = c.dictionary.text
		if c.column.isBytes() {
			gather(v.spans, c.dictionary.spans, c.codes)
		} else {
			gather(v.words, c.dictionary.words, c.codes)
		}
	default:
		c.decoder.read(v, present)
	}
	if c.column.isBytes() {
		v.spans = v.spans[:n]
		spreadOver(v.spans, c, value.Span{})
	} else {
		v.words = v.words[:n]
		spreadOver(v.words, c, 0)
	}
}

// spreadOver makes way in all for the nulls that c has read, and fills them in.
func spreadOver[T any](all []T, c *Cursor, null T) {
	if isSparse(c.nulls, len(all)) {
		spreadRuns(all, c.nulls)
	} else {
		spread(all, c.levels, c.column.maxDefinition, len(all)-len(c.nulls))
	}
	for _, row := range c.nulls {
		all[row] = null
	}
}

// readCodes makes c.codes n long, and reads the first ones.
func (c *Cursor) readCodes(n, present int) {
	c.codes = sized(c.codes, n)
	if present == 0 {
		return
	}
	codes := &c.decoder.codes
	codes.read(c.codes[:present])
	if _, greatest := kernel.MinMax(c.codes[:present]); int64(greatest) >= int64(c.entries) {
		panic(damaged("a code is not in its dictionary"))
	}
}

func gather[T any](dst, dictionary []T, codes []uint32) {
	dst = dst[:len(codes)]
	for i, code := range codes {
		dst[i] = dictionary[code]
	}
}
