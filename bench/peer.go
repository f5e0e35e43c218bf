package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

const graphScript = "graph-peer.mjs"

var graphPeers = []string{"kuzu", "ladybug"}

// peer is a running Kuzu or Ladybug.
type peer struct {
	process *exec.Cmd
	input   io.WriteCloser
	output  *json.Decoder
	timeout time.Duration
}

func (s *suite) startPeer(ctx context.Context, name, path string) (*peer, error) {
	process := exec.CommandContext(ctx, "node", filepath.Join(s.scripts, graphScript), name, "serve", path)
	process.Stderr = os.Stderr
	input, inputErr := process.StdinPipe()
	output, outputErr := process.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	return &peer{process, input, json.NewDecoder(output), s.timeout}, process.Start()
}

func (p *peer) close() error { return errors.Join(p.input.Close(), p.process.Wait()) }

// run executes a query once for each parameter set, and returns the total time and the rows of each.
func (p *peer) run(query string, sets []params) (time.Duration, []table, error) {
	request := map[string]any{"query": query, "params": sets, "timeoutMs": p.timeout.Milliseconds()}
	if err := json.NewEncoder(p.input).Encode(request); err != nil {
		return 0, nil, err
	}
	var answer struct {
		MS    float64
		Rows  []table
		Error string
	}
	if err := p.output.Decode(&answer); err != nil {
		return 0, nil, fmt.Errorf("the peer stopped: %w", err)
	}
	if answer.Error != "" {
		return 0, nil, errors.New(answer.Error)
	}
	return time.Duration(answer.MS * float64(time.Millisecond)), answer.Rows, nil
}

// outcome is how an engine did on a query.
type outcome struct {
	// Time is that of one execution, or zero after a failure.
	Time    time.Duration
	Rows    []table
	Failure string
}

// measureQuery times run, which executes a query n times.
func (s *suite) measureQuery(n int, run func() (time.Duration, []table, error)) (o outcome) {
	total, err := s.median(func() (d time.Duration, err error) {
		d, o.Rows, err = run()
		return d, err
	})
	if err != nil {
		return outcome{Failure: err.Error()}
	}
	o.Time = total / time.Duration(n)
	return o
}

// recorded returns what measure gives, and keeps it under dir. While tuning it returns the figure
// kept for the same key instead, if there is one.
func recorded[T any](s *suite, dir string, key any, measure func() (T, error)) (result T, err error) {
	name, err := json.Marshal(key)
	if err != nil {
		return result, err
	}
	sum := sha256.Sum256(name)
	path := filepath.Join(dir, "recorded", fmt.Sprintf("%x.json", sum[:10]))
	if kept, err := os.ReadFile(path); s.tune && err == nil && json.Unmarshal(kept, &result) == nil {
		return result, nil
	}
	if result, err = measure(); err != nil {
		return result, err
	}
	kept, err := json.Marshal(result)
	if err = errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o755)); err != nil {
		return result, err
	}
	return result, os.WriteFile(path, kept, 0o644)
}

// peerOutcomes runs the queries on one peer, unless the flags leave it out.
func (s *suite) peerOutcomes(ctx context.Context, name string, d dataset, queries []query) ([]outcome, error) {
	outcomes := make([]outcome, len(queries))
	if !slices.Contains(s.engines, name) {
		return outcomes, nil
	}
	var p *peer
	stop := func() {
		if p != nil {
			_ = p.close() // It only read, and a query that ended it is reported as failed.
			p = nil
		}
	}
	defer stop()
	for i, q := range queries {
		var err error
		outcomes[i], err = recorded(s, d.dir, []any{name, q.peerText(), q.sets}, func() (outcome, error) {
			if p == nil {
				path, err := s.loaded(ctx, name, d)
				if err != nil {
					return outcome{}, err
				}
				if p, err = s.startPeer(ctx, name, path); err != nil {
					return outcome{}, err
				}
			}
			o := s.measureQuery(len(q.sets), func() (time.Duration, []table, error) { return p.run(q.peerText(), q.sets) })
			progress("%s %s: %s ms %s", name, q.Name, millis(o.Time), o.Failure)
			if o.Failure != "" {
				stop()
			}
			return o, ctx.Err()
		})
		if err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}
