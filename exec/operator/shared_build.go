package operator

import "github.com/uniq-db/uniq/exec/flow"

// sharedBuild is the build side of a join, which the first worker to need it runs for all. It has stages
// and a worker of its own, so that the next run finds their memory whichever worker comes first then.
type sharedBuild[T any] struct {
	flow.Shared[T]
	worker flow.Worker
	build  func() (T, error)
}

// get returns what is built. compile is called once, for the function that builds it.
func (s *sharedBuild[T]) get(p *Program, caller *flow.Worker, compile func(*compiler) func() (T, error)) (T, error) {
	return s.Get(caller.Run, func() (T, error) {
		defer caller.Enter(caller.Enter(nil))
		if s.worker.Run, s.worker.Halt, s.worker.Parent = caller.Run, caller.Halt, caller.Parent; s.build == nil {
			s.build = compile(p.compiler(&s.worker))
		}
		return s.build()
	})
}
