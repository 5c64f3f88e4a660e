package stream

import "context"

// Scan calls visit for each block of g in order, one at a time, while other
// workers read ahead. Every edge is seen twice, once from each end. It stops at
// the first error of visit, of the graph's files or of ctx, and returns it.
// Damage to a file may show only after visit has seen the blocks around it.
func Scan[V Vertex](ctx context.Context, g Graph, visit func(*Block[V]) error) error {
	return Pass[V]{Phase: "scanning", Visit: visit}.Run(ctx, SourceOf[V](g))
}

// ScanParallel is Scan with blocks in any order, on all workers at once.
func ScanParallel[V Vertex](ctx context.Context, g Graph, visit func(*Block[V]) error) error {
	return Pass[V]{Phase: "scanning", Prepare: func(b *Block[V], _ *Buffer) (func() error, error) {
		return nil, visit(b)
	}}.Run(ctx, SourceOf[V](g))
}
