// Package presets holds the worked examples and the lessons that are built into cumul.
package presets

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"cumul/model"
)

//go:embed models lessons
var files embed.FS

// Default is the preset that the workbench starts with.
const Default = "products"

// Preset names one worked example.
type Preset struct {
	Name string
	// Screen is the workbench's screen that shows it best: aggregate, counts, fit, ruin or price.
	Screen string
}

// All returns the presets, by screen and then by name.
func All() (all []Preset) {
	for _, screen := range []string{"aggregate", "counts", "fit", "ruin", "price"} {
		entries, _ := fs.ReadDir(files, "models/"+screen) // the folders are embedded
		for _, entry := range entries {
			all = append(all, Preset{strings.TrimSuffix(entry.Name(), ".toml"), screen})
		}
	}
	return all
}

// Find returns the preset of that name, in any letter case.
func Find(name string) (Preset, error) {
	all := All()
	if i := slices.IndexFunc(all, func(p Preset) bool { return strings.EqualFold(p.Name, name) }); i >= 0 {
		return all[i], nil
	}
	names := make([]string, len(all))
	for i, p := range all {
		names[i] = p.Name
	}
	return Preset{}, fmt.Errorf("there is no preset %.60q; the nearest is %q", name, model.Nearest(name, names))
}

// Load returns a fresh copy of the named preset's model.
func Load(name string) (*model.Model, error) {
	p, err := Find(name)
	if err != nil {
		return nil, err
	}
	text, err := files.ReadFile(path.Join("models", p.Screen, p.Name+".toml"))
	if err != nil {
		return nil, err
	}
	return model.Parse(p.Name, text, "")
}
