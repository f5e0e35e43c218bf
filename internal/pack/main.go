// Command pack replaces each folder within a folder by an archive of it, a zip for Windows and
// a gzipped tar otherwise, and lists their checksums in SHA256SUMS. `make dist` runs it.
//
// It is part of the engine and not offered as API.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: pack FOLDER")
	}
	if err := packAll(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func packAll(dist string) error {
	entries, err := os.ReadDir(dist)
	if err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		name, write := entry.Name()+".tar.gz", writeTar
		if strings.Contains(entry.Name(), "-windows-") {
			name, write = entry.Name()+".zip", writeZip
		}
		archive, err := pack(filepath.Join(dist, entry.Name()), write)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dist, name), archive, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join(dist, "SHA256SUMS"), sums.Bytes(), 0o644)
}

// pack removes folder and returns an archive that unpacks to it.
func pack(folder string, write func(io.Writer, fs.FS) error) ([]byte, error) {
	parent, err := os.MkdirTemp(filepath.Dir(folder), "pack")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(parent)
	if err := os.Rename(folder, filepath.Join(parent, filepath.Base(folder))); err != nil {
		return nil, err
	}
	var archive bytes.Buffer
	err = write(&archive, os.DirFS(parent))
	return archive.Bytes(), err
}

func writeTar(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	return errors.Join(archive.AddFS(files), archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, files fs.FS) error {
	archive := zip.NewWriter(w)
	return errors.Join(archive.AddFS(files), archive.Close())
}
