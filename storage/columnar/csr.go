package columnar

import (
	"errors"
	"io"
	"slices"
	"sort"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/uniq-db/uniq/storage/columnar/arrowfile"
)

// CSR holds the edge lists of a group's rows. Row r's is Nbrs[Offsets[r]:Offsets[r+1]], sorted by
// neighbour and then by edge. Offsets ends at the last row that has a list.
type CSR struct {
	Offsets, Nbrs []uint32
	// Edges runs beside Nbrs. If it is nil, the edge at a position is FirstEdge plus that position.
	Edges     []uint32
	FirstEdge uint32
}

// NoEdges is the CSR of a group without edges.
var NoEdges = &CSR{}

// Rows returns the number of rows that Offsets covers.
func (c *CSR) Rows() int { return max(len(c.Offsets)-1, 0) }

// Span returns the positions of a row's list.
func (c *CSR) Span(row uint32) (from, to uint32) {
	if int(row) >= c.Rows() {
		return uint32(len(c.Nbrs)), uint32(len(c.Nbrs))
	}
	return c.Offsets[row], c.Offsets[row+1]
}

// Edge returns the edge at a position.
func (c *CSR) Edge(at uint32) uint32 {
	if c.Edges == nil {
		return c.FirstEdge + at
	}
	return c.Edges[at]
}

// Size returns the bytes of the arrays.
func (c *CSR) Size() int64 { return 4 * int64(len(c.Offsets)+len(c.Nbrs)+len(c.Edges)) }

// Link adds an edge to a list or, if Removed, takes it out.
type Link struct {
	Nbr, Edge uint32
	Row       uint16
	Removed   bool
}

// SortLinks orders the links of one row as a list is ordered, an edge's removal after its addition.
func SortLinks(links []Link) {
	// Most rows have a few, for which sort.Slice would allocate.
	const few = 24
	if len(links) > few {
		sort.Slice(links, func(i, j int) bool { return links[i].before(links[j]) })
		return
	}
	for i := range links {
		for j := i; j > 0 && links[j].before(links[j-1]); j-- {
			links[j], links[j-1] = links[j-1], links[j]
		}
	}
}

func (l Link) before(o Link) bool {
	own, other := uint64(l.Nbr)<<32|uint64(l.Edge), uint64(o.Nbr)<<32|uint64(o.Edge)
	return own < other || own == other && !l.Removed && o.Removed
}

// Lists is memory in which edge lists are put together.
type Lists struct {
	Nbrs, Edges []uint32
}

// AppendEdges adds the edges at some positions of c, and not their neighbours.
func (l *Lists) AppendEdges(c *CSR, from, to uint32) {
	if c.Edges != nil {
		l.Edges = append(l.Edges, c.Edges[from:to]...)
		return
	}
	start := len(l.Edges)
	l.Edges = slices.Grow(l.Edges, int(to-from))[:start+int(to-from)]
	for i := range l.Edges[start:] {
		l.Edges[start+i] = c.FirstEdge + from + uint32(i)
	}
}

func (l *Lists) appendSpan(c *CSR, from, to uint32) {
	l.Nbrs = append(l.Nbrs, c.Nbrs[from:to]...)
	l.AppendEdges(c, from, to)
}

// AppendRow adds a row's list as sorted links change it. An added edge is newer than those in c.
func (l *Lists) AppendRow(c *CSR, row uint32, links []Link) {
	from, to := c.Span(row)
	start := len(l.Edges)
	for _, link := range links {
		skipped, _ := slices.BinarySearch(c.Nbrs[from:to], link.Nbr)
		at := from + uint32(skipped)
		for at < to && c.Nbrs[at] == link.Nbr && c.Edge(at) <= link.Edge {
			at++
		}
		l.appendSpan(c, from, at)
		from = at
		if last := len(l.Edges) - 1; !link.Removed {
			l.Nbrs, l.Edges = append(l.Nbrs, link.Nbr), append(l.Edges, link.Edge)
		} else if last >= start && l.Edges[last] == link.Edge {
			l.Nbrs, l.Edges = l.Nbrs[:last], l.Edges[:last]
		}
	}
	l.appendSpan(c, from, to)
}

