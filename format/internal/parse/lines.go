package parse

import (
	"bytes"
	"iter"
)

// cutLines cuts after the last whole line. A CR at the very end may be half a CRLF.
func cutLines(data []byte) int {
	for i := len(data) - 1; i >= 0; i-- {
		if data[i] == '\n' || data[i] == '\r' && i < len(data)-1 {
			return i + 1
		}
	}
	return 0
}

func isBreak(c byte) bool { return c == '\n' || c == '\r' }
func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func skipBlanks(data []byte, at int) int {
	for at < len(data) && isBlank(data[at]) {
		at++
	}
	return at
}

// lineEnd returns the place of the first line break from at on, or len(data).
func lineEnd(data []byte, at int) int {
	for ; at+8 <= len(data); at += 8 {
		word := load(data, at)
		if found := equalBytes(word, '\n') | equalBytes(word, '\r'); found != 0 {
			return at + firstFlag(found)
		}
	}
	for at < len(data) && !isBreak(data[at]) {
		at++
	}
	return at
}

// afterBreak steps over the line break at end.
func afterBreak(data []byte, end int) int {
	if end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n' {
		return end + 2
	}
	return min(end+1, len(data))
}

// endOfFile is the Ctrl-Z with which DOS programs close a text.
const endOfFile = 0x1a

// isRemark reports whether a trimmed line is empty or starts with a comment mark.
func isRemark(line []byte, comments string) bool {
	return len(line) == 0 || len(line) == 1 && line[0] == endOfFile || bytes.IndexByte([]byte(comments), line[0]) >= 0
}

// contentLines yields the trimmed lines of data that are no remarks.
func contentLines(data []byte, comments string) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for at := 0; at < len(data); {
			end := lineEnd(data, at)
			if line := bytes.TrimSpace(data[at:end]); !isRemark(line, comments) && !yield(line) {
				return
			}
			at = afterBreak(data, end)
		}
	}
}

// firstLine returns the first of the contentLines, or nil.
func firstLine(data []byte, comments string) []byte {
	for line := range contentLines(data, comments) {
		return line
	}
	return nil
}

// nextWord splits the first word off a line.
func nextWord(line []byte) (word, rest []byte) {
	start := skipBlanks(line, 0)
	end := start
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}
