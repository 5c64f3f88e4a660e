package algos

// The numbers that tune sweep and auto. A weight is the cost of a pass, in neighbours.
const (
	// quickPass is the weight up to which an interrupted run still ends with a pass.
	quickPass = 1 << 30
	// smallCore is the weight up to which a core goes to memory at once, if it fits.
	smallCore = 1 << 25
	// A search with no time limit looks at its kernel wholeEffort times, but stops
	// at wholeWork, which is about two seconds, unless that is under leastEffort.
	wholeEffort, leastEffort = 4000, 100
	wholeWork                = 1 << 30
	// Windows are many, so each gets little.
	windowEffort = 30
	quickWindow  = 1 << 22
)

// effort is how many passes a graph gets. It depends on the graph alone.
type effort struct {
	// peeled is the share of the open vertices that a round of peeling takes.
	peeled float64
	swaps  int
}

// effortFor spends about the same time on all small cores, and on large ones
// the fewest passes that still pay.
func effortFor(weight uint64) effort {
	passes := 3e9 / float64(weight+1)
	return effort{peeled: min(max(2/passes, 0.02), 0.4), swaps: int(min(7+0.75*passes, 256))}
}
