package model_test

import (
	"fmt"

	"cumul/model"
)

func ExampleModel_Set() {
	m := model.New()
	fmt.Println(m.Set("line.1.count.mean", "2.5k"), m.Set("line.1.limit", "-1"))
	fmt.Println(m.Validate())
	// Output:
	// <nil> <nil>
	// line.1.limit is -1; it must be more than 0
}
