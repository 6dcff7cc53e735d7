package cli

import (
	"io"
	"testing"
)

func BenchmarkX(b *testing.B) {
	for _, c := range []string{"core/products-500k-contagion", "methods/lognormal-limit"} {
		for _, m := range []string{"inversion", "fft"} {
			b.Run(c[:8]+m, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					Run(Context{Out: io.Discard, Err: io.Discard}, []string{"calc", "/work/shared/cases/" + c + ".toml", "--set", "calc.methods=" + m, "--format", "json"})
				}
			})
		}
	}
}
