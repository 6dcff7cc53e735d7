// Package ui is cumul's command line and workbench.
package ui

import (
	"os"

	"cumul/ui/internal/cli"
)

// version is set when a release is built.
var version = "0.1.0"

// Run carries out a command line, given without the program's name, and returns the exit status.
func Run(args []string) int {
	return cli.Run(cli.Context{Version: version, In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, args)
}
