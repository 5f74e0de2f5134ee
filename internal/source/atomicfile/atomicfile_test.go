package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestWriteKeepsLinkAndModeAndLeavesNothingElse(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("real", []byte("old"), 0o600), os.Symlink("real", "link"), Check("new"), Write("link", []byte("new"))); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile("real")
	info, _ := os.Stat("real")
	if names, _ := filepath.Glob("*"); string(text) != "new" || info.Mode() != 0o600 || len(names) != 2 {
		t.Errorf("got %q with mode %v among %v", text, info.Mode(), names)
	}
}

func TestWriteFollowsLinksToAFileThatIsYetToBeMade(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.MkdirAll("runs/today", 0o700), os.Symlink("runs/today", "here"), os.Symlink("../real", "here/latest"),
		os.Symlink("here/latest", "link"), Write("link", []byte("new"))); err != nil {
		t.Fatal(err)
	}
	if text, err := os.ReadFile("runs/real"); string(text) != "new" {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestUnwritablePathsAreNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, want := range map[string]string{".": "cannot write .: it is a folder", "no/file": "cannot write no/file: no such file or directory"} {
		if err := Check(path); err == nil || err.Error() != want || Write(path, nil) == nil {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
