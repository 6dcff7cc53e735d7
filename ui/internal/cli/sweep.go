package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/screen"
)

var resultSettings = []setting{
	{"at", "sweep.at", "read the result at these `POINTS`: amounts, levels, surpluses or layer numbers"},
	{"principle", "sweep.principle", "the `NUMBER` of the premium's principle (default 1)"},
}

const resultNames = "ratio, excess, cdf, quantile, tvar, mean, sd, ruin, expected, upfront, premium, result or loss_chance"

func (s *session) sweep() *cobra.Command {
	var ranges []string
	var tornado bool
	var cmd *cobra.Command
	settings := append([]setting{
		{"result", "sweep.result", "the `RESULT` to follow: " + resultNames},
		{"change", "sweep.change", "the `SHARE` by which a tornado moves each parameter (default 10%)"},
	}, resultSettings...)
	prepare := func(m *model.Model) error {
		m.Sweep.Task = "sweep"
		if tornado {
			m.Sweep.Task = "tornado"
		}
		if err := setRanges(m, ranges); err != nil {
			return err
		}
		return applySettings(cmd, m, settings)
	}
	cmd = s.analysis("sweep", "Follow a result as parameters vary, or rank them all", screen.Sweep.Run, prepare,
		`  cumul sweep products --vary line.1.count.contagion=0:0.25:6
  cumul sweep products --vary line.1.expected_loss=250k:1m:4 --vary mixing=0:0.1:3 --at 1m
  cumul sweep retro --tornado --result tvar --at 0.99`)
	cmd.Flags().StringArrayVar(&ranges, "vary", nil,
		"sweep a parameter, as `PATH=FROM:TO:POINTS`; give it twice for a grid")
	cmd.Flags().BoolVar(&tornado, "tornado", false, "move every parameter down and up, and rank them")
	cmd.MarkFlagsMutuallyExclusive("vary", "tornado")
	addSettings(cmd, settings)
	return cmd
}

func setRanges(m *model.Model, ranges []string) error {
	if len(ranges) > 2 {
		return errors.New("--vary can be given at most twice")
	}
	for i, text := range ranges {
		path, span, _ := strings.Cut(text, "=")
		values := append([]string{path}, strings.Split(span, ":")...)
		if len(values) != 4 || path == "" {
			return fmt.Errorf("--vary %.60q must be written PATH=FROM:TO:POINTS, like mixing=0:0.1:11", text)
		}
		if i == 0 {
			m.Sweep.Across.Path = ""
		}
		for j, key := range []string{"path", "from", "to", "points"} {
			if err := m.Set([]string{"sweep.vary.", "sweep.across."}[i]+key, values[j]); err != nil {
				return fmt.Errorf("--vary: %w", err)
			}
		}
	}
	return nil
}

func (s *session) solve() *cobra.Command {
	var target string
	var cmd *cobra.Command
	settings := append([]setting{{"for", "sweep.for", "solve for a parameter's `PATH`, or for x, the amount (default)"}},
		resultSettings...)
	prepare := func(m *model.Model) error {
		result, value, ok := strings.Cut(target, "=")
		m.Sweep.Task = "solve"
		if ok {
			if err := errors.Join(m.Set("sweep.result", result), m.Set("sweep.target", value)); err != nil {
				return fmt.Errorf("--target: %w", err)
			}
		} else if target != "" || !m.Sweep.Target.Set {
			return errors.New("--target must be given as RESULT=VALUE, like ratio=0.005")
		}
		return applySettings(cmd, m, settings)
	}
	cmd = s.analysis("solve", "Find the amount or the parameter at which a result meets a target", solved, prepare,
		`  cumul solve products --for x --target ratio=0.005
  cumul solve products --for line.1.count.contagion --target cdf=0.95 --at 1m
  cumul solve dickson-waters --for ruin.loading --target ruin=1% --at 10`)
	cmd.Flags().StringVar(&target, "target", "", "the goal, as `RESULT=VALUE`; the result is "+resultNames)
	addSettings(cmd, settings)
	return cmd
}

// solved is calc.Solve, except that having no solution is an error, which a script will notice.
func solved(ctx context.Context, m *model.Model, options calc.Options) (calc.Report, error) {
	r, err := calc.Solve(ctx, m, options)
	if err == nil && len(r.Proposals) == 0 {
		err = errors.New("no solution. " + r.Notes[0].Text)
	}
	return r, err
}
