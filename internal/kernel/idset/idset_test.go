package idset

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAgreesWithMaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	sets, models := []Set[int32]{{}}, []map[int32]bool{{}}
	for range 20000 {
		i, j := rng.IntN(len(sets)), rng.IntN(len(sets))
		id := rng.Int32N(1 << rng.IntN(31))
		got, want := sets[i], maps.Clone(models[i])
		switch rng.IntN(8) {
		case 0:
			got = got.Union(sets[j])
			maps.Copy(want, models[j])
		case 1:
			got = got.Minus(sets[j])
			maps.DeleteFunc(want, func(k int32, _ bool) bool { return models[j][k] })
		case 2:
			got = got.Intersect(sets[j])
			maps.DeleteFunc(want, func(k int32, _ bool) bool { return !models[j][k] })
		case 3:
			got = got.Without(id)
			delete(want, id)
		default:
			got, want[id] = got.With(id), true
		}
		if !slices.Equal(slices.Collect(got.All()), slices.Sorted(maps.Keys(want))) ||
			got.Has(id) != want[id] || got.Len() != len(want) || got.Empty() != (len(want) == 0) {
			t.Fatalf("got %v, want %v", slices.Collect(got.All()), want)
		}
		if len(sets) < 40 {
			sets, models = append(sets, got), append(models, want)
		} else if len(want) >= len(models[j])/2 {
			sets[j], models[j] = got, want
		}
	}
}
