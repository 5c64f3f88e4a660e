//go:build linux

package sys

import (
	"encoding/binary"
	"errors"
	"testing"

	"golang.org/x/sys/unix"
)

func TestFreeSpaceCountsFragments(t *testing.T) {
	if got := freeBytes(&unix.Statfs_t{Bavail: 10, Frsize: 4096, Bsize: 1 << 20}); got != 40960 {
		t.Errorf("got %d", got)
	}
}

// This is how macOS drops pages.
func TestMappingAnewLowersTheResidentSizeAndLosesNothing(t *testing.T) {
	const size = 32 << 20
	file, err := CreateScratch(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if err := file.Truncate(size); err != nil {
		t.Fatal(err)
	}
	m, err := MapFile(file, size, true)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = m.Close() }()
	words := Cast[uint64](m)
	for i := 0; i < len(words); i += 512 {
		words[i] = uint64(i)
	}
	before := Resident()
	m.mapAnew(size/4+5, size+9)
	if fell := before - Resident(); fell < size/2 {
		t.Errorf("the resident size fell by %d", fell)
	}
	for i := 0; i < len(words); i += 512 {
		if words[i]++; words[i] != uint64(i)+1 {
			t.Fatalf("word %d is %d", i, words[i])
		}
	}
}

func TestWhatMacOSHasAvailable(t *testing.T) {
	counters := map[string][]byte{
		"vm.page_free_count":              binary.LittleEndian.AppendUint32(nil, 100),
		"vm.page_pageable_external_count": binary.LittleEndian.AppendUint32(nil, 2000),
		"vm.page_purgeable_count":         binary.LittleEndian.AppendUint64(nil, 3),
	}
	if got := reclaimablePages(func(name string) ([]byte, error) { return counters[name], nil }); got != 2103 {
		t.Errorf("got %d pages", got)
	}
	if got := reclaimablePages(func(string) ([]byte, error) { return nil, errors.ErrUnsupported }); got != 0 {
		t.Errorf("got %d pages from no counters", got)
	}
}
