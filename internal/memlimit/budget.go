package memlimit

import (
	"cmp"
	"os"
	"runtime/debug"
	"strconv"
	"sync"
)

const (
	// unknownMachine is assumed where the system does not say what it has.
	unknownMachine = 8 << 30

	// program allows for the code, and for what else is resident outside the heap.
	program = 16 << 20

	// A worker has buffers and perhaps a badger database on the heap, beside what its
	// store counts, and keeps some of that database's files resident.
	workerHeap, workerFiles = 6 << 20, 10 << 20

	// From ampleBudget on, a third of it gets huge pages, up to hugeHeap.
	ampleBudget, hugeHeap = 4 << 30, 8 << 30
)

// The advice lasts, and each request costs a collection.
var askedForHugePages sync.Once

// Default returns three quarters of the memory of the machine, the container or the
// Slurm job, or less if the address space has no room for that.
func Default() int64 {
	limit := cmp.Or(machineLimit(), unknownMachine)
	budget, _ := Grant(max(least, min(limit, slurmLimit(os.Getenv))/4*3))
	return budget
}

// Grant returns the budget, or else a lower one and the name of the limit that forces it.
func Grant(budget int64) (granted int64, limit string) {
	if job := slurmLimit(os.Getenv); budget > job {
		budget, limit = job/4*3, "the Slurm job's memory"
	}
	if most := addresses().budget(); budget > most {
		budget, limit = most, "ulimit"
	}
	return max(least, budget), limit
}

// slurmLimit returns the memory of the job that this process is part of. By default
// Slurm puts it in no control group.
func slurmLimit(getenv func(string) string) int64 {
	number := func(name string) int64 {
		n, _ := strconv.ParseInt(getenv(name), 10, 32) // unset counts as 0
		return max(0, n)
	}
	cpus := cmp.Or(number("SLURM_CPUS_ON_NODE"), number("SLURM_CPUS_PER_TASK"), 1)
	mebibytes := cmp.Or(number("SLURM_MEM_PER_NODE"), number("SLURM_MEM_PER_CPU")*cpus)
	if mebibytes == 0 {
		return unlimited // --mem=0 asks for the whole node
	}
	return min(mebibytes, unlimited>>20) << 20
}

// Enforce makes the garbage collector keep a search within a budget. It returns how many
// of the wanted workers fit in a quarter of it, and what the search may keep, which
// leaves room for the workers, for badger and for the collector.
func Enforce(budget int64, wanted int) (workers int, kept int64) {
	workers, heap, kept := divide(budget, wanted)
	debug.SetMemoryLimit(heap)
	addresses().keepFor(budget)
	if budget >= ampleBudget {
		askedForHugePages.Do(func() { preferHugePages(min(budget/3, hugeHeap)) })
	}
	return workers, kept
}

func divide(budget int64, wanted int) (workers int, heap, kept int64) {
	fit := max(1, min(int64(wanted), budget/4/(workerHeap+workerFiles)))
	heap = budget - program - fit*workerFiles
	// The collector's limit is a target, which a burst of allocation passes.
	return int(fit), heap - budget/32, (heap - fit*workerHeap) / 10 * 7
}
