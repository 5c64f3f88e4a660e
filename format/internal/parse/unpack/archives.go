package unpack

import (
	"archive/tar"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"
)

var errEmptyArchive = errors.New("the archive holds no file to read")

// member describes the file called name inside p, unless it is clutter.
func (p *Part) member(name string) (Part, bool) {
	member := Part{Name: p.Name + ":" + name, Layers: p.Layers, Listed: true, inner: p.inner + "/" + name}
	return member, !slices.ContainsFunc(strings.Split(name, "/"), isClutter)
}

func walkTar(ctx context.Context, w *Walker, archive *Part) error {
	source := &tally{source: archive}
	members, outcome := tar.NewReader(source), archive.Fail(errEmptyArchive)
	for {
		before := source.bytes
		header, err := members.Next()
		if errors.Is(err, io.EOF) && source.bytes-before >= tarBlock {
			break // at the closing blocks, which an archive cut between members lacks
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return archive.Fail(explain("tar", err))
		}
		content := layer{"tar", members}
		if member, wanted := archive.member(header.Name); wanted && header.FileInfo().Mode().IsRegular() && header.Typeflag != tar.TypeXGlobalHeader {
			if outcome = w.peel(ctx, member, content); outcome != nil {
				return outcome
			}
		}
		if _, err := io.Copy(io.Discard, content); err != nil {
			return archive.Fail(err)
		}
	}
	// The checksum of the compression around the archive comes last.
	if _, err := archive.WriteTo(io.Discard); err != nil {
		return archive.Fail(err)
	}
	return outcome
}

const tarBlock = 512

type tally struct {
	source io.Reader
	bytes  int64
}

func (t *tally) Read(p []byte) (int, error) {
	n, err := t.source.Read(p)
	t.bytes += int64(n)
	return n, err
}

func walkZip(ctx context.Context, w *Walker, archive *Part) error {
	scratch := w.Arena.Job().Arena("a zip file")
	defer scratch.Close()
	whole, err := archive.Whole(scratch)
	if err == nil {
		err = w.hold(128 << 10)
	}
	if err != nil {
		return archive.Fail(err)
	}
	index, err := zip.NewReader(whole, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return archive.Fail(explain("zip", err))
	}
	if slices.ContainsFunc(index.File, func(f *zip.File) bool { return f.Name == "[Content_Types].xml" || f.Name == "mimetype" }) {
		return archive.Fail(errors.New("this is a spreadsheet or another office document: save the table as CSV"))
	}
	outcome := archive.Fail(errEmptyArchive)
	for _, file := range index.File {
		if member, wanted := archive.member(file.Name); wanted && file.Mode().IsRegular() {
			if outcome = visitZipMember(ctx, w, member, file); outcome != nil {
				break
			}
		}
	}
	return outcome
}

func visitZipMember(ctx context.Context, w *Walker, member Part, file *zip.File) error {
	const encrypted = 1
	if file.Flags&encrypted != 0 {
		return member.Fail(errors.New("the member is encrypted"))
	}
	if file.Method == zstd.ZipMethodWinZip {
		// Left as it is, it is unpacked like any zstd file, within the budget.
		frames, err := file.OpenRaw()
		if err != nil {
			return member.Fail(explain("zip", err))
		}
		return w.peel(ctx, member, layer{"zip", frames})
	}
	content, err := file.Open()
	if err != nil {
		return member.Fail(explain("zip", err))
	}
	defer func() { _ = content.Close() }()
	return w.peel(ctx, member, layer{"zip", content})
}
