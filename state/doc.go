// Package state is the model of black hole search on a dynamic ring.
//
// An [Algorithm] is a pure local rule. A [Model] puts it on a ring, a [Player]
// applies it to a [Config] one round at a time, and [Model.Run] plays a whole
// [Scenario].
//
// Nodes are numbered 0..n-1, clockwise is +1, edge e joins nodes e and e+1, and
// rounds start at 1. Under the [Asynchronous] and [FIFO] schedulers, a round is one event.
package state
