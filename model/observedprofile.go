package model

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"cumul/model/internal/sheet"
)

// profileRows is a limit or risk profile as it was read.
type profileRows struct {
	classes []RiskClass
	// places names each row in its file.
	places []string
	// parameters holds the columns that set a parameter of the line's severity, by its key.
	parameters map[string][]Optional
}

// classColumn is a column that a profile may have.
type classColumn struct {
	heading
	field func(c *RiskClass) *Optional
	most  float64
}

var (
	averageInsured = heading{
		"averagesuminsured",
		"avgsuminsured",
		"meansuminsured",
		"averagetiv",
		"avgtiv",
		"averagesi",
		"avgsi",
	}
	totalInsured = heading{"totalsuminsured", "totalsumsinsured", "aggregatesuminsured", "totaltiv", "totalsi"}
	plainInsured = heading{
		"suminsured",
		"sumsinsured",
		"si",
		"tiv",
		"tsi",
		"insuredvalue",
		"totalinsuredvalue",
		"versicherungssumme",
	}
	riskCounts = heading{
		"risks",
		"numberofrisks",
		"noofrisks",
		"riskcount",
		"policies",
		"numberofpolicies",
		"noofpolicies",
		"policycount",
		"count",
	}
	classNames = heading{"name", "class", "band", "risk", "policy", "segment", "description", "id"}

	classColumns = []classColumn{
		{heading{"claims", "expectedclaims"}, func(c *RiskClass) *Optional { return &c.Claims }, maxClaims},
		{
			heading{"expectedloss", "expectedlosses", "losscost", "el"},
			func(c *RiskClass) *Optional { return &c.ExpectedLoss },
			maxAmount,
		},
		{
			heading{
				"premium",
				"premiums",
				"grosspremium",
				"totalpremium",
				"subjectpremium",
				"writtenpremium",
				"earnedpremium",
				"gwp",
				"prime",
				"pramie",
			},
			func(c *RiskClass) *Optional { return &c.Premium },
			maxAmount,
		},
		{heading{"lossratio", "expectedlossratio", "lr", "elr"}, func(c *RiskClass) *Optional { return &c.LossRatio }, 10},
		{heading{"franchise"}, func(c *RiskClass) *Optional { return &c.Franchise }, maxAmount},
		{
			heading{"deductible", "ded", "policydeductible", "attachment", "attachmentpoint", "excess", "retention", "sir"},
			func(c *RiskClass) *Optional { return &c.Deductible }, maxAmount,
		},
		{heading{"limit", "policylimit", "occurrencelimit"}, func(c *RiskClass) *Optional { return &c.Limit }, maxAmount},
		{heading{"share", "ourshare", "participation", "signedline"}, func(c *RiskClass) *Optional { return &c.Share }, 1},
	}

	// rowParameters are those of a severity that a row may set for itself.
	rowParameters = map[string]func(s *Severity) *float64{
		"c":       func(s *Severity) *float64 { return &s.C },
		"mean":    func(s *Severity) *float64 { return &s.Mean },
		"cv":      func(s *Severity) *float64 { return &s.CV.Value },
		"meanlog": func(s *Severity) *float64 { return &s.MeanLog },
		"sdlog":   func(s *Severity) *float64 { return &s.SDLog },
		"shape":   func(s *Severity) *float64 { return &s.Shape },
		"scale":   func(s *Severity) *float64 { return &s.Scale },
	}
)

// profileRows reads the table as a limit or risk profile.
func (d *Data) profileRows() (profileRows, []string, error) {
	r := d.reader()
	r.lenient = true
	rows, err := r.profileRows()
	notes, err := r.finish("a profile", err)
	return rows, notes, err
}

func (r *reader) profileRows() (rows profileRows, err error) {
	size := slices.IndexFunc(classColumns[:3], func(c classColumn) bool { return r.headed(c.heading) >= 0 })
	switch {
	case size < 0:
		return rows, errors.New("a profile needs a column named premium, expected loss or claims")
	case r.Rows() > maxProfileRows:
		return rows, fmt.Errorf("it has more than the limit of %d classes", maxProfileRows)
	}
	sizes := r.headed(classColumns[size].heading)
	r.DropUnlabelledTotal(sizes, sheet.Rule{})
	rows.classes = make([]RiskClass, r.Rows())
	money := []int{r.headed(slices.Concat(averageInsured, totalInsured, plainInsured))}
	for _, column := range classColumns {
		j, err := r.readClassColumn(column, rows.classes)
		if err != nil {
			return rows, err
		}
		if column.most == maxAmount {
			money = append(money, j)
		}
	}
	if err := cmp.Or(r.readSumsInsured(rows.classes), r.inMultiples(money...), r.readParameters(&rows)); err != nil {
		return rows, err
	}
	names, total := r.headed(classNames), 0.0
	for i := range rows.classes {
		c := &rows.classes[i]
		rows.places = append(rows.places, filepath.Base(r.name)+": "+r.Place(i))
		total += classColumns[size].field(c).Value
		if names >= 0 {
			c.Name = sheet.Shown(r.Row(i)[names])
		}
	}
	r.totals = "a total of " + grouped(total) + " under " + r.Name(sizes)
	r.warnOfUnused(names, r.headed(riskCounts))
	return rows, nil
}

