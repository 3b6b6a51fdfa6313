package script

import (
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A question is one thing that a script's function can learn about its arguments.
// Its answer is the text of a value.
type question struct {
	topic   topic
	later   bool  // about the end of the round, not its start
	agent   uint8 // in a ring's order
	field   uint8
	less    ref     // whose int is to be taken from the field's
	bound   int64   // to compare a field with, or to divide it by
	message Message // to count
}

// about returns another question about the same field.
func (q question) about(t topic, bound int64) question {
	q.topic, q.bound = t, bound
	return q
}

// reversed returns the question about the opposite difference that tells as much.
func (q question) reversed() question {
	q.field, q.less = uint8(q.less.field()), refTo(int(q.field))
	switch q.topic {
	case askAtLeast:
		q.bound = 1 - q.bound
	case askEquals:
		q.bound = -q.bound
	}
	return q
}

// A reading is a question with its answer.
type reading struct {
	question
	answer string
}

// A memo caches one function of a script, as a decision tree over the questions
// that its calls asked. A function is pure, so calls that get the same answers ask
// the same next question, and end with the same result. One call thus stands for
// all the arguments that differ only in what it did not read.
//
// A hit takes no lock and writes nothing.
type memo[R any] struct {
	root  atomic.Pointer[node[R]]
	mu    sync.Mutex // for writers
	bytes int64
}

// A node either has a result or asks a question, and has a child for each answer.
type node[R any] struct {
	result   *R
	question question
	listed   uint8                    // how many children are in the list
	list     atomic.Pointer[node[R]]  // the first few children
	others   atomic.Pointer[sync.Map] // the rest, by answer

	answer  string // to the parent's question
	sibling *node[R]
}

const (
	maxListed = 6

	// These estimate a node and a result, with their entries in maps.
	nodeBytes, resultBytes = 96, 192

	maxMemoBytes = 256 << 20
)

// memoBudget returns what an instance's memos may take of the process's budget.
func memoBudget() int64 { return min(debug.SetMemoryLimit(-1)/8, maxMemoBytes) }

// find returns the result for the arguments that answer describes, or nil.
func (m *memo[R]) find(answer func(question) string) *R {
	for n := m.root.Load(); n != nil; n = n.child(answer(n.question)) {
		if n.result != nil {
			return n.result
		}
	}
	return nil
}

// add records a call. A memo that has outgrown limit starts afresh.
func (m *memo[R]) add(readings []reading, result *R, limit int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.root.Load() == nil || m.bytes > limit {
		m.bytes = 0
		m.root.Store(m.branch("", readings, result))
		return
	}
	n := m.root.Load()
	for i, r := range readings {
		child := n.child(r.answer)
		if child == nil {
			n.adopt(m.branch(r.answer, readings[i+1:], result))
			return
		}
		n = child
	}
}

// clear frees all that is cached.
func (m *memo[R]) clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.root.Store(nil)
}

// branch returns the path that leads through the readings to the result.
func (m *memo[R]) branch(answer string, readings []reading, result *R) *node[R] {
	n := &node[R]{answer: answer}
	m.bytes += nodeBytes + int64(len(answer))
	if len(readings) == 0 {
		n.result = result
		m.bytes += resultBytes
	} else {
		n.question = readings[0].question
		n.adopt(m.branch(readings[0].answer, readings[1:], result))
	}
	return n
}

func (n *node[R]) child(answer string) *node[R] {
	for child := n.list.Load(); child != nil; child = child.sibling {
		if child.answer == answer {
			return child
		}
	}
	if others := n.others.Load(); others != nil {
		if child, ok := others.Load(answer); ok {
			return child.(*node[R])
		}
	}
	return nil
}

func (n *node[R]) adopt(child *node[R]) {
	if n.listed < maxListed {
		n.listed++
		child.sibling = n.list.Load()
		n.list.Store(child)
		return
	}
	if n.others.Load() == nil {
		n.others.Store(new(sync.Map))
	}
	n.others.Load().Store(child.answer, child)
}
