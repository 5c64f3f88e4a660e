//go:build race

package testkit

import (
	"flag"
	"os"
	"testing"
)

// The detector makes tests ten times as slow, so those that take minutes are left out
// unless -short=false asks for them.
func init() {
	testing.Init()
	_ = flag.Set("test.short", "true")
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // or every run of the command takes a second
}
