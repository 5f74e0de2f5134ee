// Package atomicfile writes an output file whole or not at all.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Write replaces the file's content. A symbolic link is followed, and permissions are
// kept. A device or a pipe cannot be replaced, so it is written to.
func Write(path string, data []byte) error { return explain(path, write(path, data)) }

// Check says early, and without changing the file, whether Write is bound to fail.
func Check(path string) error {
	target, old := locate(path)
	if old != nil && old.IsDir() {
		return explain(path, errors.New("it is a folder"))
	}
	if old != nil && !old.Mode().IsRegular() {
		return nil
	}
	draft, err := draftFor(target)
	if err == nil {
		err = errors.Join(draft.Close(), os.Remove(draft.Name()))
	}
	return explain(path, err)
}

// locate follows links, and describes the file if it exists.
func locate(path string) (target string, old fs.FileInfo) {
	old, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return awaited(path), nil
	} else if err != nil {
		return path, nil
	}
	target, err = filepath.EvalSymlinks(path)
	if err != nil {
		return path, old
	}
	return target, old
}

// awaited returns the missing file that path names, perhaps through links. They must form no loop.
func awaited(path string) string {
	folder, name := filepath.Split(path)
	if folder, err := filepath.EvalSymlinks(folder + "."); err == nil && name != "" {
		path = filepath.Join(folder, name)
	}
	next, err := os.Readlink(path)
	if err != nil {
		return path
	}
	if !filepath.IsAbs(next) {
		next = filepath.Dir(path) + string(filepath.Separator) + next // Join would cancel ".." against a link
	}
	return awaited(next)
}

func draftFor(target string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(target), fmt.Sprintf(".nrcprove-%x", rand.Uint64())),
		os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func write(path string, data []byte) error {
	target, old := locate(path)
	if old != nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666)
	}
	draft, err := draftFor(target)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if old != nil {
		err = draft.Chmod(old.Mode().Perm())
	}
	if err == nil {
		_, err = draft.Write(data)
	}
	if err = errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), target)
}

func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
