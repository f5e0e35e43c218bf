// Package output writes an export beside its target, and replaces that only when it is complete.
//
// It is part of the engine and not offered as API.
package output

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// File is a buffered file of an export. A failure to write stays, so it is enough to check
// a later write, or Close.
type File struct {
	*bufio.Writer
	behind *behind
	zip    *gzip.Writer
	file   *os.File
	// durable is set for a regular file, which is synced.
	durable bool
}

const bufferSize = 256 << 10

func open(path string, flags int, gzipped bool) (*File, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return nil, err
	}
	f := &File{behind: &behind{w: file}, file: file, durable: flags != 0}
	if gzipped {
		f.zip = gzip.NewWriter(file)
		f.behind.w = f.zip
	}
	f.Writer = bufio.NewWriterSize(f.behind, bufferSize)
	return f, nil
}

// Close completes the file. It does nothing the second time.
func (f *File) Close() error {
	if f.file == nil {
		return nil
	}
	err := cmp.Or(f.Flush(), f.behind.wait())
	if err == nil && f.zip != nil {
		err = f.zip.Close()
	}
	if err == nil && f.durable {
		err = f.file.Sync()
	}
	err, f.file = errors.Join(err, f.file.Close()), nil
	f.Writer, f.behind = bufio.NewWriterSize(io.Discard, 1), nil // a folder keeps its closed files
	return err
}

// ToStream calls write with a buffer for w.
func ToStream(w io.Writer, write func(*bufio.Writer) error) error {
	buffered := bufio.NewWriterSize(w, bufferSize)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// resolve follows links to what path names, and returns a free name beside that.
func resolve(path string) (target, draft string, info fs.FileInfo, err error) {
	if target, err = filepath.Abs(path); err != nil {
		return "", "", nil, err
	}
	if info, err = os.Stat(target); errors.Is(err, fs.ErrNotExist) {
		if _, err = os.Stat(filepath.Dir(target)); err != nil {
			return "", "", nil, err
		}
	} else if err == nil && (info.Mode().IsRegular() || info.IsDir()) {
		target, err = filepath.EvalSymlinks(target)
	}
	return target, filepath.Join(filepath.Dir(target), ".uniq-export-"+rand.Text()[:8]), info, err
}

// ToFile calls write for the file at path, which is compressed if its name ends in .gz.
// A device or a pipe is written directly.
func ToFile(path string, write func(*bufio.Writer) error) error {
	target, draft, old, err := resolve(path)
	if err != nil {
		return err
	}
	if old != nil && old.IsDir() {
		return errors.New("it is a folder, and this export is one file")
	}
	flags := os.O_CREATE | os.O_EXCL
	if old != nil && !old.Mode().IsRegular() {
		draft, flags = target, 0
	}
	f, err := open(draft, flags, strings.EqualFold(filepath.Ext(path), ".gz"))
	if err != nil {
		return err
	}
	defer f.Close()
	if draft != target {
		defer os.Remove(draft)
		if old != nil {
			_ = f.file.Chmod(old.Mode().Perm()) // not every file system has modes
		}
	}
	if err := write(f.Writer); err != nil {
		return err
	}
	if err := f.Close(); err != nil || draft == target {
		return err
	}
	return os.Rename(draft, target)
}

// Folder is an export of several files.
type Folder struct {
	path  string
	files []*File
}

// Create adds a file. Closing it early is optional.
func (d *Folder) Create(name string) (*File, error) {
	f, err := open(filepath.Join(d.path, name), os.O_CREATE|os.O_EXCL, false)
	if err == nil {
		d.files = append(d.files, f)
	}
	return f, err
}

func (d *Folder) close() (err error) {
	for _, f := range d.files {
		err = errors.Join(err, f.Close())
	}
	return err
}

// ToFolder calls write for the folder at path. One that exists is replaced only if an export
// could have made all that is in it.
func ToFolder(path string, write func(*Folder) error) error {
	target, draft, old, err := resolve(path)
	if err == nil && old != nil {
		err = checkReplaceable(target, old)
	}
	if err == nil {
		err = os.Mkdir(draft, 0o777)
	}
	if err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	d := &Folder{path: draft}
	defer d.close()
	if old != nil {
		_ = os.Chmod(draft, old.Mode().Perm()|0o700) // not every file system has modes
	}
	if err := write(d); err != nil {
		return err
	}
	if err := d.close(); err != nil {
		return err
	}
	if old == nil {
		return os.Rename(draft, target)
	}
	if err := os.Rename(target, draft+".old"); err != nil {
		return err
	}
	if err := os.Rename(draft, target); err != nil {
		return errors.Join(err, os.Rename(draft+".old", target))
	}
	return os.RemoveAll(draft + ".old")
}

func checkReplaceable(path string, info fs.FileInfo) error {
	if !info.IsDir() {
		return errors.New("it is a file, and this export is a folder")
	}
	entries, err := os.ReadDir(path)
	exported := regexp.MustCompile(`^((nodes|edges)_.*\.csv|part_\d+\.(csv|parquet))$`)
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !exported.MatchString(entry.Name()) {
			return fmt.Errorf("the folder holds %q, which no export wrote; choose a new or empty one", entry.Name())
		}
	}
	return err
}
