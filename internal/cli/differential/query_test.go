package differential

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A query is a question: its flags for the command, and its meaning for the evaluator.
type query struct {
	rowFlags    []string // choose rows, columns and groups, so they go with the rows to --save
	reportFlags []string

	zone         *time.Location
	where        []term
	time         term
	since, until timeBound
	at           timeBound // divides the rows, for compare
	every        string
	weighted     bool
	skipInvalid  bool
	columns      []term
	keys         []term
	scale        float64 // turns a value into the unit of the report, if it is a duration

	method      string
	percentiles []string
	stats       []statistic
	total       bool
	minCount    int64
	sortBy      string // a statistic, with a minus for the smallest first
	limit       int
	eps         float64
	tail        bool
}

// A timeBound gives a time, from that of the first row of a file.
type timeBound func(first time.Time) time.Time

// A statistic is one of --stats.
type statistic struct {
	name  string
	limit value // of under and apdex
	test  term  // of share
}

// A queryKind says how a query is put to the command, which limits what it may ask.
type queryKind int

const (
	exactQuery      queryKind = iota
	manyGroupsQuery           // exact, of all rows, by path
	approximateQuery
	mergedQuery // each file is saved, and the summaries are read together
	comparedQuery
	dividedQuery // compares the rows of one file before a time with those from it on
	topQuery
	longQuery // exact, of all rows, which are too many for the memory
)

func (k queryKind) compares() bool { return k == comparedQuery || k == dividedQuery }

type queryMaker struct {
	*termMaker
	*query
	kind queryKind
}

func newQuery(d dice, kind queryKind, rows []row) *query {
	zone := must(time.LoadLocation(oneOf(d, "UTC", "UTC", "Europe/Berlin", "Asia/Kolkata", "America/St_Johns")))
	m := queryMaker{newTermMaker(d, zone, rows), &query{zone: zone, method: "linear"}, kind}
	m.rowFlag("--timezone", zone.String())
	m.rowFlag("--unit", "wait=us")
	if kind == manyGroupsQuery || kind == longQuery {
		m.query.time = m.timeColumn(colAt)
	} else {
		m.chooseRows()
	}
	if kind == topQuery {
		m.columns = []term{m.someColumn()}
		m.rowFlag("-c", m.columns[0].text)
		return m.query
	}
	m.chooseColumns()
	m.chooseGroups()
	m.chooseStatistics()
	m.chooseReport()
	return m.query
}

func (m queryMaker) rowFlag(name, argument string) { m.rowFlags = append(m.rowFlags, name, argument) }

func (m queryMaker) reportFlag(words ...string) { m.reportFlags = append(m.reportFlags, words...) }

// let names a term with --let, and returns the name as a term.
func (m queryMaker) let(t term) term {
	name := fmt.Sprint("x", len(m.rowFlags))
	m.rowFlag("--let", name+"="+t.text)
	return term{name, bindsAtom, t.in}
}

func (m queryMaker) chooseRows() {
	for range m.IntN(3) {
		m.numbers = append(m.numbers, m.let(m.number(1+m.IntN(3))))
	}
	for range oneOf(m.dice, 0, 0, 1, 1, 1, 2) {
		m.where = append(m.where, m.test(m.IntN(4)))
		m.rowFlag("--where", m.where[len(m.where)-1].text)
	}
	column := oneOf(m.dice, colAt, colAt, colDay)
	m.query.time = m.timeColumn(column)
	if m.oneIn(6) {
		m.since = m.timeBound("--since", column)
	} else if m.oneIn(6) {
		m.until = m.timeBound("--until", column)
	}
	if m.kind == dividedQuery {
		m.at = m.timeBound("--at", column)
	}
	if !m.kind.compares() && m.kind != topQuery && m.oneIn(4) {
		m.every = oneOf(m.dice, "10m", "1h", "1d", "1w", "1mo", "1y")
		m.rowFlag("--every", m.every)
	}
	if m.since != nil || m.until != nil || m.at != nil || m.every != "" {
		m.rowFlag("--time", columnNames[column])
	}
}

func (m queryMaker) timeBound(flag string, column int) timeBound {
	if m.oneIn(3) {
		offset := oneOf(m.dice, "+30s", "+1h", "+24h")
		m.rowFlag(flag, offset)
		return func(first time.Time) time.Time { return first.Add(must(time.ParseDuration(offset))) }
	}
	cell := m.someCell(column)
	m.rowFlag(flag, cell)
	return func(time.Time) time.Time { return parseTime(cell, m.query.zone).time }
}

func (m queryMaker) someColumn() term {
	if m.oneIn(3) {
		return m.let(m.number(1 + m.IntN(3)))
	}
	return m.number(0)
}

