package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestOptionNamesBecomeFlags(t *testing.T) {
	const message = "My.Table: give CoverOptions.Format pace, Options.Format edges or Limits.Memory."
	const want = "My.Table: give --cover-format pace, --format edges or --memory."
	if got := inFlags(message); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEveryOptionNameHasItsFlag(t *testing.T) {
	root := (&app{}).rootCommand()
	for name, flag := range flagOf {
		found := false
		for _, command := range append([]*cobra.Command{root}, root.Commands()...) {
			found = found || command.Flag(strings.TrimPrefix(flag, "--")) != nil
		}
		if !found {
			t.Errorf("%s becomes %s, which no verb has", name, flag)
		}
	}
}
