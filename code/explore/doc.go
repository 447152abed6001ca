// Package explore visits or samples the executions of a program. It is the
// engine behind package lemma, which is the way to use it.
//
// An exhaustive check has three layers, each built only as far as the next asks:
//
//   - The automaton (automaton.go, position.go) says what a thread does next,
//     given what it has read. It alone runs the author's code, once per node.
//   - The machine (machine.go, reorder.go) puts the threads and the memory
//     together, and lists the moves from a state. It sees only small integers.
//   - The search (search.go, table.go) goes through the machine's states breadth
//     first, with a judge that watches the calls.
//
// Progress conditions and some step counts need the machine's whole graph
// (graph.go, progress.go, worst.go). Sampling (sample.go) uses none of this: it
// runs the threads as they are. Only to sample a progress condition does it walk
// on the machine (siege.go, walk.go), where a state can be seen to repeat.
//
// Three reductions keep the search small, and each can be switched off: merging
// equal states of a thread (position.go), dropping a state that a visited one
// subsumes (table.go), and fixing the order of events whose order cannot matter
// (reorder.go). The reason why each is sound stands at the head of its file.
// Whatever is found is replayed without them, and judged by the definition; only
// that a cycle closes is taken on trust from merging.
package explore
