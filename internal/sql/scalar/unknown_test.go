package scalar_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/scalar"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func typedCall(t testing.TB, name string, args ...argument) (*plan.Call, []value.Value) {
	exprs, values, _ := arguments(args).split()
	e, err := typing.Typer{}.Call(plan.Name{Name: name}, exprs, typing.CallOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return e.(*plan.Call), values
}

func wantUnknown(t *testing.T, name string, err error) {
	t.Helper()
	if !errors.Is(err, value.ErrCannotTell) || !strings.Contains(err.Error(), name) {
		t.Errorf("got %v, want that it cannot tell of %s", err, name)
	}
}

func TestWhatIsNotKnownIsNamed(t *testing.T) {
	word := func(s string) argument { return constant(text, value.Text(s)) }
	number := func(n value.Int) argument { return constant(types.Builtin("int4"), n) }
	for name, args := range map[string]arguments{
		"now":             nil,
		"random":          nil,
		"current_setting": {word("timezone")},
		"upper":           {word("é")},
		"timezone":        {word("Europe/Paris"), constant(types.Builtin("timestamp"), value.Timestamp(0))},
		"regexp_like":     {word("a"), word(`\ba`)},
		"repeat":          {word("a"), number(1 << 30)},
	} {
		_, err := scalar.Call(typedCall(t, name, args...))
		wantUnknown(t, name, err)
	}
	_, err := scalar.Rows(typedCall(t, "generate_series", number(1), number(1<<30)))
	wantUnknown(t, "generate_series", err)

	call, values := typedCall(t, "lower", word("A"))
	call.Func.Origin = plan.Defined
	_, err = scalar.Call(call, values)
	wantUnknown(t, "lower", err)

	domain := types.Type{Def: &types.Def{Kind: types.Domain, Name: "email", Base: text}}
	for _, to := range []types.Type{domain, types.ArrayOf(domain)} {
		_, err = scalar.Cast(&plan.Cast{Arg: word("{a}").expr, Result: to}, value.Text("{a}"))
		wantUnknown(t, "email", err)
	}
}

func TestAssignmentRejectsWhatACastCuts(t *testing.T) {
	cast := &plan.Cast{Arg: &plan.Const{Result: text}, Result: types.Builtin("varchar", 2), Assignment: true}
	stored, err := scalar.Cast(cast, value.Text("ab  "))
	if stored != value.Text("ab") || err != nil {
		t.Errorf("got %v, %v, want ab", stored, err)
	}
	_, err = scalar.Cast(cast, value.Text("abc"))
	if err == nil || errors.Is(err, value.ErrCannotTell) {
		t.Errorf("got %v, want that it is too long", err)
	}
}

func BenchmarkCall(b *testing.B) {
	one := constant(types.Builtin("int4"), value.Int(1))
	price := constant(types.Builtin("numeric"), value.NewNumeric(150, 2))
	for _, test := range []struct {
		operator string
		arg      argument
	}{{"=", one}, {"+", one}, {"*", price}, {"/", price}, {"~~", constant(text, value.Text("ab"))}} {
		call, _ := typing.Typer{}.Operator(plan.Name{Name: test.operator}, test.arg.expr, test.arg.expr)
		args := []value.Value{test.arg.value, test.arg.value}
		b.Run(test.operator, func(b *testing.B) {
			for b.Loop() {
				scalar.Call(call, args)
			}
		})
	}
}
