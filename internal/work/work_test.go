package work_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"pgregory.net/rapid"

	"github.com/bigcover/bigcover/internal/testkit"
	"github.com/bigcover/bigcover/internal/work"
)

func TestPipelineKeepsOrderAndReportsTheEarliestError(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tasks, failFrom := rapid.IntRange(0, 200).Draw(t, "tasks"), rapid.IntRange(0, 300).Draw(t, "fail from")
		next, done := 0, 0
		err := work.Pipeline[int]{
			Slots: make([]int, rapid.IntRange(1, 9).Draw(t, "slots")),
			Next: func(task *int) (bool, error) {
				*task = next
				next++
				return *task < tasks, nil
			},
			Work: func(_ int, task *int) error {
				if *task >= failFrom {
					return fmt.Errorf("task %d", *task)
				}
				return nil
			},
			Done: func(task *int) error {
				if done++; *task != done-1 {
					return errors.New("out of order")
				}
				return nil
			},
		}.Run(testkit.AnyLimits(t))
		want := "<nil>"
		if failFrom < tasks {
			want = fmt.Sprintf("task %d", failFrom)
		}
		if fmt.Sprint(err) != want || done != min(tasks, failFrom) {
			t.Fatalf("%d tasks done, error %v; want %s", done, err, want)
		}
	})
}

func TestRefusalNamesABudgetThatDoes(t *testing.T) {
	for _, need := range []int64{20 << 20, 777 << 20, 40 << 30} {
		err := work.From(testkit.Context(t, work.Config{Memory: work.MinMemory})).Arena("a test").Reserve(need)
		refusal, ok := errors.AsType[*work.BudgetError](err)
		if !ok {
			t.Fatalf("reserving %d gave %v", need, err)
		}
		testkit.Must(t, work.From(testkit.Context(t, work.Config{Memory: refusal.Enough})).Arena("a test").Reserve(need))
	}
}

func TestStateSpillsWithAWarningAndNoName(t *testing.T) {
	var warning string
	dir := t.TempDir()
	job := work.From(testkit.Context(t, work.Config{Memory: work.MinMemory, Scratch: dir, Warn: func(m string) { warning = m }}))
	arena := job.Arena("the counters")
	defer arena.Close()
	state := work.State[uint64](arena, 1<<23, work.AtRandom)
	testkit.Must(t, arena.Err())
	state[5], state[len(state)-1] = 5, 7
	job.Trim()
	if state[5] != 5 || state[len(state)-1] != 7 || state[6] != 0 || job.RandomSpills() != 1 {
		t.Error("spilled state lost its content")
	}
	if !strings.Contains(warning, "scratch file") || !strings.Contains(warning, "Limits.Memory 91MiB") {
		t.Errorf("warning %q", warning)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 && os.PathSeparator == '/' {
		t.Errorf("the scratch file has a name: %v", left)
	}
}

func TestFullScratchDiskIsAnError(t *testing.T) {
	job := work.From(testkit.Context(t, work.Config{Inject: func(string) error { return syscall.ENOSPC }}))
	for n, want := range map[uint64]string{1 << 20: "no space left", 1 << 58: "not enough disk space"} {
		arena := job.Arena("a test")
		work.Spill[byte](arena, n, work.InOrder)
		if err := arena.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "Limits.Scratch") {
			t.Errorf("%d bytes: %v", n, err)
		}
		arena.Close()
	}
}
