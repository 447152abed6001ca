package hw

import (
	"fmt"

	"github.com/flipflop-book/flipflop/code/internal/model"
)

// A Register holds an int. It is a hardware cell or a construction.
type Register interface {
	Read() int
	Write(v int)
}

// A Maker makes one thread's instance of the register that a spec describes.
type Maker = func(Spec) Register

// Safe makes a cell whose read, during a write, may return any value in its
// range. It has one writer and a finite range.
func Safe(s Spec) Register { return declare(model.Safe, &s) }

// Regular makes a cell whose read, during a write, may return the old value or
// the new one. It has one writer.
func Regular(s Spec) Register { return declare(model.Regular, &s) }

// Atomic makes a cell whose reads and writes each happen in an instant.
func Atomic(s Spec) Register { return declare(model.Atomic, &s) }

// cell is one thread's hold on a hardware cell.
type cell struct {
	_        model.Fixed
	port     *model.Port
	hardware *model.Cell
}

func declare(strength model.Strength, s *Spec) Register {
	port := s.attached()
	return &cell{port: port, hardware: port.Declare(s.name, model.Declaration{
		Strength: strength,
		Writers:  s.threadSet(s.Writers),
		Readers:  s.threadSet(s.Readers),
		Values:   s.Values,
		Initial:  s.Initial,
	}, s.format)}
}

func (s *Spec) threadSet(threads []int) (set model.Threads) {
	for _, thread := range threads {
		if thread < 0 || thread >= s.port.Board.Threads {
			model.Refuse("cell %s names thread %d, but the threads are 0 to %d", s.name, thread, s.port.Board.Threads-1)
		}
		set |= 1 << thread
	}
	return set
}

func (c *cell) Read() int {
	if h := c.hardware; !h.Readers.Has(c.port.Thread) {
		model.Refuse("thread %d reads cell %s, which only %s may read", c.port.Thread, h.Name, h.Readers)
	}
	return c.port.Do(model.Access{Kind: model.Read, Cell: c.hardware})
}

func (c *cell) Write(v int) {
	c.mayWrite(v)
	if c.hardware.Strength == model.Atomic {
		c.port.Do(model.Access{Kind: model.Write, Cell: c.hardware, Value: v})
		return
	}
	c.port.Do(model.Access{Kind: model.BeginWrite, Cell: c.hardware, Value: v})
	c.port.Do(model.Access{Kind: model.EndWrite, Cell: c.hardware, Value: v})
}

func (c *cell) mayWrite(v int) {
	h := c.hardware
	if !h.Writers.Has(c.port.Thread) {
		model.Refuse("thread %d writes cell %s, which only %s may write", c.port.Thread, h.Name, h.Writers)
	}
	mustFit("value", v, h.Values, h.Name)
}

// mustFit panics like an index out of range: it is the construction that failed.
func mustFit(what string, v, values int, name *model.Name) {
	if values != Unbounded && (v < 0 || v >= values) {
		panic(fmt.Sprintf("%s %d does not fit %s, which holds 0 to %d", what, v, name, values-1))
	}
}

// Assign writes x to a and y to b in one step. Both must come straight from
// [Atomic]: this is stronger hardware than any register.
func Assign(a Register, x int, b Register, y int) {
	first, second := assignable(a, x), assignable(b, y)
	if first.hardware == second.hardware {
		model.Refuse("Assign names cell %s twice", first.hardware.Name)
	}
	first.port.Do(model.Access{Kind: model.Assign, Cell: first.hardware, Value: x, Second: second.hardware, SecondValue: y})
}

func assignable(r Register, v int) *cell {
	c, isCell := r.(*cell)
	if !isCell || c.hardware.Strength != model.Atomic {
		model.Refuse("Assign needs cells made by hw.Atomic")
	}
	if admit := c.port.Board.Admit; admit != nil {
		admit(c.hardware, true)
	}
	c.mayWrite(v)
	return c
}