func (m queryMaker) chooseColumns() {
	switch m.IntN(8) {
	case 0:
		unit := oneOf(m.dice, "ns", "us", "ms", "s")
		m.scale = float64(time.Microsecond) / float64(must(time.ParseDuration("1"+unit)))
		m.columns = []term{m.duration(0), m.let(m.duration(1))}
		m.reportFlag("--output-unit", unit)
	case 1:
		m.columns = []term{columnTerm(colDirty, parseNumber)}
		m.skipInvalid = true
		m.rowFlags = append(m.rowFlags, "--skip-invalid")
	default:
		for range 1 + m.IntN(3) {
			m.columns = appendNew(m.columns, m.someColumn())
		}
	}
	m.rowFlag("-c", namesOf(m.columns))
	if m.oneIn(4) || m.kind == manyGroupsQuery && m.oneIn(2) {
		m.weighted = true
		m.rowFlag("--weight", "w")
	}
}

func (m queryMaker) chooseGroups() {
	keys := oneOf(m.dice, 0, 1, 1, 1, 2)
	if m.kind == manyGroupsQuery {
		keys = 0
		m.keys = []term{columnTerm(colPath, textOf)}
	}
	for range keys {
		var key term
		switch m.IntN(8) {
		case 0:
			key = m.let(m.text(1 + m.IntN(2)))
		case 1:
			key = m.let(m.test(1))
		case 2:
			key = m.let(oneOf(m.dice, m.hour(), calculate(columnTerm(colI64, parseNumber), "%", constant("11", integerOf(11)))))
		case 3:
			key = columnTerm(oneOf(m.dice, colI32, colI64, colU64), textOf)
		default:
			key = m.text(0)
		}
		if !slices.ContainsFunc(m.columns, func(t term) bool { return t.text == key.text }) {
			m.keys = appendNew(m.keys, key)
		}
	}
	if len(m.keys) > 0 {
		m.rowFlag("--by", namesOf(m.keys))
	}
}

func (m queryMaker) chooseStatistics() {
	if m.oneIn(2) {
		m.method = oneOf(m.dice, slices.Sorted(maps.Keys(rankByMethod))...)
	}
	for _, p := range []string{"0", "0.1", "7", "25", "50", "90", "99.9", "100"} {
		if p == "50" || m.oneIn(3) {
			m.percentiles = append(m.percentiles, p)
		}
	}
	m.reportFlag("--method", m.method, "-p", strings.Join(m.percentiles, ","))

	limitText := oneOf(m.dice, "3", "100", "2.5", "250.1", m.someCell(colF32), m.someCell(colW))
	limit := constant(limitText, parseNumber(limitText))
	if m.scale != 0 {
		limit = m.durationConstant()
	}
	choices := []statistic{{name: "under(" + limit.text + ")", limit: limit.in(nil)}}
	if limit.in(nil).float > 0 {
		choices = append(choices, statistic{name: "apdex(" + limit.text + ")", limit: limit.in(nil)})
	}
	if m.kind != mergedQuery {
		test := m.test(m.IntN(3))
		choices = append(choices, statistic{name: "mean"}, statistic{name: "sum"}, statistic{name: "stddev"},
			statistic{name: "share(" + test.text + ")", test: test})
	}
	for _, s := range choices {
		if m.oneIn(3) {
			m.stats = append(m.stats, s)
			m.reportFlag("--stats", s.name)
		}
	}
}

func (m queryMaker) chooseReport() {
	if m.kind == approximateQuery || m.kind == mergedQuery {
		m.eps = oneOf(m.dice, 0.1, 0.01, 0.001)
		m.rowFlag("--eps", fmt.Sprint(m.eps))
		if m.oneIn(4) {
			m.tail = true
			m.rowFlags = append(m.rowFlags, "--tail")
		}
	}
	if len(m.keys) == 0 && m.every == "" {
		return
	}
	if m.oneIn(3) {
		m.total = true
		m.reportFlag("--total")
	}
	if m.oneIn(5) {
		m.minCount = oneOf[int64](m.dice, 1, 2, 5)
		m.reportFlag("--min-count", fmt.Sprint(m.minCount))
	}
	if m.kind <= manyGroupsQuery && m.oneIn(3) {
		m.sortBy = oneOf(m.dice, "", "-") + oneOf(m.dice, m.statisticNames()...)
		m.reportFlag("--sort=" + m.sortBy)
	}
	if !m.kind.compares() && m.oneIn(5) {
		m.limit = 1 + m.IntN(5)
		m.reportFlag("--limit", strconv.Itoa(m.limit))
	}
}

// statisticNames returns all that a row of the report holds.
func (q *query) statisticNames() []string {
	names := []string{"count", "missing", "min", "max"}
	for _, p := range q.percentiles {
		names = append(names, "p"+p)
	}
	for _, s := range q.stats {
		names = append(names, s.name)
	}
	return names
}

func appendNew(terms []term, t term) []term {
	if slices.ContainsFunc(terms, func(other term) bool { return other.text == t.text }) {
		return terms
	}
	return append(terms, t)
}

func namesOf(terms []term) string {
	var names []string
	for _, t := range terms {
		names = append(names, t.text)
	}
	return strings.Join(names, ",")
}
