package live

import (
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// Cost returns the planner's total cost for one statement, which is not run.
// With parameters it is that of a generic plan.
func (s *Server) Cost(ctx context.Context, sql string) (cost float64, err error) {
	err = s.reading(ctx, "the server cannot plan the query", func() error {
		params, err := s.prepare(ctx, sql)
		if err != nil {
			return err
		}
		if err := s.run(ctx, "SET LOCAL plan_cache_mode = force_generic_plan"); err != nil {
			return err
		}
		explain := "EXPLAIN (FORMAT JSON) EXECUTE " + prepared
		if params > 0 {
			explain += "(" + strings.Repeat("NULL, ", params-1) + "NULL)"
		}
		rows, err := s.rows(ctx, explain)
		if err != nil {
			return err
		}
		var plans []struct {
			Plan struct {
				Cost float64 `json:"Total Cost"`
			}
		}
		if len(rows) != 1 || json.Unmarshal([]byte(rows[0][0]), &plans) != nil || len(plans) != 1 {
			return errors.New("it is not a statement with one plan")
		}
		cost = plans[0].Plan.Cost
		return nil
	})
	return cost, err
}

// prepared is the name of the statement that is being planned.
const prepared = "candidate"

// prepare returns the number of a statement's parameters. The server refuses a text with several statements.
// A parameter whose type it cannot tell, such as one that a rewriting does not need, is made a text.
func (s *Server) prepare(ctx context.Context, sql string) (int, error) {
	const indeterminateType, textType = "42P18", 25
	var types []uint32
	parameter := regexp.MustCompile(`\$(\d+)`)
	if err := s.run(ctx, "SAVEPOINT untyped"); err != nil {
		return 0, err
	}
	for {
		description, err := s.conn.Prepare(ctx, prepared, sql, types)
		if err == nil {
			return len(description.ParamOIDs), nil
		}
		refusal, ok := errors.AsType[*pgconn.PgError](err)
		if !ok || refusal.Code != indeterminateType || !parameter.MatchString(refusal.Message) {
			return 0, err
		}
		number, wrong := strconv.ParseUint(parameter.FindStringSubmatch(refusal.Message)[1], 10, 16)
		types = append(types, make([]uint32, max(int(number)-len(types), 0))...)
		if wrong != nil || number == 0 || types[number-1] == textType {
			return 0, err
		}
		types[number-1] = textType
		if err := s.run(ctx, "ROLLBACK TO untyped"); err != nil {
			return 0, err
		}
	}
}

// Statements returns the texts that pg_stat_statements has for this database, the one with the most total time first.
// The server withholds those of other roles, unless the user is in pg_read_all_stats.
func (s *Server) Statements(ctx context.Context) (texts []string, err error) {
	err = s.reading(ctx, "cannot read pg_stat_statements", func() error {
		if err := s.run(ctx, "SET LOCAL search_path = ''"); err != nil {
			return err
		}
		homes, err := s.rows(ctx,
			"SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_stat_statements'")
		if err != nil {
			return err
		}
		if len(homes) == 0 {
			return errors.New("it is not installed in this database; " +
				"add it to shared_preload_libraries, and run CREATE EXTENSION pg_stat_statements")
		}
		rows, err := s.rows(ctx, `SELECT query FROM `+homes[0][0]+`.pg_stat_statements s, to_jsonb(s) j
			WHERE dbid = (SELECT oid FROM pg_database WHERE datname = current_database())
				AND queryid IS NOT NULL AND query IS NOT NULL
			GROUP BY query ORDER BY sum(coalesce(j->>'total_exec_time', j->>'total_time')::float8) DESC, query`)
		for _, row := range rows {
			texts = append(texts, row[0])
		}
		return err
	})
	return texts, err
}
