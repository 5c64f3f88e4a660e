package unpack

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/bigcover/bigcover/internal/work"
)

// Part is one plain file, open at its start.
type Part struct {
	*bufio.Reader
	// Name is what messages call the part.
	Name string
	// Path is where it lies on disk, and "" inside an archive or on a pipe.
	Path string
	// Layers names its containers, the outermost first.
	Layers []string
	// Listed says that it was found in a folder or an archive, not asked for.
	Listed bool

	inner string
	size  int64
	whole *io.SectionReader
}

// Head returns the first bytes without consuming them.
func (p *Part) Head() ([]byte, error) {
	head, err := p.Peek(p.Size())
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

// Fail puts the name of the part before err.
func (p *Part) Fail(err error) error { return fmt.Errorf("%s: %w", p.Name, err) }

// Stem splits the name into a stem and a lower-case extension, passing over
// the suffixes of compression.
func (p *Part) Stem() (stem, extension string) { return SplitName(p.inner) }

// SplitName is Stem for any name.
func SplitName(name string) (stem, extension string) {
	for {
		extension = strings.ToLower(path.Ext(name))
		name = strings.TrimSuffix(name, path.Ext(name))
		switch extension {
		case ".gz", ".zst", ".zstd", ".bz2", ".xz":
		default:
			return name, extension
		}
	}
}

// Whole gives random access to a part of which nothing has been consumed. What
// is not a plain file is copied to a scratch file that lasts as long as arena.
func (p *Part) Whole(arena *work.Arena) (*io.SectionReader, error) {
	if p.whole != nil {
		return p.whole, nil
	}
	return p.Spool(arena)
}

// Spool copies the rest of the part to a scratch file that lasts as long as arena.
func (p *Part) Spool(arena *work.Arena) (*io.SectionReader, error) {
	file, err := arena.Job().ScratchFile()
	if err != nil {
		return nil, err
	}
	arena.Defer(file.Close)
	if _, err := p.WriteTo(file); err != nil {
		return nil, err
	}
	return io.NewSectionReader(file.OS, 0, file.Size()), nil
}

// clutter matches what lies beside graphs in folders and archives: markers,
// checksums, documents, and the side files of KONECT, Pajek, WebGraph and
// Graphalytics, some of which would pass for edge lists.
var clutter = regexp.MustCompile(`^[._]|-(BFS|CDLP|LCC|PR|SSSP|WCC)$|(?i:` +
	`^(readme|license|licence|copying|citation|md5sums|sha\d+sums)\b|^(meta|ent)\.|^(thumbs\.db|desktop\.ini)$|` +
	`\.(crc|md5|md5sums|sha\d+|md|html?|pdf|png|jpe?g|bib|clu|vec|nam|per|offsets|obl|ef)$)`)

func isClutter(name string) bool { return name != "." && name != ".." && clutter.MatchString(name) }
