package engine

import (
	"context"
	"math"
	"math/bits"
	"runtime"
)

// The marks of nodes. Any other is a node's place on Tarjan's stack, plus one; or
// finished, less the height of its component; or the complement of its place in that.
const (
	unseen   = 0
	finished = math.MaxInt32
	stacked  = finished / 2 // at most
)

// A level is strongly connected components of which none leads to another. The first
// node of each is complemented.
type level []int32

// cut returns the components that begin among the first nodes, and the rest.
func (l level) cut(nodes int) (first, rest level) {
	for nodes = min(nodes, len(l)); nodes < len(l) && l[nodes] >= 0; {
		nodes++
	}
	return l[:nodes], l[nodes:]
}

// nodeOf undoes the complement.
func nodeOf(item int32) int32 { return max(item, ^item) }

// levels returns the components that the roots lead to, each after all that lead to it.
func (p *part[K]) levels(ctx context.Context, roots []int32) ([]level, error) {
	order, err := p.components(ctx, roots)
	if err != nil {
		return nil, err
	}
	var sizes []int // by height
	for _, item := range order {
		height := int(finished - p.marks[nodeOf(item)])
		if height == len(sizes) {
			sizes = append(sizes, 0)
		}
		sizes[height]++
	}
	levels, room := make([]level, len(sizes)), make(level, len(order))
	for height, size := range sizes {
		levels[len(sizes)-1-height], room = room[:0:size], room[size:]
	}
	place := func(item int32) {
		l := &levels[len(sizes)-1-int(finished-p.marks[nodeOf(item)])]
		*l = append(*l, item)
	}
	// Nodes with near numbers have their edges near one another too.
	alone := make([]uint64, len(p.marks)/64+1)
	for i, item := range order {
		if v := ^item; item < 0 && (i+1 == len(order) || order[i+1] < 0) {
			alone[v/64] |= 1 << (v % 64)
		} else {
			place(item)
		}
	}
	for i, word := range alone {
		for ; word != 0; word &= word - 1 {
			place(^int32(64*i + bits.TrailingZeros64(word)))
		}
	}
	return levels, nil
}

// components returns them with each before all that lead to it, and marks their
// heights: the most components on a path from there, less one.
func (p *part[K]) components(ctx context.Context, roots []int32) (order []int32, err error) {
	type frame struct{ node, first, low, height int32 }
	var (
		calls          []frame
		stack, targets []int32 // the latter are those of the calls that are yet to be followed
		touched        uint32
		visited        int
	)
	p.marks = append(p.marks, make([]int32, p.graph.nodes.Len()-len(p.marks))...)
	order = make([]int32, 0, min(len(p.marks), len(roots)*leastBatch))
	visit := func(v int32) {
		stack, visited = append(stack, v), visited+1
		p.marks[v], calls = int32(len(stack)), append(calls, frame{v, int32(len(targets)), int32(len(stack)), 0})
		if targets = p.appendTargets(targets, v); visited%(16*pollEvery) == 0 {
			err = p.poll(ctx, task{ordering, visited})
		}
		// These loads overlap, and those of the visits that follow would not.
		for _, to := range targets[calls[len(calls)-1].first:] {
			if p.marks[to] == unseen {
				touched += p.graph.node(to)[firstOut]
			}
		}
	}
	for _, root := range roots {
		if p.marks[root] == unseen && err == nil {
			visit(root)
		}
		for len(calls) > 0 && err == nil {
			f := &calls[len(calls)-1]
			if last := len(targets) - 1; last >= int(f.first) {
				to := targets[last]
				switch targets = targets[:last]; {
				case p.marks[to] == unseen:
					visit(to)
				case p.marks[to] <= stacked:
					f.low = min(f.low, p.marks[to])
				default:
					f.height = max(f.height, finished-p.marks[to]+1)
				}
				continue
			}
			if calls = calls[:len(calls)-1]; f.low == p.marks[f.node] {
				component := stack[f.low-1:]
				for _, v := range component {
					p.marks[v] = finished - f.height
				}
				component[0] = ^component[0]
				order, stack, f.height = append(order, component...), stack[:f.low-1], f.height+1
			}
			if len(calls) > 0 {
				caller := &calls[len(calls)-1]
				caller.low, caller.height = min(caller.low, f.low), max(caller.height, f.height)
			}
		}
	}
	runtime.KeepAlive(touched)
	return order, err
}

// appendTargets appends the other nodes that v has an edge to.
func (p *part[K]) appendTargets(targets []int32, v int32) []int32 {
	for next := p.graph.head(v, firstOut); next != none; {
		var to int32
		if to, next = p.graph.target(next); to != none && to != v {
			targets = append(targets, to)
		}
	}
	return targets
}
