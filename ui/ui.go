// Package ui is cumul's command line and workbench.
package ui

import (
	"os"
	"runtime"
	"runtime/debug"

	"cumul/ui/internal/cli"
)

// version is set when a release is built.
var version = "0.1.0"

// Run carries out a command line, given without the program's name, and returns the exit status.
func Run(args []string) int {
	postponeCollection()
	return cli.Run(cli.Context{Version: version, In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, args)
}

// postponeCollection lets a short run end before its first garbage collection,
// which would take as long as the calculation. After one, all is as usual.
func postponeCollection() {
	usual := debug.SetGCPercent(400)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
