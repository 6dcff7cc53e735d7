package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/export"
	"cumul/ui/internal/screen"
	"cumul/ui/internal/source"
)

var (
	fileSettings = []setting{
		{"sheet", "fit.sheet", "the workbook's `SHEET`, by name or number"},
		{"decimal", "fit.decimal", "the decimal `MARK`, point or comma, where the file does not settle it"},
	}
	familySettings = []setting{
		{"column", "fit.column", "the `COLUMN` to fit, by name or number"},
		{"family", "fit.families", "the `FAMILIES` to fit, with commas"},
		{"confidence", "fit.confidence", "the `LEVEL` of the two-sided intervals (default 0.95)"},
		{"use", "fit.use", "the `FAMILY` that --out MODEL.toml takes (default: the least AIC)"},
		{"line", "fit.line", "the `NUMBER` of the line that takes it (default 1)"},
	}
	countSettings = []setting{
		{"by", "fit.by", "the `METHOD`: ml (default), ls or moments"},
		{"exposure", "fit.exposure", "the `COLUMN` of each row's exposure"},
		{"wait", "fit.wait", "the renewal count's `WAIT`: halfnormal (default), exponential or gamma"},
		{"shape", "fit.shape", "a gamma wait's `SHAPE` (default 2)"},
		{"h", "fit.h", "also show Berger's count with this `H`"},
	}
	severitySettings = []setting{
		{"by", "fit.by", "the `METHOD`: ml (default), or chi2 for bands"},
		{"shift", "fit.shift", "fit the losses less this `AMOUNT`"},
		{"truncate", "fit.truncate", "losses below this `AMOUNT` were not recorded"},
		{"censor", "fit.censor", "losses were recorded as at most this `AMOUNT`"},
		{"years", "fit.years", "the `YEARS` that the losses cover"},
		{"at", "fit.at", "give exceedance probabilities at these `AMOUNTS`"},
		{"as", "fit.as", "the `FORM` that --out MODEL.toml takes: curve (default), steps or observed"},
	}
	ratioSettings = []setting{
		{"expense", "fit.expense", "the expense ratio, in `PERCENT` (default 30)"},
		{"epsilon", "fit.epsilon", "the `PROBABILITY` of passing the upper limit (default 0.001)"},
	}
)

func (s *session) fit() *cobra.Command {
	cmd := &cobra.Command{
		Use: "fit", Short: "Fit claim counts, severities or loss ratios", FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(*cobra.Command, []string) error {
			return errors.New("say what to fit: cumul fit counts FILE, cumul fit severity FILE or cumul fit ratios FILE")
		},
	}
	cmd.AddCommand(
		s.fitKind("counts", "Fit claim counts: a frequency table, or one row a policy or year", slices.Concat(fileSettings, familySettings, countSettings),
			`  cumul fit counts thyrion --by ls
  cumul fit counts policies.csv --column claims --exposure years --out motor.toml
  cumul fit counts counts.csv --family negbin,binomial,zm-poisson`),
		s.fitKind("severity", "Fit claim sizes: single losses, or bands", slices.Concat(fileSettings, familySettings, severitySettings),
			`  cumul fit severity hurricanes
  cumul fit severity claims.xlsx --column paid --truncate 1000 --censor 250k --out motor.toml`),
		s.fitKind("ratios", "Forecast loss ratios and solvency margins", slices.Concat(fileSettings, ratioSettings),
			`  cumul fit ratios loss-ratios --expense 30 --epsilon 0.01`))
	return cmd
}

func (s *session) fitKind(kind, short string, settings []setting, example string) *cobra.Command {
	cmd := &cobra.Command{
		Use: kind + " FILE", Short: short, Example: example, Args: one("a data file or a preset"), ValidArgsFunction: completeModel,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			opened := source.Data(args[0])
			if source.IsModel(args[0]) {
				if opened, err = source.Open(args[0]); err != nil {
					return err
				}
			}
			if err := errors.Join(opened.Model.Set("fit.kind", kind), applySettings(cmd, opened.Model, settings)); err != nil {
				return err
			}
			if err := source.Set(opened.Model, s.sets); err != nil {
				return fmt.Errorf("--set: %w", err)
			}
			if strings.EqualFold(filepath.Ext(s.out), ".toml") && kind != "ratios" {
				return s.adopt(cmd, opened)
			}
			return s.report(cmd, opened, screen.Fit.Run)
		},
	}
	addSettings(cmd, settings)
	return cmd
}

// adopt puts the chosen fit into the model file that --out names, which is made if need be, and prints the report.
func (s *session) adopt(cmd *cobra.Command, opened source.Source) error {
	path := s.out
	format, err := export.Named(s.format)
	if err != nil {
		return err
	}
	target, err := model.Load(path)
	if errors.Is(err, fs.ErrNotExist) && model.StampOf(path) == (model.Stamp{}) {
		target, err = opened.Model.Clone(), nil
	} else if err == nil { // the proposal must know the lines that are there
		opened.Model.Lines = target.Clone().Lines
	}
	if err != nil {
		return err
	}
	r, err := s.compute(cmd, opened, screen.Fit.Run, false)
	if err != nil {
		return err
	}
	if err := r.Proposals[0].Apply(target); err != nil {
		return fmt.Errorf("cannot %s of %s: %w", r.Proposals[0].Text, path, err)
	}
	if err := target.Save(path); err != nil {
		return err
	}
	s.out = ""
	r.Notes = append(r.Notes, calc.Note{About: path, Text: "Done: " + r.Proposals[0].Text + "."})
	return s.write(opened, r, format)
}
