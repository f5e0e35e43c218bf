package vfs

import (
	"bytes"
	"errors"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, fsys FS, name string) string {
	t.Helper()
	data, err := ReadFile(fsys, name)
	if errors.Is(err, fs.ErrNotExist) {
		return "missing"
	}
	must(t, err)
	return string(data)
}

func onBoth(t *testing.T, test func(t *testing.T, fsys FS, dir string)) {
	for name, fsys := range map[string]FS{"os": OS, "memory": NewMemory()} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "a", "b")
			must(t, MkdirAll(fsys, dir))
			test(t, fsys, dir)
		})
	}
}

func TestFiles(t *testing.T) {
	onBoth(t, func(t *testing.T, fsys FS, dir string) {
		one, two := filepath.Join(dir, "one"), filepath.Join(dir, "two")
		must(t, errors.Join(WriteFile(fsys, one, []byte("abcdef")), WriteFile(fsys, two, nil)))
		f, err := fsys.OpenWrite(one)
		must(t, err)
		must(t, f.Truncate(2))
		_, err = f.WriteAt([]byte("z"), 4)
		must(t, errors.Join(err, f.Close(), fsys.Rename(one, two), fsys.SyncDir(dir)))
		if names, _ := fsys.List(dir); !slices.Equal(names, []string{"two"}) {
			t.Fatalf("the folder holds %q", names)
		}
		mapping, err := Map(fsys, two)
		must(t, err)
		if b := mapping.Bytes(); string(b) != "ab\x00\x00z" || uintptr(unsafe.Pointer(&b[0]))%alignment != 0 {
			t.Fatalf("mapped %q at %p", b, b)
		}
		must(t, mapping.Close())
		if _, err := fsys.Open(one); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), one) {
			t.Fatalf("opening a missing file: %v", err)
		}
		if fsys.Remove(dir) == nil || MkdirAll(fsys, two) == nil {
			t.Fatal("removed a full folder, or took a file for one")
		}
		must(t, errors.Join(fsys.Remove(two), fsys.Remove(dir)))
	})
}

func TestLockIsExclusive(t *testing.T) {
	onBoth(t, func(t *testing.T, fsys FS, dir string) {
		for range 2 {
			lock, err := fsys.Lock(filepath.Join(dir, "lock"))
			must(t, err)
			if _, err := fsys.Lock(filepath.Join(dir, "lock")); !errors.Is(err, ErrLocked) {
				t.Fatalf("the second lock gave %v", err)
			}
			must(t, lock.Close())
		}
	})
}

func TestCrashKeepsWhatWasSyncedAndTearsTheRest(t *testing.T) {
	m := NewMemory()
	old := strings.Repeat("o", 2000)
	must(t, errors.Join(WriteFile(m, "file", []byte(old)), WriteFile(m, "name", []byte("old")), m.SyncDir(".")))
	f, err := m.OpenWrite("file")
	must(t, err)
	_, err = f.WriteAt(bytes.Repeat([]byte("n"), 2000), 1000)
	must(t, errors.Join(err, WriteFile(m, "temp", []byte("new")), m.Rename("temp", "name")))

	for _, left := range []*Memory{m.Crash(nil), m.Clone().Crash(nil)} {
		if contents(t, left, "file") != old || contents(t, left, "name") != "old" || contents(t, left, "temp") != "missing" {
			t.Fatal("something unsynced survived")
		}
	}
	files, names := map[string]bool{}, map[string]bool{}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		left := m.Crash(rng)
		file := contents(t, left, "file")
		if len(file) < 2000 || file[:1000] != old[:1000] || strings.Contains(file[:2000], "\x00") {
			t.Fatal("synced bytes were lost")
		}
		files[file], names[contents(t, left, "name")] = true, true
	}
	if len(files) < 20 || !files[contents(t, m, "file")] || len(names) != 2 || names["missing"] {
		t.Fatalf("crashes left %d versions of the file, and the name as %v", len(files), names)
	}
}

func TestCapacity(t *testing.T) {
	m := NewMemory()
	m.SetCapacity(10)
	must(t, WriteFile(m, "a", make([]byte, 6)))
	if err := WriteFile(m, "b", make([]byte, 6)); !IsFull(Fault(err)) || m.Used() != 6 {
		t.Fatalf("got %v with %d bytes used", err, m.Used())
	}
	must(t, errors.Join(m.Remove("a"), WriteFile(m, "b", make([]byte, 10))))
}