// readClassColumn fills one field of the classes, and returns its column or −1.
func (r *reader) readClassColumn(column classColumn, classes []RiskClass) (int, error) {
	j, err := r.onlyHeaded(column.heading)
	if j < 0 || err != nil {
		return j, err
	}
	var class RiskClass
	isLimit, known := column.field(&class) == &class.Limit, wordsOfAmount
	if isLimit {
		known = wordsOfLimit
	}
	cells, err := r.optionals(j, column.most, known)
	for i, cell := range cells {
		if isLimit && cell == Some(0) {
			return j, r.Fault(i, j, "would pay nothing; leave it empty, or write unlimited")
		}
		cell.Value = min(cell.Value, maxAmount)
		*column.field(&classes[i]) = cell
	}
	return j, err
}

// readSumsInsured finds each class's sum insured for one risk. A band's total is divided by its number of risks.
func (r *reader) readSumsInsured(classes []RiskClass) error {
	average, total := r.headed(averageInsured), r.headed(totalInsured)
	plain, risks := r.headed(plainInsured), r.headed(riskCounts)
	column := average
	switch {
	case average >= 0:
		risks = -1
	case total >= 0 && risks >= 0:
		column = total
	case total >= 0:
		return fmt.Errorf(
			"%s needs a column with the number of risks; if each row is one risk, name it sum insured",
			r.Name(total),
		)
	case plain >= 0 && risks >= 0:
		return fmt.Errorf(
			"beside %s, %s could be one risk's or the whole row's; name it average sum insured or total sum insured",
			r.Name(risks),
			r.Name(plain),
		)
	case plain >= 0:
		column = plain
	default:
		return nil
	}
	insured, err := r.optionals(column, maxAmount, nil)
	counts := slices.Repeat([]float64{1}, len(classes))
	if err == nil && risks >= 0 {
		counts, err = r.read(risks, sheet.Rule{Whole: true, Summed: true}, maxClaims)
	}
	for i := 0; i < len(classes) && err == nil; i++ {
		each := insured[i].Value / counts[i]
		if insured[i].Set && !(each > 0 && each <= maxAmount) {
			return r.Fault(i, column, "gives no sum insured for one risk; correct it or delete the row")
		}
		classes[i].SumInsured = Optional{each, insured[i].Set}
	}
	return err
}

func (r *reader) readParameters(rows *profileRows) (err error) {
	rows.parameters = map[string][]Optional{}
	for _, key := range slices.Sorted(maps.Keys(rowParameters)) {
		if j := r.headed(heading{key}); j >= 0 && err == nil {
			rows.parameters[key], err = r.optionals(j, maxAmount, nil)
		}
	}
	return err
}

// warnOfUnused names the columns of numbers that were not read, other than some that are known to be harmless.
func (r *reader) warnOfUnused(harmless ...int) {
	var unused []string
	for _, j := range r.candidates() {
		if !slices.Contains(r.used, r.Name(j)) && !slices.Contains(harmless, j) {
			unused = append(unused, r.Name(j))
		}
	}
	if unused != nil {
		r.notes = append(
			r.notes,
			fmt.Sprintf("In %s, these columns are not used: %.300s.", filepath.Base(r.name), strings.Join(unused, ", ")),
		)
	}
}

func (p profileRows) setParameters(s *Severity, row int) {
	for key, cells := range p.parameters {
		if cells[row].Set {
			*rowParameters[key](s) = cells[row].Value
		}
	}
}

// problem says which row does not suit its line, or returns "".
func (p profileRows) problem(l *Line) string {
	for i := range p.classes {
		if reason := p.classes[i].sizeProblem(l.LossRatio); reason != "" {
			return p.places[i] + " " + reason
		}
		if l.Severity.Family == "mbbefd" && !p.classes[i].SumInsured.Set && !l.SumInsured.Set {
			return p.places[i] + " has no sum insured, which an mbbefd severity needs; name that column sum insured"
		}
	}
	var d describer
	l.Severity.describe(&d)
	for _, key := range slices.Sorted(maps.Keys(p.parameters)) {
		at := slices.IndexFunc(d.params, func(p Param) bool { return p.Path == key })
		if at < 0 || key == "cv" && !l.Severity.CV.Set {
			return fmt.Sprintf("it has a column %s, which the line's severity is not given by", key)
		}
		for i, cell := range p.parameters[key] {
			if reason := d.params[at].outside(cell.Value); cell.Set && reason != "" {
				return p.places[i] + ": " + key + " " + reason
			}
		}
	}
	return ""
}
