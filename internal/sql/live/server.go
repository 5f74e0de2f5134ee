// Package live reads from a running PostgreSQL, of version 12 or later. It never writes: all that it sends runs in
// a read-only transaction, which it rolls back. The script that it makes of a schema is trusted.
package live

import (
	"context"
	"errors"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// closingTime is how long the server is given to hear that a connection ends.
const closingTime = 50 * time.Millisecond

// Server is a connection. It is safe for concurrent use. Its errors never hold the password.
// Once a context has ended during a call, the connection is lost.
type Server struct {
	mutex    sync.Mutex
	conn     *pgconn.PgConn
	password string
}

// These patterns are compiled only when they are needed, so that the program starts quickly.
const (
	bareName = `^[\pL\pN_.-]+$`
	// In such a URL a part of the password would be taken for a host or a database, which errors name.
	cutPassword = `^postgres(ql)?://[^/?#]*(:[^/?#]*[/?#]|@).*@`
	// A slip, such as user= with no value, may leave the password in another setting, or in the name of one.
	strayPassword = `(?i)password\s*=|:.*@`
	settingName   = `^[\w.]+$`
)

// Connect takes what psql does: a URL, key=value text, or the name of a database.
// The PG* variables, the service file and the password file give the rest.
func Connect(ctx context.Context, connection string) (*Server, error) {
	if regexp.MustCompile(bareName).MatchString(connection) {
		connection = "dbname=" + connection
	}
	if regexp.MustCompile(cutPassword).MatchString(connection) {
		return nil, errors.New("the connection's URL has an @ out of place; in a name or a password, " +
			"write @ as %40, / as %2F, ? as %3F and # as %23")
	}
	config, err := pgconn.ParseConfig(connection)
	if err != nil || mayShowPassword(config) { // the error would quote the text
		return nil, errors.New("the connection's settings are not valid, or name a file that cannot be read; " +
			"want postgresql://user@host:port/database, or text such as 'host=… dbname=… user=…'")
	}
	config.LookupFunc = (&net.Resolver{PreferGo: true}).LookupHost // a static program lacks the C library's
	config.RuntimeParams["client_encoding"] = "UTF8"
	if config.RuntimeParams["application_name"] == "" {
		config.RuntimeParams["application_name"] = "nrcprove"
	}
	// A server that never answers is a failed connection, and must be reported before the run's time is up.
	patience := ctx
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		patience, cancel = context.WithTimeout(ctx, time.Until(deadline)*9/10)
		defer cancel()
	}
	s := &Server{password: config.Password}
	s.conn, err = pgconn.ConnectConfig(patience, config)
	if err != nil {
		return nil, s.failure(ctx, "cannot connect to the server", err)
	}
	return s, nil
}

// mayShowPassword reports whether a password may have landed in a setting that errors name.
func mayShowPassword(config *pgconn.Config) bool {
	shown := []string{config.Host, config.User, config.Database}
	for _, other := range config.Fallbacks {
		shown = append(shown, other.Host)
	}
	for name, value := range config.RuntimeParams {
		if !regexp.MustCompile(settingName).MatchString(name) {
			return true
		}
		shown = append(shown, value)
	}
	return slices.ContainsFunc(shown, regexp.MustCompile(strayPassword).MatchString)
}

// Close ends the connection.
func (s *Server) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), closingTime)
	defer cancel()
	s.conn.Close(ctx) // nothing was written, so nothing is lost if this fails
}

// failure returns the cause of the context's end, or else an error of one line without the password.
func (s *Server) failure(ctx context.Context, what string, err error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if connecting, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		err = connecting.Unwrap()
	}
	why := err.Error()
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		why = refusal.Message
	} else if errors.Is(err, context.DeadlineExceeded) {
		why = "it did not answer in time"
	}
	if s.password != "" {
		why = strings.ReplaceAll(why, s.password, "…")
	}
	why, _, _ = strings.Cut(why, "\n") // each address is tried with TLS and without
	return fmt.Errorf("%s: %s", what, why)
}

// reading does some work in a read-only transaction that sees one snapshot. What describes a failure.
func (s *Server) reading(ctx context.Context, what string, do func() error) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	begin := "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off"
	if deadline, ok := ctx.Deadline(); ok { // the server must not go on waiting for a lock once we have left
		const longest = 1<<31 - 1
		limit := max(time.Until(deadline), 0) + time.Second
		begin += fmt.Sprintf("; SET LOCAL statement_timeout = %d", min(limit.Milliseconds(), longest))
	}
	err := s.run(ctx, begin)
	if err == nil {
		err = do()
	}
	ending := s.run(ctx, "ROLLBACK; DEALLOCATE ALL")
	if err == nil {
		err = ending
	}
	if err != nil {
		return s.failure(ctx, what, err)
	}
	return nil
}

func (s *Server) run(ctx context.Context, statements string) error {
	_, err := s.conn.Exec(ctx, statements).ReadAll()
	return err
}

// rows runs one statement. A NULL is the empty string.
func (s *Server) rows(ctx context.Context, query string) (rows [][]string, err error) {
	result := s.conn.ExecParams(ctx, query, nil, nil, nil, nil).Read()
	for _, cells := range result.Rows {
		row := make([]string, len(cells))
		for i, cell := range cells {
			row[i] = string(cell)
		}
		rows = append(rows, row)
	}
	return rows, result.Err
}
