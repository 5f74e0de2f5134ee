package suite

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/measure/family"
	"github.com/nrcprove/nrcprove/internal/measure/results"
)

// families adds a suite of families, "NAME" or "NAME:N,N,…".
func (f *finder) families(choice string) error {
	if choice == "all" || choice == "hard" || choice == "sql" {
		return f.familySuite(choice)
	}
	name, list, sized := strings.Cut(choice, ":")
	one, err := family.Named(name)
	if err != nil {
		return err
	}
	if !sized {
		return f.members(one, one.Usual())
	}
	var sizes []int
	for text := range strings.SplitSeq(list, ",") {
		n, err := one.Size(text)
		if err != nil {
			return err
		}
		sizes = append(sizes, n)
	}
	return f.members(one, sizes)
}

// familySuite adds the hard sizes, or the standard sizes of the families in SQL or of all the others.
func (f *finder) familySuite(name string) error {
	for _, one := range family.All() {
		var sizes []int
		if name == "hard" {
			sizes = one.Hard
		} else if one.SQL == (name == "sql") {
			sizes = one.Standard
		}
		if err := f.members(one, sizes); err != nil {
			return err
		}
	}
	return nil
}

func (f *finder) members(one family.Family, sizes []int) error {
	for _, n := range sizes {
		subject := results.Subject{Name: fmt.Sprintf("family:%s:%d", one.Name, n), Family: one.Name, Size: n}
		if err := f.add(Problem{Subject: subject, extension: one.Extension()}, one.Text(n)); err != nil {
			return err
		}
	}
	return nil
}
