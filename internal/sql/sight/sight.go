package sight

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Options say what is visible. With none set, that is every view, and the allowed tables.
type Options struct {
	Role    string   // the catalog must then have its Access
	Views   []string // lists of the only views that are visible, unless it is nil
	Without []string // lists of views that are not
}

// Sight is what is visible.
type Sight struct {
	Catalog *catalog.Catalog // with the stand-ins
	Visible []*plan.Relation // to any of the actors, in the catalog's order
	Actors  []Actor          // the role, and then those that it may SET ROLE to
	// Incomplete says that the input does not tell all that the role belongs to.
	Incomplete bool
	Warnings   []string // they bear on every answer
}

// Actor is a role, with what one SELECT of its may read.
type Actor struct {
	Role    catalog.RoleName
	Visible []*plan.Relation
}

// Of returns what is visible in a catalog. The error is about a name in the options, or the cause of the context's end.
func Of(ctx context.Context, c *catalog.Catalog, options Options) (*Sight, error) {
	hidden, err := hiddenViews(c, options)
	if err != nil {
		return nil, err
	}
	if options.Role == "" {
		visible := slices.DeleteFunc(slices.Clone(c.Relations), func(r *plan.Relation) bool {
			return hidden[r] || r.Query == nil && !slices.Contains(c.Allowed, r)
		})
		return &Sight{Catalog: c, Visible: visible, Actors: []Actor{{Visible: visible}}}, nil
	}
	role, err := findRole(c.Access, options.Role)
	if err != nil {
		return nil, err
	}
	s := &seer{
		meter: work.NewMeter(ctx, work.Unlimited), access: c.Access,
		roles: map[catalog.RoleName]*privileges{}, meanings: map[reading]meaning{},
		actors: reachable(c.Access, role, func(_ catalog.Role, m catalog.Membership) bool { return m.Set }),
	}
	var sight *Sight
	err = work.Run(func() { sight = s.sight(c, hidden) })
	return sight, err
}

func hiddenViews(c *catalog.Catalog, options Options) (map[*plan.Relation]bool, error) {
	var views []*plan.Relation
	var names [][]string
	hidden := map[*plan.Relation]bool{}
	for _, r := range c.Relations {
		if r.Query != nil {
			views, names, hidden[r] = append(views, r), append(names, []string{r.Schema, r.Name}), options.Views != nil
		}
	}
	for i, lists := range [][]string{options.Views, options.Without} {
		found, err := Find("view", lists, names)
		if err != nil {
			return nil, err
		}
		for _, at := range found {
			hidden[views[at]] = i == 1
		}
	}
	return hidden, nil
}

func findRole(access *catalog.Access, name string) (catalog.RoleName, error) {
	known := []string{string(catalog.Everyone)}
	for _, role := range predefined {
		known = append(known, string(role))
	}
	for role := range access.Roles {
		known = append(known, string(role))
	}
	for _, spelling := range []string{name, strings.ToLower(name)} {
		if slices.Contains(known, spelling) {
			return catalog.RoleName(spelling), nil
		}
	}
	if access.Doubt != nil { // the rest of the input was not followed
		return catalog.RoleName(name), nil
	}
	return "", fmt.Errorf("the input mentions no role named %s%s", layout.Identifier(name), source.Suggest(name, known))
}

