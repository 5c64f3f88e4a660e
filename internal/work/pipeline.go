package work

import (
	"cmp"
	"context"
	"sync"
)

// Pipeline moves a sequence of tasks through three stages, of which the middle
// one is parallel. The calling goroutine finishes tasks in order, and takes on
// new ones while it would otherwise wait, so that no core idles whichever stage
// is the heavy one. Every stage runs under Guard.
type Pipeline[S any] struct {
	// Slots hold the tasks in flight, and are reused. Two for each worker is plenty.
	Slots []S
	// Workers, if set, is the most that are used.
	Workers int
	// Next sets up the next task, or reports that there is none. Calls do not overlap.
	Next func(slot *S) (bool, error)
	// Work runs for several tasks at once. Worker is below Job.Workers, and no
	// two calls at one time have the same. It may be nil.
	Work func(worker int, slot *S) error
	// Done sees the tasks in order, on the goroutine that called Run. It may be nil.
	Done func(slot *S) error
}

// Run returns when every task is done, or with the error of the earliest task
// that failed, so that messages do not depend on scheduling.
func (p Pipeline[S]) Run(ctx context.Context) error {
	r := &pipelineRun[S]{Pipeline: p, outcomes: make([]outcome, len(p.Slots))}
	r.changed.L = &r.mu
	r.helpers = min(From(ctx).Workers, cmp.Or(p.Workers, maxWorkers), len(p.Slots)) - 1
	defer r.stop()
	for {
		slot, err := r.await()
		if slot == nil || err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if p.Done != nil {
			if err := Guard(func() error { return p.Done(slot) }); err != nil {
				return err
			}
		}
		r.retire()
	}
}

type outcome struct {
	ready bool
	err   error
}

type pipelineRun[S any] struct {
	Pipeline[S]
	helpers int
	running sync.WaitGroup

	mu                sync.Mutex
	changed           sync.Cond
	outcomes          []outcome
	started, finished int
	inNext, exhausted bool
}

func (r *pipelineRun[S]) canStart() bool {
	return !r.exhausted && !r.inNext && r.started-r.finished < len(r.Slots)
}

// await returns the next task in order once its work is done, or nil at the end.
func (r *pipelineRun[S]) await() (*S, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := r.finished % len(r.Slots); ; {
		switch {
		case r.outcomes[i].ready:
			return &r.Slots[i], r.outcomes[i].err
		case r.canStart():
			r.startTask(0)
		case r.exhausted && r.finished == r.started:
			return nil, nil
		default:
			r.changed.Wait()
		}
	}
}

func (r *pipelineRun[S]) retire() {
	r.mu.Lock()
	r.outcomes[r.finished%len(r.Slots)] = outcome{}
	r.finished++
	r.mu.Unlock()
	r.changed.Broadcast()
}

func (r *pipelineRun[S]) help(worker int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for !r.exhausted {
		if r.canStart() {
			r.startTask(worker)
		} else {
			r.changed.Wait()
		}
	}
}

// startTask runs Next and Work for one task. It holds the lock on entry and exit.
func (r *pipelineRun[S]) startTask(worker int) {
	i := r.started % len(r.Slots)
	slot, more := &r.Slots[i], false
	r.inNext = true
	err := r.unlocked(func() (err error) {
		more, err = r.Next(slot)
		return err
	})
	r.inNext = false
	if more || err != nil {
		r.started++
	}
	if more && err == nil {
		for ; r.helpers > 0; r.helpers-- {
			helper := r.helpers
			r.running.Go(func() { r.help(helper) })
		}
		r.changed.Broadcast()
		if r.Work != nil {
			err = r.unlocked(func() error { return r.Work(worker, slot) })
		}
	}
	r.outcomes[i] = outcome{ready: more || err != nil, err: err}
	r.exhausted = r.exhausted || !more || err != nil
	r.changed.Broadcast()
}

func (r *pipelineRun[S]) unlocked(do func() error) error {
	r.mu.Unlock()
	defer r.mu.Lock()
	return Guard(do)
}

func (r *pipelineRun[S]) stop() {
	r.mu.Lock()
	r.exhausted = true
	r.mu.Unlock()
	r.changed.Broadcast()
	r.running.Wait()
}

// Parallel calls do for every task below count, on all the job's workers.
func Parallel(ctx context.Context, count int, do func(worker, task int) error) error {
	next := 0
	return Pipeline[int]{
		Slots: make([]int, max(1, min(count, 1024))),
		Next: func(task *int) (bool, error) {
			*task = next
			next++
			return *task < count, ctx.Err()
		},
		Work: func(worker int, task *int) error { return do(worker, *task) },
	}.Run(ctx)
}
