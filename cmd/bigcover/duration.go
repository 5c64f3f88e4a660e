package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// durationFlag is a time, whose errors say what to type.
type durationFlag time.Duration

func (d *durationFlag) Type() string { return "duration" }

func (d *durationFlag) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

func (d *durationFlag) Set(text string) error {
	parsed, err := time.ParseDuration(text)
	if err == nil {
		*d = durationFlag(parsed)
		return nil
	}
	if _, err := time.ParseDuration(text + "s"); err == nil && strings.Trim(text, "0123456789.") == "" {
		return fmt.Errorf("a time needs its unit: %ss for seconds, %[1]sm for minutes or %[1]sh for hours", text)
	}
	if days, err := strconv.ParseFloat(strings.TrimSuffix(text, "d"), 64); err == nil && days > 0 && days < 1e4 {
		return fmt.Errorf("the largest unit is the hour: give %gh", 24*days)
	}
	return errors.New("give a time such as 500ms, 90s, 10m, 8h or 1h30m")
}
