package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// process is what running a command took and gave.
type process struct {
	// User is the processor time spent outside the kernel.
	Elapsed, User time.Duration
	// Peak is the most resident memory, in bytes; zero where the system does not tell.
	Peak           int64
	Exit           int
	Stdout, Stderr string
}

// measureVerb makes this program the go-between of measureProcess.
const measureVerb = "measure-child"

// measureProcess runs a command to its end, and fails if the command does. A child's peak memory
// starts at its parent's, so a fresh copy of this program, still small, starts the command.
func measureProcess(ctx context.Context, command ...string) (p process, err error) {
	self, err := os.Executable()
	if err != nil {
		return p, err
	}
	between := exec.CommandContext(ctx, self, append([]string{measureVerb}, command...)...)
	between.Stderr = os.Stderr
	report, err := between.Output()
	if err == nil {
		err = json.Unmarshal(report, &p)
	}
	if err == nil && p.Exit != 0 {
		err = fmt.Errorf("exit status %d: %s", p.Exit, strings.TrimSpace(p.Stderr))
	}
	if err != nil {
		return p, fmt.Errorf("%s: %w", command[0], err)
	}
	return p, nil
}

func measureChild(command []string) (exit int) {
	var stdout, stderr bytes.Buffer
	child := exec.Command(command[0], command[1:]...)
	child.Stdout, child.Stderr = &stdout, &stderr
	elapsed, err := timed(child.Run)()
	if state := child.ProcessState; state != nil {
		if !state.Success() {
			stdout.Reset()
		}
		err = json.NewEncoder(os.Stdout).Encode(process{elapsed, state.UserTime(), peakMemory(state), state.ExitCode(), stdout.String(), stderr.String()})
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

// node runs one of the peers' scripts, and decodes the JSON that it prints into result unless that is nil.
func (s *suite) node(ctx context.Context, result any, script string, args ...string) (process, error) {
	command := append([]string{"node", "--max-old-space-size=6000", filepath.Join(s.scripts, script)}, args...)
	p, err := measureProcess(ctx, command...)
	if err == nil && result != nil {
		err = json.Unmarshal([]byte(p.Stdout), result)
	}
	return p, err
}

// diskSize returns the bytes in a file, or in all the files under a folder.
func diskSize(path string) (size int64, err error) {
	err = filepath.WalkDir(path, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}
