// Cumul is a terminal workbench for aggregate loss distributions.
package main

import (
	"os"

	"cumul/ui"
)

func main() { os.Exit(ui.Run(os.Args[1:])) }
