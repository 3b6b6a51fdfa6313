package state

// A cycleFinder detects that an execution repeats, in constant memory, by
// Brent's method: it compares with a snapshot that it renews at doubling
// intervals.
type cycleFinder[M, S comparable] struct {
	origin   *execution[M, S] // as it was when its choices settled
	snapshot *execution[M, S]
}

// recurs must see x before each round. It reports whether x has been there before.
func (f *cycleFinder[M, S]) recurs(x *execution[M, S]) bool {
	switch {
	case x.round+1 < x.settled:
	case f.origin == nil || f.origin.settled != x.settled:
		f.origin, f.snapshot = x.clone(), x.clone()
	case x.sameFuture(f.snapshot):
		return true
	case x.round-f.snapshot.round > f.snapshot.round-f.origin.round:
		f.snapshot = x.clone()
	}
	return false
}

// first returns the earliest rounds that repeat forever, once x has recurred.
func (f *cycleFinder[M, S]) first(x *execution[M, S]) (Span, error) {
	period := x.round - f.snapshot.round
	behind, ahead := f.origin, f.origin.clone()
	for ahead.round < x.round {
		if ahead.round-behind.round == period {
			if ahead.sameFuture(behind) {
				break
			}
			if _, err := behind.advance(); err != nil {
				return Span{}, err
			}
		}
		if _, err := ahead.advance(); err != nil {
			return Span{}, err
		}
	}
	return Span{behind.round + 1, ahead.round}, nil
}
