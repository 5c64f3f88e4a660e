package publish

import (
	"sync"
	"time"

	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
)

// patience is how long another program may hold a file or a folder. bigcover itself
// holds a folder only for a few renames.
var patience = 5 * time.Second

// inUse is a variable so that tests can stand in for a virus scanner.
var inUse = sys.IsInUse

// persist calls try until it succeeds or patience runs out.
func persist(try func() bool) {
	for began, pause := time.Now(), time.Millisecond; !try(); pause = min(2*pause, patience/50) {
		if time.Since(began) > patience {
			return
		}
		time.Sleep(pause)
	}
}

// rename runs a step that renames a file, again while another program holds that.
func rename(job *work.Job, step func() error) (err error) {
	persist(func() bool {
		err = job.Try("rename", step)
		return !inUse(err)
	})
	return err
}

// stuck holds the folders whose lock was last waited for in vain.
var stuck sync.Map

// lock keeps other runs from renaming files in dir. A lock that lasts is another
// program's, perhaps that of a script that waits for this run, so it is passed by.
func lock(job *work.Job, dir string, exclusive bool) (unlock func()) {
	_, hopeless := stuck.Load(dir)
	var busy bool
	persist(func() bool {
		unlock, busy = sys.TryLockFolder(dir, exclusive)
		return !busy || hopeless
	})
	if !busy {
		stuck.Delete(dir)
		return unlock
	}
	stuck.Store(dir, true)
	job.Warnf("another program holds a lock on the folder %s; going on without it", dir)
	return func() {}
}
