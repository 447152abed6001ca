package lemma_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/flipflop-book/flipflop/code/history"
	"github.com/flipflop-book/flipflop/code/hw"
	"github.com/flipflop-book/flipflop/code/lemma"
	"github.com/flipflop-book/flipflop/code/report"
	"github.com/flipflop-book/flipflop/code/trace"
)

var progressClaims = []func(lemma.Workload) lemma.Claim{
	lemma.WaitFree, lemma.LockFree, lemma.ObstructionFree, lemma.StarvationFree, lemma.DeadlockFree,
}

// A room lets a thread leave only when it sees that fewer than crowd are in it,
// so it meets every progress condition until so many threads are there at once.
type room struct {
	inside    []hw.Bit
	me, crowd int
}

func (r *room) Call(string, []int) []int {
	frame := trace.Enter(r)
	r.inside[r.me].Write(true)
	for trace.Mark(frame, 1) && r.count() >= r.crowd {
	}
	r.inside[r.me].Write(false)
	return nil
}

func (r *room) count() (threads int) {
	for _, bit := range r.inside {
		if bit.Read() {
			threads++
		}
	}
	return threads
}

func inRoom(crowd int, claim func(lemma.Workload) lemma.Claim) lemma.Block {
	return func(scope lemma.Scope) lemma.Claim {
		thread := lemma.Thread{Calls: scope.Calls("calls"), Menu: []lemma.Call{{Name: "visit"}}}
		return claim(lemma.Workload{Threads: lemma.Each(scope.Int("threads"), thread), New: func(s hw.Spec) lemma.Object {
			r := &room{me: s.Me, crowd: crowd}
			for i := range s.Threads {
				r.inside = append(r.inside, hw.NewBit(hw.Atomic, s.Part("inside", i).WrittenBy(i), false))
			}
			return r
		}})
	}
}

func TestSamplingFindsACycleThatNeedsManyThreads(t *testing.T) {
	const crowd = 6
	for _, claim := range progressClaims {
		block := inRoom(crowd, claim)
		few := check(t, block, fmt.Sprintf("threads=%d calls=any", crowd-1), lemma.Options{Samples: 20})
		if want := "no violation in 20 sampled executions, seed 0, with 8 calls or more for any"; few.Established != want || few.Method != report.Sampled {
			t.Errorf("%s, too few for a crowd: %s, %q", few.Property, few.Method, few.Established)
		}
		const scope = "threads=8 calls=any"
		r := check(t, block, scope, lemma.Options{Samples: 100})
		if r.Verdict != history.Refuted || r.Counterexample.Cycle == 0 {
			t.Errorf("%s: %s, with %v", r.Property, r.Verdict, r.Counterexample)
			continue
		}
		if again, err := lemma.Play(block, scope, r.Counterexample.Schedule); err != nil || again.Violation == nil {
			t.Errorf("%s: %q replays as %v, %v", r.Property, r.Counterexample.Schedule, again, err)
		}
		var callers []int
		for _, call := range r.Counterexample.Calls {
			callers = append(callers, call.Thread)
		}
		if slices.Sort(callers); len(slices.Compact(callers)) != crowd {
			t.Errorf("%s: %q was not shrunk to %d threads", r.Property, r.Counterexample.Schedule, crowd)
		}
	}
}

func TestSamplingTellsTheProgressConditionsApart(t *testing.T) {
	var refuted []string
	for _, claim := range progressClaims {
		if r := check(t, on(oddly("rereads"), claim), "readers=7 writes=any reads=any values=2", lemma.Options{Samples: 30}); r.Verdict != history.Holds {
			refuted = append(refuted, r.Property+" "+string(r.Verdict))
		}
	}
	if want := []string{"wait-free refuted", "starvation-free refuted"}; !slices.Equal(refuted, want) {
		t.Errorf("a reader that starts again after every write: %q, want %q", refuted, want)
	}
}

func TestASampledCallThatNeitherReturnsNorRepeatsIsUnknown(t *testing.T) {
	for _, claim := range progressClaims {
		for fault, without := range map[string][]string{"counts for ever": nil, "spins": {"merge"}} {
			r := check(t, on(oddly(fault), claim), small, lemma.Options{Samples: 1, MaxStates: 1000, Without: without})
			if r.Verdict != history.Unknown || r.Limit.Kind != "steps" || !strings.Contains(r.Limit.Message, "lemma_test.go:") {
				t.Errorf("%s of a read that %s: %s, %v", r.Property, fault, r.Verdict, r.Limit)
			}
		}
	}
}

func TestSamplingProgressTakesALongLoopForNoSpinAndAPanicForAViolation(t *testing.T) {
	for _, claim := range progressClaims {
		if r := check(t, on(oddly("takes long"), claim), small, lemma.Options{Samples: 3}); r.Verdict != history.Holds || r.WorstSteps["read"] != 301 {
			t.Errorf("%s: %s with %v, want holds with reads of 301 steps", r.Property, r.Verdict, r.WorstSteps)
		}
		if r := check(t, on(oddly("panics"), claim), small, lemma.Options{Samples: 100}); r.Verdict != history.Refuted || r.Counterexample.Violation.Panic == nil {
			t.Errorf("%s: %s with %v, want a panic", r.Property, r.Verdict, r.Counterexample)
		}
	}
}

// tiring is an atomic cell whose twelfth read starts again after every write. It counts
// its tries modulo 10, so that a cycle takes more writes than a sample has for "any".
type tiring struct {
	hw.Register
	reads int
}

func (r *tiring) Read() int {
	r.reads++
	frame := trace.Enter(r)
	for try := 0; trace.Mark(frame, 1, try); try = (try + 1) % 10 {
		if first, second := r.Register.Read(), r.Register.Read(); first == second || r.reads < 12 {
			return first
		}
	}
	return 0
}

func TestSamplingStarvesACallHoweverLateItComes(t *testing.T) {
	maker := func(s hw.Spec) hw.Register { return &tiring{Register: hw.Atomic(s)} }
	for reads, want := range map[int]history.Verdict{11: history.Holds, 12: history.Refuted} {
		scope := fmt.Sprintf("readers=1 writes=any reads=%d values=2", reads)
		if r := check(t, on(maker, lemma.WaitFree), scope, lemma.Options{Samples: 200}); r.Verdict != want {
			t.Errorf("%s: %s, want %s", scope, r.Verdict, want)
		}
	}
}
