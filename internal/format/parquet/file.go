// Package parquet reads the columns of a Parquet file, some thousand rows at a
// time, in memory that depends neither on the footer's length nor on the pages'.
//
// A File keeps the schema, and walks the footer again for its Groups. A Cursor
// reads one Chunk of a group: it decompresses a page (page.go, codec.go),
// decodes its levels and values (levels.go, values.go), and gives them their
// meaning as numbers, times or text (numbers.go, text.go).
package parquet

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/softheap/softheap/internal/source"
)

// Options are the settings of Open.
type Options struct {
	// Memory bounds the schema, and what one cursor cannot do without.
	Memory source.Limit
	// TempFile makes the file in which a cursor unpacks pages that are too large
	// for memory. Its maker closes it.
	TempFile func() (*os.File, error)
}

// MaxMemory stands in where the options set no limit.
const MaxMemory = 1 << 30

// File is an open Parquet file. Several goroutines may read it at once.
type File struct {
	Columns []Column

	opts    Options
	content *io.SectionReader
	footer  int64   // where it starts
	groups  int64   // where their list starts
	kept    []Group // see KeepGroups
}

// Open reads the schema of a file.
func Open(content *io.SectionReader, opts Options) (_ *File, err error) {
	defer guard(&err)
	var end [8]byte // the length of the footer, and the magic
	if _, err := content.ReadAt(end[:], max(0, content.Size()-8)); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch string(end[4:]) {
	case "PAR1":
	case "PARE":
		return nil, errors.New("is encrypted Parquet, which cannot be read")
	default:
		return nil, errors.New("does not end as Parquet does: it may be cut off")
	}
	f := &File{opts: opts, content: content, footer: content.Size() - 8 - int64(binary.LittleEndian.Uint32(end[:]))}
	if f.footer < 0 {
		panic(damaged("the footer is longer than the file"))
	}
	f.readFooter()
	return f, nil
}

func (f *File) readFooter() {
	var in input
	in.open(f.content, f.footer, f.content.Size()-8)
	var arrow, pandas string
	var stated, listed int64 // rows
	for field := range in.fields() {
		switch field {
		case footerSchema:
			f.readSchema(&in)
		case footerGroups:
			f.groups = in.offset()
			listed = countRows(&in)
		case footerRows:
			stated = in.varint()
		case footerPairs:
			for range in.structs() {
				switch key, value := f.readPair(&in); key {
				case arrowKey:
					arrow = value
				case pandasKey:
					pandas = value
				}
			}
		default:
			in.skipField(field)
		}
	}
	if f.groups == 0 {
		panic(damaged("the footer lists no row groups"))
	}
	if stated != listed && stated != 0 { // early versions of parquet-rs wrote 0
		panic(damaged("the footer counts %d rows, but its row groups have %d", stated, listed))
	}
	f.applyPandas(pandas)
	f.applyArrow(arrow)
}

// countRows reads the list of row groups.
func countRows(in *input) (rows int64) {
	for range in.structs() {
		for field := range in.fields() {
			if field == groupRows {
				rows += in.varint()
			} else {
				in.skipField(field)
			}
		}
	}
	return rows
}

// The fields of parquet.thrift that are read from the footer.
var (
	footerSchema = field{2, thriftList}
	footerRows   = field{3, thriftInt64}
	footerGroups = field{4, thriftList}
	footerPairs  = field{5, thriftList}

	pairKey   = field{1, thriftBinary}
	pairValue = field{2, thriftBinary}

	groupChunks = field{1, thriftList}
	groupRows   = field{3, thriftInt64}

	chunkPath       = field{1, thriftBinary}
	chunkMetadata   = field{3, thriftStruct}
	chunkEncryption = field{8, thriftStruct}

	metadataCodec      = field{4, thriftInt32}
	metadataValues     = field{5, thriftInt64}
	metadataUnpacked   = field{6, thriftInt64}
	metadataStored     = field{7, thriftInt64}
	metadataData       = field{9, thriftInt64}
	metadataDictionary = field{11, thriftInt64}
)

// readPair reads a key, and its value if that says something of the columns.
func (f *File) readPair(in *input) (key, value string) {
	for field := range in.fields() {
		switch {
		case field == pairKey:
			key = in.text(int64(len(arrowKey)))
		case field == pairValue && (key == arrowKey || key == pandasKey):
			const growth = 3 // as it is read, copied and decoded
			n := int64(in.uvarint())
			in.require(n)
			f.opts.afford("its metadata "+key, growth*n)
			value = string(in.take(int(n)))
		default:
			in.skipField(field)
		}
	}
	return key, value
}

