package algorithms

// In Forward a Scout walks clockwise without caution, because the first pebble
// that it finds is the black-hole marker.

func (a *agent) startForward() {
	a.become(Scout)
	a.forward()
}

func (a *agent) forward() {
	switch {
	case a.onPebble():
		a.claim(1, "a Scout takes any pebble for the black-hole marker")
	case a.announced == Scout && a.sees(Scout):
		a.startBackwardCP(a.rank(1 << Scout))
	default:
		a.scoutOnward()
	}
}

func (a *agent) scoutOnward() { a.attempt(clockwise, "as a Scout it looks for the black-hole marker") }
