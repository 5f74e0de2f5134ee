package suite

import (
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// IsProblemFile reports whether a folder's file is picked up.
func IsProblemFile(name string) bool {
	return slices.Contains([]string{".nrc", ".sql", TPTPExtension}, strings.ToLower(filepath.Ext(name)))
}

// IsFolder reports whether a path leads to a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Walk gives the problem files under a folder in order of name, leaving out what is hidden, and any other
// path as it is. A folder that cannot be read comes with an error, and so does a root that holds no problem.
func Walk(root string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		if !IsFolder(root) {
			yield(root, nil)
			return
		}
		empty, top := true, root+string(filepath.Separator) // the separator makes the walk follow a root that is a link
		filepath.WalkDir(top, func(name string, entry fs.DirEntry, err error) error {
			hidden := err == nil && name != top && strings.HasPrefix(entry.Name(), ".")
			if hidden && entry.IsDir() {
				return fs.SkipDir
			}
			if err == nil && (hidden || entry.IsDir() || !IsProblemFile(name)) {
				return nil
			}
			empty = false
			if !yield(filepath.Clean(name), err) {
				return fs.SkipAll
			}
			return nil
		})
		if empty {
			yield(root, errors.New("it holds no .nrc, .sql or .p file"))
		}
	}
}
