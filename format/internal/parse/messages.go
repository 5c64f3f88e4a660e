package parse

import (
	"errors"
	"fmt"
)

// warnf gives each kind of warning for only the first few of many files.
func (in *input) warnf(format string, args ...any) {
	const most = 3
	switch in.warnings[format]++; {
	case in.warnings[format] <= most:
		in.job.Warnf("%s: %s", in.part.Name, fmt.Sprintf(format, args...))
	case in.warnings[format] == most+1:
		in.job.Warnf("%s: %s (further files like this are not named)", in.part.Name, fmt.Sprintf(format, args...))
	}
}

// locate puts the name of the part before an error that is about the part.
func (in *input) locate(err error) error {
	if foreign, ok := errors.AsType[sinkError](err); ok {
		return foreign.error
	}
	if stopped := in.ctx.Err(); stopped != nil {
		return stopped
	}
	return in.part.Fail(err)
}

// sinkError carries a failure of the sink, which no line is to blame for.
type sinkError struct{ error }

func fromSink(err error) error {
	if err == nil {
		return nil
	}
	return sinkError{err}
}

// lineError places a cause. Inside a chunk, line counts from the chunk's start.
type lineError struct {
	line  uint64
	cause error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.cause) }
func (e *lineError) Unwrap() error { return e.cause }

func atLine(line uint64, cause error) error {
	if cause == nil {
		return nil
	}
	return &lineError{line, cause}
}

// show quotes a piece of the input for a message.
func show(text []byte) string {
	const most = 60
	if len(text) > most {
		return fmt.Sprintf("%q...", text[:most])
	}
	return fmt.Sprintf("%q", text)
}
