package format

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/bigcover/bigcover/format/internal/parse"
	"github.com/bigcover/bigcover/format/internal/parse/table"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

const weightNoun = "weight"

func (o Options) wantedWeights() table.Wanted {
	return table.Wanted{Noun: weightNoun, Column: o.WeightColumn, Option: "Options.WeightColumn"}
}

// checkWeight refuses a negative one.
func checkWeight(e parse.Entry, hasNumber bool) error {
	switch {
	case e.Value.Digits >= 0:
		return nil
	case e.Name != nil:
		return refuseAt(e, "%.80q has the negative weight %v; for scores, there is Options.Prefer", e.Name, e.Value)
	case hasNumber:
		return refuseAt(e, "%d has the negative weight %v", e.Number, e.Value)
	}
	return refuseAt(e, "the weight %v is negative; for scores, there is Options.Prefer", e.Value)
}

// parseWeighted is the input of paths, which leaves the weights that it holds in own.
func parseWeighted(options Options, paths []string, own *entries) input {
	return func(ctx context.Context, sink parse.Sink) (parse.Summary, error) {
		parsing, word := options.parsing(), make([]byte, 8)
		parsing.Weights = &parse.Values{Wanted: options.wantedWeights(), Add: func(e parse.Entry) error {
			if err := checkWeight(e, true); err != nil {
				return err
			}
			if e.Name != nil {
				return own.add(e.Name, e)
			}
			return own.add(binary.BigEndian.AppendUint64(word[:0], e.Number), e)
		}}
		summary, err := parsed(parsing, paths)(ctx, sink)
		if err != nil {
			return summary, err
		}
		return summary, own.sorter.Seal(ctx)
	}
}

// noteIgnoredWeights names the option that would use the weights of an input.
func noteIgnoredWeights(ctx context.Context, options Options, info Info, paths []string) {
	if info.Weighted && !options.weighs() {
		work.From(ctx).Warnf("%s: its vertex weights are ignored; Options.Weighted would use them", strings.Join(paths, ", "))
	}
}

// readTable reads the numbers of a table, in the ids of g.
func (g *Graph) readTable(ctx context.Context, owner *work.Arena, options Options, path string, wanted table.Wanted) (*entries, error) {
	es, err := newEntries(ctx, owner, path, wanted.Noun, 0.25)
	if err != nil {
		return nil, err
	}
	if wanted.Example, err = g.exampleID(); err != nil {
		return nil, err
	}
	err = parse.ReadValues(ctx, path, options.parsing(), parse.Values{Wanted: wanted, Add: func(e parse.Entry) error {
		if wanted.Noun == weightNoun {
			if err := checkWeight(e, false); err != nil {
				return err
			}
		}
		if e.Name == nil {
			return es.add(nil, e)
		}
		return es.addID(&g.ids, e.Name, e)
	}})
	switch whole := (parse.Entry{Path: path}); {
	case err != nil:
		return nil, err
	case es.sorter.Len()+es.misspelt == 0 && g.Vertices() > 0:
		return nil, refuseAt(whole, "it holds no %ss", es.noun)
	case es.unnamed > 0 && es.unnamed < es.sorter.Len()+es.misspelt:
		return nil, refuseAt(whole, "some of its files have ids and others have not")
	case es.unnamed > 0 && es.unnamed != g.Vertices():
		return nil, refuseAt(whole, "a single column holds a %s for each vertex in order, but it has %s and the graph %s; put a column of ids before it",
			es.noun, plural(es.unnamed, "row", "rows"), plural(g.Vertices(), "vertex", "vertices"))
	case es.unnamed > 0 && g.ids.Kind != numberIDs:
		owner.Job().Warnf("%s: it has no ids, so its rows were given to the vertices in the ascending order of theirs", path)
	}
	return es, es.sorter.Seal(ctx)
}

// applyWeights attaches the weights that options ask for. Own are those of the
// input, unless they are stored in the order of the vertices.
func (g *Graph) applyWeights(ctx context.Context, options Options, own *entries) (err error) {
	scratch := work.From(ctx).Arena("the weights")
	defer scratch.Close()
	var weights *stream.Values
	switch {
	case options.Weights != "":
		var es *entries
		if es, err = g.readTable(ctx, scratch, options, options.Weights, options.wantedWeights()); err == nil {
			weights, err = g.joinWeights(ctx, es, options)
		}
	case !options.Weighted:
		return nil
	case own != nil:
		weights, err = g.joinWeights(ctx, own, options)
	default:
		weights, err = g.stored.loadWeights(ctx, g)
	}
	if err == nil {
		g.arena.Defer(weights.Close)
		g.Graph = stream.WithWeights(g.Graph, weights)
	}
	return err
}

