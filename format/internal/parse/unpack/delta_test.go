package unpack

import (
	"maps"
	"strings"
	"testing"
)

// FuzzDeltaLog demands that a commit changes nothing when it is applied again.
func FuzzDeltaLog(f *testing.F) {
	f.Add(`{"add":{"path":"a%20b","deletionVector":{}}}` + "\n" + `{"remove":{"path":"c"}}{"metaData":{"configuration":{"k":"v"}}}`)
	f.Fuzz(func(t *testing.T, commit string) {
		table := deltaTable{live: map[string]bool{"c": false, "d": false}}
		if table.apply(strings.NewReader(commit)) != nil {
			return
		}
		once := maps.Clone(table.live)
		if err := table.apply(strings.NewReader(commit)); err != nil || !maps.Equal(once, table.live) {
			t.Fatalf("%v became %v: %v", once, table.live, err)
		}
	})
}
