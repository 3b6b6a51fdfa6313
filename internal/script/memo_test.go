package script

import (
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
)

// Each of three digits says whether the next is read, so calls differ in depth.
func sumOfPrefix(ask func(question) string) (readings []reading, sum int) {
	for field := range uint8(3) {
		q := question{field: field}
		readings = append(readings, reading{q, ask(q)})
		digit, _ := strconv.Atoi(ask(q))
		if sum += digit; digit%2 == 0 {
			break
		}
	}
	return readings, sum
}

func TestMemoAgreesWithItsFunction(t *testing.T) {
	const paths = 5 + 5*(5+5*10)
	for _, limit := range []int64{0, 20 * nodeBytes, maxMemoBytes} {
		var (
			m     memo[int]
			group sync.WaitGroup
		)
		for seed := range uint64(4) {
			group.Go(func() {
				random, misses := rand.New(rand.NewPCG(seed, 0)), 0
				for range 5000 {
					digits := [3]int{random.IntN(10), random.IntN(10), random.IntN(10)}
					ask := func(q question) string { return strconv.Itoa(digits[q.field]) }
					readings, want := sumOfPrefix(ask)
					if got := m.find(ask); got == nil {
						m.add(readings, &want, limit)
						misses++
					} else if *got != want {
						t.Errorf("limit %d: %v gives %d, want %d", limit, digits, *got, want)
					}
				}
				if roomy := limit == maxMemoBytes; roomy != (misses <= paths) {
					t.Errorf("limit %d: %d misses on %d paths", limit, misses, paths)
				}
			})
		}
		group.Wait()
	}
}
