package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/screen"
	"cumul/ui/internal/source"
)

func (s *session) analyses() []*cobra.Command {
	return []*cobra.Command{
		s.analysis("calc", "Compute the total loss's distribution by each method", calc.Aggregate, nil,
			`  cumul calc products
  cumul calc motor.toml --set calc.methods=fft,panjer,normal --table cdf --format csv
  cumul calc retro --out report.html`),
		s.analysis("counts", "Set the claim counts beside Poisson counts of the same means", calc.Counts, nil,
			`  cumul counts berger --set line.1.count.h=0.5`),
		s.analysis("ruin", "Compute the probability of ruin, ever and within a time", calc.Ruin, nil,
			`  cumul ruin dickson-waters --set ruin.loading=0.2 --set ruin.horizons=1,10,100`),
		s.analysis("price", "Price a tower of layers under each premium principle", calc.Price, nil,
			`  cumul price exposure --set price.layers.1.reinstatements=2 --out tower.xlsx`),
	}
}

// analysis returns a command that opens a model, lets prepare change it, and reports on it.
func (s *session) analysis(name, short string, run screen.Analysis, prepare func(*model.Model) error,
	example string) *cobra.Command {
	return &cobra.Command{
		Use: name + " MODEL", Short: short, Example: example, Args: one("a model file or a preset"),
		ValidArgsFunction: completeModel,
		RunE: func(cmd *cobra.Command, args []string) error {
			opened, err := s.openModel(args[0])
			if err != nil {
				return err
			}
			if err := source.Set(opened.Model, s.sets); err != nil {
				return fmt.Errorf("--set: %w", err)
			}
			if prepare != nil {
				if err := prepare(opened.Model); err != nil {
					return err
				}
			}
			return s.report(cmd, opened, run)
		},
	}
}

// openModel opens a model file or a preset, or reads a model from standard input.
func (s *session) openModel(name string) (source.Source, error) {
	switch {
	case name != source.Piped:
		return source.Open(name)
	case s.canAsk():
		return source.Source{}, errors.New("- stands for a model on standard input, but nothing is piped in")
	}
	return source.Read(s.In)
}

func one(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes %s, and was given %d; see %[1]s --help", cmd.CommandPath(), what, len(args))
		}
		return nil
	}
}

func nearestCommand(parent *cobra.Command, word string) string {
	var names []string
	for _, c := range parent.Commands() {
		names = append(names, c.Name())
	}
	return model.Nearest(word, names)
}

// setting is a flag that stands for a parameter.
type setting struct{ flag, path, usage string }

func addSettings(cmd *cobra.Command, settings []setting) {
	for _, s := range settings {
		if s.flag == "where" {
			cmd.Flags().Var(new(conditions), s.flag, s.usage)
		} else {
			cmd.Flags().String(s.flag, "", s.usage)
		}
	}
}

// conditions is a flag that may be repeated.
type conditions []string

func (c *conditions) String() string { return strings.Join(*c, "; ") }
func (c *conditions) Type() string   { return "string" }

func (c *conditions) Set(text string) error {
	*c = append(*c, text)
	return nil
}

// applySettings sets the parameters whose flags were given. An error names the flag.
func applySettings(cmd *cobra.Command, m *model.Model, settings []setting) (err error) {
	for _, s := range settings {
		if flag := cmd.Flags().Lookup(s.flag); flag.Changed && err == nil {
			err = m.Set(s.path, flag.Value.String())
		}
	}
	if err == nil {
		err = m.Validate()
	}
	var field *model.FieldError
	if errors.As(err, &field) {
		if i := slices.IndexFunc(settings, func(s setting) bool {
			return strings.HasPrefix(field.Path+".", s.path+".")
		}); i >= 0 {
			return fmt.Errorf("--%s %s", settings[i].flag, field.Reason)
		}
	}
	return err
}
