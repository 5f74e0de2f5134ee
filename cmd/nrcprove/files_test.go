package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestAnOversizeFileIsRefusedUnread(t *testing.T) {
	dir := t.TempDir()
	sparse := func(name string, size int64) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte("input A : {atom}"), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := os.Truncate(path, size); err != nil {
			t.Fatal(err)
		}
		return path
	}
	small := sparse("small.nrc", 16)
	for want, args := range map[string][]string{
		"1024 MiB": {"eval", small, "--data", sparse("data.json", 1<<30+1)},
		"64 MiB":   {"prove", sparse("large.nrc", 64<<20+1)},
		"256 MiB":  {"check", small, sparse("large.proof", 256<<20+1)},
	} {
		var out strings.Builder
		var before, after runtime.MemStats
		c := console{out: &out, messages: &out}
		runtime.ReadMemStats(&before)
		c.run(t.Context(), args)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; c.status != statusBadInput || !strings.Contains(out.String(), "limit of "+want) || used > 32<<20 {
			t.Errorf("%v: got status %d, after allocating %d bytes: %s", args, c.status, used, &out)
		}
	}
}
