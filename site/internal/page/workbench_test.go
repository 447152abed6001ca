package page

import (
	"testing"

	"github.com/flipflop-book/flipflop/code/history"
	"github.com/flipflop-book/flipflop/code/report"
	"github.com/flipflop-book/flipflop/runner"
)

func TestLargeChecksStartSmaller(t *testing.T) {
	explored := func(verdict history.Verdict, states int) report.Result {
		return report.Result{Verdict: verdict, Method: report.Exhaustive, States: states}
	}
	sampled := func(steps int64) report.Result {
		return report.Result{Verdict: history.Holds, Method: report.Sampled, Samples: 100, Steps: steps}
	}
	tower := func(cells int) report.Result {
		result := sampled(browserSteps)
		result.Cells, result.Threads = cells, 8
		return result
	}
	const scope = "threads=3 updates=4 capacity=30 values=fresh"
	for _, test := range []struct {
		result     report.Result
		book, want settings
	}{
		{explored(history.Holds, 100_000), settings{Scope: scope}, settings{Scope: scope}},
		{explored(history.Refuted, 9_000_000), settings{Scope: scope}, settings{Scope: scope}},
		{explored(history.Holds, 400_000), settings{Scope: scope}, settings{Scope: "threads=3 updates=3 capacity=30 values=fresh"}},
		{explored(history.Holds, 900_000_000), settings{Scope: scope}, settings{Scope: "threads=2 updates=1 capacity=30 values=fresh"}},
		{explored(history.Holds, 400_000), settings{Scope: "calls=any threads=3"}, settings{Scope: "calls=any threads=2"}},
		{explored(history.Holds, 400_000), settings{Scope: "calls=any threads=2"}, settings{Scope: "calls=2 threads=2"}},
		{sampled(browserSteps / 2), settings{Samples: 100}, settings{Samples: 100}},
		{sampled(browserSteps * 4), settings{Samples: 100}, settings{Samples: 25}},
		{tower(4000), settings{Scope: "threads=8 calls=1", Samples: 100}, settings{Scope: "threads=8 calls=1", Samples: 100}},
		{tower(36_864), settings{Scope: "threads=8 calls=1", Samples: 100}, settings{Scope: "threads=5 calls=1", Samples: 1}},
		{sampled(browserSteps * 1000), settings{Samples: 100}, settings{Samples: 1}},
	} {
		if got := startInBrowser(test.book, &runner.ClaimResult{Result: test.result}); got != test.want {
			t.Errorf("%+v with %d states and %d steps starts from %+v, want %+v", test.book, test.result.States, test.result.Steps, got, test.want)
		}
	}
}
