package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/measure/family"
)

func (c *console) familyCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "family [NAME SIZE]",
		Short:   "Print a problem of any size from a family, or list the families",
		Example: "  nrcprove family chain 32 | nrcprove prove -",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return c.listFamilies()
			}
			if len(args) != 2 {
				return fmt.Errorf("want a name and a size; usage: %s", cmd.UseLine())
			}
			f, err := family.Named(args[0])
			if err != nil {
				return err
			}
			size, err := f.Size(args[1])
			if err == nil {
				_, err = c.out.Write(f.Text(size))
			}
			return err
		},
	}
}

func (c *console) listFamilies() error {
	table := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "family\tstandard sizes\thard sizes\tlanguage\tproblem of size n")
	for _, f := range family.All() {
		fmt.Fprintf(table, "%s\t%v\t%v\t%s\t%s\n", f.Name, f.Standard, f.Hard, f.Extension()[1:], f.About)
	}
	return table.Flush()
}
