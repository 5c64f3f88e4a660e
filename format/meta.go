package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// metaVersion is the newest version of NAME.meta, and the one that is written.
const metaVersion = 1

// metaStart is how every version of NAME.meta begins.
const metaStart = `{"bigcover":`

// maxMetaSize is far above the checksums of a petabyte.
const maxMetaSize = 1 << 28

// meta is the content of NAME.meta: one line of JSON, then a line with its CRC.
type meta struct {
	Version  int    `json:"bigcover"`
	Layout   Layout `json:"layout"`
	Vertices uint64 `json:"vertices"`
	Edges    uint64 `json:"edges"`
	IDs      ids    `json:"ids"`
	LoopRule string `json:"loops,omitempty"`
	// Files is keyed by extension.
	Files map[string]fileRecord `json:"files"`
}

type fileRecord struct {
	Size      int64    `json:"size"`
	Checksums []uint32 `json:"crc32c"`
}

func sealMeta(line []byte) []byte {
	return fmt.Appendf(bytes.Clone(line), "\n%08x\n", crc32.Checksum(line, work.Castagnoli))
}

func (m *meta) encode() ([]byte, error) {
	line, err := json.Marshal(m)
	return sealMeta(line), err
}

func readMeta(r io.Reader, name string) (*meta, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxMetaSize))
	if err != nil {
		return nil, fmt.Errorf("%s: cannot read: %w", name, work.Cause(err))
	}
	line, _, _ := bytes.Cut(text, []byte("\n"))
	if !bytes.Equal(text, sealMeta(line)) {
		return nil, &stream.DamageError{File: name, Offset: int64(len(line)), Cause: "its first line does not have the checksum on its second"}
	}
	var version struct{ Bigcover int }
	if json.Unmarshal(line, &version) == nil && version.Bigcover > metaVersion {
		return nil, fmt.Errorf("%s is of version %d, and this bigcover reads up to %d: install a newer one", name, version.Bigcover, metaVersion)
	}
	m := &meta{}
	if err := json.Unmarshal(line, m); err != nil {
		return nil, &stream.DamageError{File: name, Cause: err.Error()}
	}
	if m.Version < 1 || !m.IDs.valid(m.Vertices) {
		return nil, &stream.DamageError{File: name, Cause: "it does not describe a graph"}
	}
	return m, nil
}