func (s *seer) sight(original *catalog.Catalog, hidden map[*plan.Relation]bool) *Sight {
	c, role := *original, s.role(s.actors[0])
	sight := &Sight{Catalog: &c, Incomplete: !role.complete && !role.Superuser}
	ways := &indirect{access: s.access, meter: s.meter, listed: map[*plan.Relation]bool{}}
	var readers readers
	for _, name := range s.actors {
		reader := reader{s.role(name), map[*plan.Relation]*plan.Relation{}, map[*plan.Relation][]int{}}
		actor := Actor{Role: name}
		for _, r := range original.Relations {
			if slices.Contains(c.Allowed, r) {
				reader.sees[r] = r
			} else if !hidden[r] && s.access.Doubt == nil {
				s.look(reader, r, ways)
			}
			if reader.sees[r] != nil {
				actor.Visible = append(actor.Visible, reader.sees[r])
			}
		}
		ways.addPowers(reader.privileges)
		readers, sight.Actors = append(readers, reader), append(sight.Actors, actor)
	}
	c.Targets = slices.Clone(c.Targets)
	for i, t := range c.Targets {
		if t.Query != nil {
			copied := *t
			copied.Query, _ = s.query(t.Query, viewer{user: role.name, stored: true}, nil)
			c.Targets[i] = &copied
		}
	}
	c.Relations, c.Indirect, c.AsRead = slices.Concat(c.Relations, s.standIns), ways.views, readers.read
	sight.gather()
	sight.warn(s.access)
	return sight
}

// look finds what a reader sees of a relation, and what else it may learn of it.
func (s *seer) look(reader reader, r *plan.Relation, ways *indirect) {
	rights := s.access.Relations[r]
	columns, may := reader.selectable(r)
	if !may && !reader.owns(rights) {
		return
	}
	m := s.meaningOf(r, viewer{user: reader.name, checked: reader.name})
	isNamed, isWhole := may && reader.mayUse(r.Schema), len(columns) == len(r.Columns)
	switch {
	case !isNamed || m.certainty >= unsure:
	case isWhole:
		reader.sees[r] = m.relation
	default:
		reader.sees[r] = s.standIn(r, Selection(m.relation, columns))
		reader.kept[reader.sees[r]] = columns
	}
	switch {
	case m.certainty == denied:
	case reader.owns(rights) && (!isNamed || !isWhole || r.Query == nil && m.relation != r):
		// it may grant itself the rest
		ways.addAll("the ownership of "+r.SQL, plan.Reads{Relations: []*plan.Relation{r}})
	case !isNamed && r.Kind == plan.View && !rights.Referenced && !reader.mayEnter(r.Schema):
	case !isNamed && m.relation == r && m.certainty == sure && r.Kind != plan.View:
		ways.add("the statistics on "+r.SQL+" in pg_stats", Selection(r, columns)) // which asks for no USAGE
	case !isNamed || m.certainty != sure:
		ways.addAll("what the role may be able to read of "+r.SQL, plan.Reads{Relations: []*plan.Relation{r}})
	}
}

// gather lists what any actor sees.
func (s *Sight) gather() {
	seen := map[*plan.Relation]bool{}
	for _, actor := range s.Actors {
		for _, r := range actor.Visible {
			seen[r] = true
		}
	}
	s.Visible = slices.DeleteFunc(slices.Clone(s.Catalog.Relations), func(r *plan.Relation) bool { return !seen[r] })
}

// ActorFor returns the first role that sees all of some relations, which a rewriting reads.
func (s *Sight) ActorFor(reads []*plan.Relation) catalog.RoleName {
	for _, actor := range s.Actors {
		if !slices.ContainsFunc(reads, func(r *plan.Relation) bool { return !slices.Contains(actor.Visible, r) }) {
			return actor.Role
		}
	}
	return s.Actors[0].Role
}

func (s *Sight) warn(access *catalog.Access) {
	name := layout.Identifier(string(s.Actors[0].Role))
	if d := access.Doubt; d != nil {
		where := ""
		if d.Place.Line > 0 {
			where = fmt.Sprintf(" (%s, line %d)", d.Place.File, d.Place.Line)
		}
		s.Warnings = append(s.Warnings, "what "+name+" may read is not known, because of "+d.What+where+
			"; load the script into PostgreSQL, and use --db")
	} else if s.Incomplete {
		s.Warnings = append(s.Warnings, "the input does not say which roles "+name+" belongs to, so it may see more; "+
			"add the output of pg_dumpall --roles-only, or use --db")
	}
}
