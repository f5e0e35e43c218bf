// Package sqldriver registers uniq with database/sql, under the name "uniq". Statements are Cypher.
//
//	db, err := sql.Open("uniq", "papers.uniq")
//	rows, err := db.Query("MATCH (p:Paper) WHERE p.year > $year RETURN p.title", sql.Named("year", 2020))
//
// The data source is a path or ":memory:", and may end in options, as in
// "papers.uniq?read_only=true&threads=2". They are read_only, must_exist, threads, memory_limit,
// max_query_bytes, max_nesting, max_value_bytes and csv_folder, after those of [uniq.Open]. All
// connections of a sql.DB share one database.
//
// An argument is any value that [uniq.Params] takes. One without a name is $1, $2 and so on, by
// its position. In a result, a value with a date is a time.Time (in UTC if it has no zone), and
// a time of day or a duration is an ISO 8601 string. Other values are as in package uniq; scan
// each into its own type or into an any.
//
// RowsAffected counts the nodes and edges created or deleted, or if there are none, the changes
// of properties and labels. Transactions are serializable, which satisfies every isolation level.
package sqldriver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"sync"

	"github.com/uniq-db/uniq"
)

func init() { sql.Register("uniq", uniqDriver{}) }

// OpenDB returns a sql.DB on a database that is open already. Closing it leaves db open.
func OpenDB(db *uniq.DB) *sql.DB { return sql.OpenDB(&connector{db: db}) }

type uniqDriver struct{}

func (uniqDriver) OpenConnector(name string) (driver.Connector, error) {
	source, err := parseSource(name)
	if err != nil {
		return nil, err
	}
	return &connector{source: source}, nil
}

// Open is for wrappers of drivers; database/sql itself calls OpenConnector.
func (uniqDriver) Open(name string) (driver.Conn, error) {
	source, err := parseSource(name)
	if err != nil {
		return nil, err
	}
	db, release, err := source.acquire()
	if err != nil {
		return nil, err
	}
	return &conn{db: db, release: release}, nil
}

// connector opens its database at the first connection, and keeps it until it is closed itself.
type connector struct {
	source source

	mu      sync.Mutex
	db      *uniq.DB
	release func() error
	closed  bool
}

func (c *connector) Driver() driver.Driver { return uniqDriver{} }

func (c *connector) Connect(context.Context) (_ driver.Conn, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return nil, errors.New("uniq: the database is closed")
	}
	if c.db == nil {
		if c.db, c.release, err = c.source.acquire(); err != nil {
			return nil, err
		}
	}
	return &conn{db: c.db}, nil
}

func (c *connector) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	release := c.release
	if c.closed, c.release = true, nil; release == nil {
		return nil
	}
	return release()
}