// afford fails if something takes more memory than there is.
func (o *Options) afford(what string, need int64) {
	if need > o.Memory.Or(MaxMemory) {
		check(o.Memory.Exceeded(fmt.Sprintf("%s takes %d MiB of memory", what, source.Mebibytes(need)), need, "write the file in smaller parts"))
	}
}

// Group is a row group.
type Group struct {
	Rows   int64
	Chunks []Chunk // one for each column
}

// Offset returns where in the file the group starts.
func (g *Group) Offset() int64 {
	return slices.MinFunc(g.Chunks, func(a, b Chunk) int { return cmp.Compare(a.start, b.start) }).start
}

// Chunk is the place of one column of one row group.
type Chunk struct {
	start            int64
	stored, unpacked int64 // its length
	values           int64 // nulls included
	codec            format.CompressionCodec
	unreadable       error
}

// Groups walks the row groups of a file.
type Groups struct {
	file *File
	in   input
	left int64
	kept []Group // that are yet to come, if the file has kept them
}

// KeepGroups spares later walks the footer, unless the groups are too many to hold.
func (f *File) KeepGroups() {
	const mostChunks = 1 << 16
	if f.kept != nil {
		return
	}
	var all []Group
	for groups := f.Groups(); len(all)*len(f.Columns) <= mostChunks; {
		var group Group
		switch err := groups.Next(&group); {
		case errors.Is(err, io.EOF):
			f.kept = all
			return
		case err != nil: // which comes again with the next walk
			return
		}
		all = append(all, group)
	}
}

// Groups returns a walk from the first row group.
func (f *File) Groups() *Groups {
	if f.kept != nil {
		return &Groups{kept: f.kept}
	}
	g := &Groups{file: f, left: -1}
	g.in.open(f.content, f.groups, f.content.Size()-8)
	return g
}

// Next reads a row group into group, or returns io.EOF.
func (g *Groups) Next(group *Group) (err error) {
	defer guard(&err)
	if len(g.kept) > 0 {
		*group = Group{Rows: g.kept[0].Rows, Chunks: append(group.Chunks[:0], g.kept[0].Chunks...)}
		g.kept = g.kept[1:]
		return nil
	}
	if g.left < 0 {
		g.left = g.in.structs()
	}
	if g.left == 0 {
		return io.EOF
	}
	g.left--
	*group = Group{Rows: -1, Chunks: group.Chunks[:0]}
	for field := range g.in.fields() {
		switch field {
		case groupChunks:
			for range min(g.in.structs(), int64(len(g.file.Columns)+1)) {
				group.Chunks = append(group.Chunks, readChunk(&g.in))
			}
		case groupRows:
			group.Rows = g.in.varint()
		default:
			g.in.skipField(field)
		}
	}
	if group.Rows < 0 || len(group.Chunks) != len(g.file.Columns) {
		panic(damaged("a row group does not match the schema"))
	}
	return nil
}

var (
	errElsewhere = errors.New("is stored in another file: this one only lists the parts of a data set, so name their folder")
	errEncrypted = errors.New("is encrypted, and cannot be read")
)

func readChunk(in *input) (c Chunk) {
	for field := range in.fields() {
		switch field {
		case chunkMetadata:
			c.readMetadata(in)
		case chunkPath:
			if n := int64(in.uvarint()); n != 0 {
				in.skip(n)
				c.unreadable = errElsewhere
			}
		case chunkEncryption:
			in.skipField(field)
			c.unreadable = errEncrypted
		default:
			in.skipField(field)
		}
	}
	return c
}

func (c *Chunk) readMetadata(in *input) {
	var dictionary int64
	for field := range in.fields() {
		switch field {
		case metadataCodec:
			c.codec = format.CompressionCodec(in.varint())
		case metadataValues:
			c.values = in.varint()
		case metadataUnpacked:
			c.unpacked = in.varint()
		case metadataStored:
			c.stored = in.varint()
		case metadataData:
			c.start = in.varint()
		case metadataDictionary:
			dictionary = in.varint()
		default:
			in.skipField(field)
		}
	}
	if dictionary > 0 && (dictionary < c.start || c.start == 0) { // some writers give 0 for none
		c.start = dictionary
	}
}
