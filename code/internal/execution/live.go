package execution

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/flipflop-book/flipflop/code/history"
	"github.com/flipflop-book/flipflop/code/internal/model"
	"github.com/flipflop-book/flipflop/code/internal/program"
	"github.com/flipflop-book/flipflop/code/report"
)

// longestLiveCall stops a thread that waits for one which has failed or finished.
const longestLiveCall = 10_000_000

// Live runs each thread on a goroutine, over sync/atomic, until it has made
// all its calls. Every cell is then atomic, whatever it was declared to be.
func Live(p *program.Program, seed uint64) (history.History, error) {
	board := p.NewBench().Board
	board.Lock = new(sync.Mutex)
	var (
		memory  sync.Map // *model.Cell → *atomic.Int64
		clock   atomic.Int64
		failure atomic.Pointer[report.Error]
		ready   sync.WaitGroup
		running sync.WaitGroup
		calls   = make([]history.History, len(p.Threads))
	)
	ready.Add(len(p.Threads))
	for i, t := range p.Threads {
		running.Go(func() {
			d := &liveDriver{memory: &memory, failure: &failure, random: rand.New(rand.NewPCG(seed, uint64(i)))}
			arrive := sync.OnceFunc(ready.Done)
			defer arrive()
			port := &model.Port{Board: board, Thread: i, Driver: d}
			fault, failed := program.Guard(new([]report.Position), func() {
				object := p.New(port)
				port.Built = true
				arrive()
				ready.Wait()
				calls[i] = d.makeCalls(t, object, &clock)
			})
			if failed {
				if !port.Built {
					fault = fault.InConstructor()
				}
				failure.CompareAndSwap(nil, fault.Error())
			}
		})
	}
	running.Wait()
	if err := failure.Load(); err != nil {
		return nil, err
	}
	all := slices.Concat(calls...)
	slices.SortFunc(all, func(a, b history.Call) int { return int(a.Start - b.Start) })
	return all, nil
}

type liveDriver struct {
	memory  *sync.Map
	failure *atomic.Pointer[report.Error]
	random  *rand.Rand
	events  int
}

// makeCalls times calls with a counter: a processor may move a read of a real
// clock past the call, and so invent a violation.
func (d *liveDriver) makeCalls(t program.Thread, object program.Object, clock *atomic.Int64) (calls history.History) {
	used := 0
	for range t.Budget {
		menu := t.Menu(used)
		offer := menu[d.random.IntN(len(menu))]
		if offer.Fresh {
			used++
		}
		d.events = 0
		call := history.Call{Op: offer.Op, Start: clock.Add(1)}
		call.Result = slices.Clone(object.Call(offer.Name, slices.Clone(offer.Args)))
		call.End = clock.Add(1)
		calls = append(calls, call)
	}
	return calls
}

func (d *liveDriver) Do(a model.Access) int {
	if d.events++; d.events > longestLiveCall || d.failure.Load() != nil {
		model.Refuse("a call has taken %d steps and has not returned", d.events)
	}
	if d.random.IntN(4) == 0 {
		runtime.Gosched() // calls should overlap even on one core
	}
	switch a.Kind {
	case model.Read:
		return int(d.word(a.Cell).Load())
	case model.Write, model.BeginWrite:
		d.word(a.Cell).Store(int64(a.Value))
	case model.Toss:
		return d.random.IntN(2)
	case model.Assign:
		model.Refuse("real hardware cannot write two cells in one step")
	}
	return 0
}

func (d *liveDriver) word(cell *model.Cell) *atomic.Int64 {
	word, found := d.memory.Load(cell)
	if !found {
		fresh := new(atomic.Int64)
		fresh.Store(int64(cell.Initial))
		word, _ = d.memory.LoadOrStore(cell, fresh)
	}
	return word.(*atomic.Int64)
}

func (*liveDriver) Note(string, []int) {}
