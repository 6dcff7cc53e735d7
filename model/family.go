package model

// Family describes a family of claim counts or of severities.
type Family struct {
	// Name is the value of a line's count.family or severity.family.
	Name string
	// Summary is a few words for a list, and Help a sentence or two.
	Summary, Help string
	// Formula, Assumes and Source explain it in full.
	Formula, Assumes, Source string
	// Fitted means that it can be fitted to data, and Usual that it is unless the model names others.
	Fitted, Usual bool
}

// CountFamilies returns the families of claim counts.
func CountFamilies() (all []Family) {
	for _, f := range countFamilies {
		all = append(all, f.Family)
	}
	return all
}

// SeverityFamilies returns the families of severities.
func SeverityFamilies() (all []Family) {
	for _, f := range severityFamilies {
		all = append(all, f.Family)
	}
	return all
}

func fittedNames(families []Family) (names []string) {
	for _, f := range families {
		if f.Fitted {
			names = append(names, f.Name)
		}
	}
	return names
}