// Merge returns a copy of c changed by links, which are sorted by row and then by SortLinks.
func (c *CSR) Merge(links []Link) *CSR {
	rows, size := c.Rows(), len(c.Nbrs)+len(links)
	if len(links) != 0 {
		rows = max(rows, int(links[len(links)-1].Row)+1)
	}
	offsets := make([]uint32, 1, rows+1)
	lists := Lists{make([]uint32, 0, size), make([]uint32, 0, size)}
	copyUpTo := func(end int) {
		from, _ := c.Span(uint32(len(offsets) - 1))
		to := from
		for row := len(offsets) - 1; row < end; row++ {
			_, to = c.Span(uint32(row))
			offsets = append(offsets, uint32(len(lists.Nbrs))+to-from)
		}
		lists.appendSpan(c, from, to)
	}
	for len(links) != 0 {
		row, n := links[0].Row, 1
		for n < len(links) && links[n].Row == row {
			n++
		}
		copyUpTo(int(row))
		lists.AppendRow(c, uint32(row), links[:n])
		offsets, links = append(offsets, uint32(len(lists.Nbrs))), links[n:]
	}
	copyUpTo(rows)
	return NewCSR(offsets, lists.Nbrs, lists.Edges)
}

// NewCSR keeps the slices, less the rows after the last list and the edges if they are consecutive.
func NewCSR(offsets, nbrs, edges []uint32) *CSR {
	if len(nbrs) == 0 {
		return NoEdges
	}
	c := &CSR{Offsets: TrimOffsets(offsets), Nbrs: nbrs}
	for at, edge := range edges {
		if edge != edges[0]+uint32(at) {
			c.Edges = edges
			return c
		}
	}
	c.FirstEdge = edges[0]
	return c
}

// TrimOffsets returns offsets up to the last row that has a list.
func TrimOffsets(offsets []uint32) []uint32 {
	end, _ := slices.BinarySearch(offsets, offsets[len(offsets)-1])
	return offsets[:end+1]
}

// The fields of a stored CSR. Each is a list, and the record has one row.
const (
	fieldOffsets    = "offsets"
	fieldNeighbours = "neighbours"
	fieldEdges      = "edges"
	fieldFirstEdge  = "first_edge"
)

// Write writes the CSR, which must have edges, as an Arrow IPC file. If most rows have no list,
// it names those that have.
func (c *CSR) Write(w io.Writer) error {
	rows, offsets := c.sparseRows()
	u32 := arrow.PrimitiveTypes.Uint32
	edges := listColumn(fieldEdges, u32, c.Edges)
	if c.Edges == nil {
		edges = listColumn(fieldFirstEdge, u32, []uint32{c.FirstEdge})
	}
	columns := []arrowfile.Column{listColumn(fieldOffsets, u32, offsets), listColumn(fieldNeighbours, u32, c.Nbrs), edges}
	if rows != nil {
		columns = append(columns, listColumn(fieldRow, arrow.PrimitiveTypes.Uint16, rows))
	}
	return arrowfile.Write(w, columns...)
}

// sparseRows returns the rows that have lists and their offsets, or nil and all offsets if those are not few.
func (c *CSR) sparseRows() (rows []uint16, offsets []uint32) {
	n := 0
	for row, end := range c.Offsets[1:] {
		if end != c.Offsets[row] {
			n++
		}
	}
	if n*sparseRatio > c.Rows() {
		return nil, c.Offsets
	}
	offsets = make([]uint32, 1, n+1)
	for row, end := range c.Offsets[1:] {
		if end != c.Offsets[row] {
			rows, offsets = append(rows, uint16(row)), append(offsets, end)
		}
	}
	return rows, offsets
}

// listColumn makes a column of one row, which is a list.
func listColumn[E uint16 | uint32](name string, typ arrow.DataType, elements []E) arrowfile.Column {
	list := listArray(arrow.LargeListOfNonNullable(typ), []int64{0, int64(len(elements))}, fixedArray(typ, elements))
	return arrowfile.Column{Name: name, Data: list}
}

// ReadCSR returns the CSR in data, which it goes on using.
func ReadCSR(data []byte) (*CSR, error) {
	return readRecord(data, func(record arrow.RecordBatch) (*CSR, error) {
		list := func(i int) arrow.Array { return record.Column(i).(*array.LargeList).ListValues() }
		numbers := func(i int) []uint32 { return list(i).(*array.Uint32).Values() }
		c := &CSR{Offsets: numbers(0), Nbrs: numbers(1), Edges: numbers(2)}
		if record.ColumnName(2) == fieldFirstEdge {
			c.Edges, c.FirstEdge = nil, c.Edges[0]
		}
		if record.NumCols() > 3 {
			rows := list(3).(*array.Uint16).Values()
			offsets := make([]uint32, 1, int(rows[len(rows)-1])+2)
			for i, row := range rows {
				for len(offsets) <= int(row) {
					offsets = append(offsets, c.Offsets[i])
				}
				offsets = append(offsets, c.Offsets[i+1])
			}
			c.Offsets = offsets
		}
		if int(c.Offsets[c.Rows()]) != len(c.Nbrs) || c.Edges != nil && len(c.Edges) != len(c.Nbrs) {
			return nil, errors.New("the lengths of edge lists disagree")
		}
		return c, nil
	})
}
