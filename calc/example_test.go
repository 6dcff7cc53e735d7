package calc_test

import (
	"context"
	"fmt"
	"log"

	"cumul/calc"
	"cumul/model"
	"cumul/presets"
)

func ExampleAggregate() {
	m := model.New()
	m.Lines[0].Count = model.Count{Family: "negbin", Mean: 20, Contagion: 0.1}
	m.Lines[0].Severity = model.Severity{Family: "gamma", Shape: 2, Scale: 500}
	m.Calc.Amounts = []float64{30000}

	report, err := calc.Aggregate(context.Background(), m, calc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	cdf, _ := report.Table("cdf")
	fmt.Printf("F(30,000) = %.5f\n", cdf.Numbers("inversion")[0])
	// Output: F(30,000) = 0.87940
}

func ExampleFit() {
	m, err := presets.Load("thyrion")
	if err != nil {
		log.Fatal(err)
	}
	m.Fit.By, m.Fit.Families = "ls", []string{"renewal"}
	data, err := m.Observed()
	if err != nil {
		log.Fatal(err)
	}
	report, err := calc.Fit(context.Background(), m, data, calc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := report.Proposals[0].Apply(m); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("h = %.4f\n", m.Lines[0].Count.H)
	// Output: h = 0.8552
}
