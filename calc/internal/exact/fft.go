package exact

import (
	"cumul/calc/internal/grid"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// FFT moves the claims to a lattice f, and takes the total as FFT⁻¹(Π P(FFT f)).
// Rounding a claim to the nearest point would leave an error of the order of the step.
// Sharing it among six points keeps five moments, and leaves one of the order of the step's sixth power.
var FFT = grid.Method{Name: "fft", Grids: fftGrids, Stencil: law.Centred, Shifted: true}

func fftGrids(s *grid.Split, width float64) grid.Filler {
	line := grid.Line(width)
	lattices := s.Lattices(law.Centred, grid.Reach*width)
	return func(n int) (grid.Grid, bool) {
		if !s.Affords(n) {
			return grid.Grid{}, false
		}
		step := width / float64(n)
		sampler := func(i int, _ numeric.Line, _ int, scratch *numeric.Scratch) (_, _ []complex128) {
			spectrum := func(l law.Lattice) []complex128 {
				if l.Mass == nil {
					return nil
				}
				return l.Spectrum(grid.Damping/float64(n), scratch.Take(n+1))
			}
			continuous, atomic := lattices(i, step)
			return spectrum(continuous), spectrum(atomic)
		}
		transform := make([]complex128, n+1)
		s.Transform(line, transform, sampler)
		return grid.Invert(transform, width), true
	}
}