func (g *Graph) joinWeights(ctx context.Context, es *entries, options Options) (*stream.Values, error) {
	s, err := g.surveyEntries(ctx, es)
	if err == nil && options.Weights != "" {
		err = es.tell(work.From(ctx), g, s.joined)
	}
	if err != nil {
		return nil, err
	}
	if missing := g.Vertices() - s.given; missing > 0 && options.DefaultWeight == "" {
		id, err := g.show(s.gap)
		if err != nil {
			return nil, err
		}
		if missing > 1 {
			id += " and " + plural(missing-1, "other vertex", "other vertices") + " have"
		} else {
			id += " has"
		}
		return nil, refuseAt(s.gapPlace, "%s no weight; Options.DefaultWeight would give one", id)
	}
	fallback, _ := options.defaultWeight() // validated
	return g.fill(ctx, es, s, fallback)
}

// applyScores attaches the preference.
func (g *Graph) applyScores(ctx context.Context, options Options) error {
	if options.Prefer == "" {
		return nil
	}
	scratch := work.From(ctx).Arena("the scores")
	defer scratch.Close()
	es, err := g.readTable(ctx, scratch, options, options.Prefer, table.Wanted{Noun: "score", Column: options.PreferColumn, Option: "Options.PreferColumn"})
	if err != nil {
		return err
	}
	s, err := g.surveyEntries(ctx, es)
	if err != nil {
		return err
	}
	if err := es.tell(scratch.Job(), g, s.joined); err != nil {
		return err
	}
	var absent stream.Decimal // below all the others
	if s.given > 0 && s.lowest.Digits <= 0 {
		absent = s.lowest
		absent.Digits = max(absent.Digits-1, -math.MaxInt64)
	}
	scores, err := g.fill(ctx, es, s, absent)
	if err == nil {
		g.arena.Defer(scores.Close)
		g.Graph = stream.WithScores(g.Graph, scores)
	}
	return err
}

// surveyed is what a first join has shown of some numbers.
type surveyed struct {
	stream.Survey
	joined
	given  uint64
	lowest stream.Decimal
	// gap is the first vertex with no number, and gapPlace its row, if it has one.
	gap      uint64
	gapPlace parse.Entry
}

func (g *Graph) surveyEntries(ctx context.Context, es *entries) (s *surveyed, err error) {
	s = &surveyed{gapPlace: parse.Entry{Path: es.path}}
	s.joined, err = es.join(ctx, g, func(v uint64, e *entry) error {
		if v == s.gap && e.Missing {
			s.gapPlace = e.Entry
		} else if v == s.gap {
			s.gap++
		}
		if !e.Missing {
			if s.given++; s.given == 1 || isBelow(e.Value, s.lowest) {
				s.lowest = e.Value
			}
			s.Add(e.Value, 1)
		}
		return nil
	})
	return s, err
}

func isBelow(a, b stream.Decimal) bool {
	if a.Exponent == b.Exponent {
		return a.Digits < b.Digits
	}
	return float64(a.Digits)*math.Pow10(max(min(a.Exponent-b.Exponent, 100), -100)) < float64(b.Digits)
}

// fill joins again, and gives fallback to the vertices that have no number.
func (g *Graph) fill(ctx context.Context, es *entries, s *surveyed, fallback stream.Decimal) (*stream.Values, error) {
	s.Add(fallback, g.Vertices()-s.given)
	return newValues(ctx, g, &s.Survey, func(values *stream.Values) error {
		var next uint64
		fillUpTo := func(end uint64) (err error) {
			for ; next < end && err == nil; next++ {
				if err = values.Set(next, fallback); err == nil && next%(1<<16) == 0 {
					err = ctx.Err()
				}
			}
			return err
		}
		_, err := es.join(ctx, g, func(v uint64, e *entry) error {
			if e.Missing {
				return nil
			}
			if err := fillUpTo(v); err != nil {
				return err
			}
			next++
			return values.Set(v, e.Value)
		})
		if err != nil {
			return err
		}
		return fillUpTo(g.Vertices())
	})
}

func newValues(ctx context.Context, g stream.Graph, survey *stream.Survey, set func(*stream.Values) error) (*stream.Values, error) {
	values, err := stream.NewValues(ctx, g, survey)
	if err != nil {
		return nil, err
	}
	if err := work.Guard(func() error { return set(values) }); err != nil {
		values.Close()
		return nil, err
	}
	return values, nil
}

func errNoWeights(name string) error {
	return fmt.Errorf("%s holds no vertex weights for Options.Weighted; Options.Weights takes them from a table", name)
}
