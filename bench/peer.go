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

// rival answers queries on one peer's database, and starts the peer when it is first needed.
type rival struct {
	*suite
	name    string
	dataset dataset
	running *peer
}

func (r *rival) stop() {
	if r.running != nil {
		_ = r.running.close() // It only read, and a query that ended it is reported as failed.
		r.running = nil
	}
}

// outcome is empty if the flags leave the peer out.
func (r *rival) outcome(ctx context.Context, q query) (outcome, error) {
	if !slices.Contains(r.engines, r.name) {
		return outcome{}, nil
	}
	return recorded(r.suite, r.dataset.dir, []any{r.name, q.peerText(), q.sets}, func() (outcome, error) {
		if r.running == nil {
			path, err := r.loaded(ctx, r.name, r.dataset)
			if err != nil {
				return outcome{}, err
			}
			if r.running, err = r.startPeer(ctx, r.name, path); err != nil {
				return outcome{}, err
			}
		}
		o := r.measureQuery(len(q.sets), func() (time.Duration, []table, error) { return r.running.run(q.peerText(), q.sets) })
		if o.Failure != "" {
			progress("%s %s: %s", r.name, q.Name, o.Failure)
			r.stop()
		}
		return o, ctx.Err()
	})
}

type rivals struct{ kuzu, ladybug *rival }

func (s *suite) rivals(d dataset) rivals {
	return rivals{&rival{suite: s, name: "kuzu", dataset: d}, &rival{suite: s, name: "ladybug", dataset: d}}
}

func (r rivals) stop() {
	r.kuzu.stop()
	r.ladybug.stop()
}

func (r rivals) outcomes(ctx context.Context, q query) (kuzu, ladybug outcome, err error) {
	if kuzu, err = r.kuzu.outcome(ctx, q); err == nil {
		ladybug, err = r.ladybug.outcome(ctx, q)
	}
	return kuzu, ladybug, err
}
