package vfs

import (
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/edsrzf/mmap-go"
	"github.com/gofrs/flock"
)

// OS is the operating system's file system.
var OS FS = osFS{}

type osFS struct{}

func (osFS) Create(name string) (File, error) {
	return openOS(name, os.O_RDWR|os.O_CREATE|os.O_TRUNC)
}
func (osFS) Open(name string) (File, error)      { return openOS(name, os.O_RDONLY) }
func (osFS) OpenWrite(name string) (File, error) { return openOS(name, os.O_RDWR) }
func (osFS) Remove(name string) error            { return os.Remove(name) }
func (osFS) Mkdir(name string) error             { return os.Mkdir(name, 0o777) }
func (osFS) SyncDir(dir string) error            { return syncDir(dir) }

func (osFS) Rename(from, to string) error {
	return whileShared(func() error { return rename(from, to) })
}

func (osFS) List(dir string) ([]string, error) {
	f, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	names, err := f.Readdirnames(-1)
	slices.Sort(names)
	return names, err
}

func (osFS) Stat(name string) (Info, error) {
	info, err := os.Stat(name)
	if err != nil {
		return Info{}, err
	}
	return Info{Size: info.Size(), Dir: info.IsDir()}, nil
}

func (osFS) Lock(name string) (io.Closer, error) {
	lock := flock.New(name, flock.SetPermissions(0o666))
	taken, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !taken {
		return nil, &fs.PathError{Op: "lock", Path: name, Err: ErrLocked}
	}
	return lock, nil
}

type osFile struct{ *os.File }

func openOS(name string, flag int) (File, error) {
	var f *os.File
	err := whileShared(func() (err error) {
		f, err = os.OpenFile(name, flag, 0o666)
		return err
	})
	if err != nil {
		return nil, err
	}
	return osFile{f}, nil
}

func (f osFile) Size() (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func (f osFile) Sync() error { return syncData(f.File) }

func (f osFile) Map() (Mapping, error) {
	size, err := f.Size()
	if err != nil {
		return nil, err
	}
	if size == 0 {
		return heldBytes(nil), nil
	}
	region, err := mmap.Map(f.File, mmap.RDONLY, 0)
	if err != nil {
		return nil, &fs.PathError{Op: "map", Path: f.Name(), Err: err}
	}
	return &osMapping{region}, nil
}

type osMapping struct{ region mmap.MMap }

func (m *osMapping) Bytes() []byte { return m.region }

func (m *osMapping) Close() error {
	if m.region == nil {
		return nil
	}
	return m.region.Unmap()
}
