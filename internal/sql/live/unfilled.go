package live

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Unfilled names the materialized views that cannot be read until they are refreshed.
// EXPLAIN gives them a cost all the same.
func (s *Server) Unfilled(ctx context.Context) (views []plan.Name, err error) {
	err = s.reading(ctx, "cannot list the materialized views", func() error {
		rows, err := s.rows(ctx, "SELECT schemaname, matviewname FROM pg_catalog.pg_matviews WHERE NOT ispopulated")
		for _, row := range rows {
			views = append(views, plan.Name{Schema: row[0], Name: row[1]})
		}
		return err
	})
	return views, err
}
