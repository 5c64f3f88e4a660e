package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

const (
	// A run that is over sooner than this shows no progress at all.
	barDelay    = 300 * time.Millisecond
	barInterval = 100 * time.Millisecond
	logInterval = 10 * time.Second
	barSteps    = 1000
)

// progress shows the current phase: on a terminal as a bar, and in a log as a
// plain line now and then.
type progress struct {
	to io.Writer

	mu       sync.Mutex
	terminal bool
	due      time.Time
	phase    string
	// The rate is measured from when the phase was at start.
	since       time.Time
	start, done uint64

	bars          *mpb.Progress
	bar           *mpb.Bar
	before, after atomic.Value
}

func (p *progress) report(phase string, done, total uint64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if p.due.IsZero() {
		file, ok := p.to.(*os.File)
		p.terminal, p.due = ok && term.IsTerminal(int(file.Fd())), now.Add(logInterval)
		if p.terminal {
			p.due = now.Add(barDelay)
		}
	}
	if phase != p.phase || done < p.done {
		p.phase, p.since, p.start = phase, now, done
	}
	if p.done = done; now.Before(p.due) {
		return
	}
	status := p.status(now, total)
	if !p.terminal {
		_, _ = fmt.Fprintf(p.to, "bigcover: %s: %s\n", phase, status)
		p.due = now.Add(logInterval)
		return
	}
	p.due = now.Add(barInterval)
	p.before.Store(fmt.Sprintf("%-20s", phase))
	p.after.Store(fmt.Sprintf("%-34s", status))
	p.show(int64(share(min(done, total), total) * barSteps / 100))
}

func (p *progress) status(now time.Time, total uint64) string {
	status := size(p.done)
	if total > 0 {
		status = fmt.Sprintf("%.0f%%", share(min(p.done, total), total))
	}
	if elapsed := now.Sub(p.since).Seconds(); elapsed > 0.01 && p.done > p.start {
		rate := float64(p.done-p.start) / elapsed
		if status += ", " + size(uint64(rate)) + "/s"; total >= p.done {
			status += fmt.Sprintf(", %s left", time.Duration(float64(total-p.done)/rate+0.5)*time.Second)
		}
	}
	return status
}

func (p *progress) show(step int64) {
	if p.bars == nil {
		text := func(v *atomic.Value) decor.Decorator {
			return decor.Any(func(decor.Statistics) string { return v.Load().(string) })
		}
		p.bars = mpb.New(mpb.WithOutput(p.to), mpb.WithRefreshRate(barInterval), mpb.WithWidth(24))
		p.bar = p.bars.AddBar(barSteps+1, mpb.PrependDecorators(text(&p.before)), mpb.AppendDecorators(text(&p.after)))
	}
	p.bar.SetCurrent(step)
}

// clear takes the bar off the screen. The next report brings it back.
func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bars != nil {
		p.bar.Abort(true)
		p.bars.Wait()
		p.bars, p.due = nil, time.Now().Add(barDelay)
	}
}
