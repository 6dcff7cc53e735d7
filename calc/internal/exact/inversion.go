// Package exact holds the methods that compute a total to a stated error, one a file.
// The first four fill the grids that package grid refines.
package exact

import (
	"cumul/calc/internal/grid"
	"cumul/calc/internal/numeric"
)

// Methods are those that reach grid.Aim, by name.
var Methods = map[string]grid.Method{"inversion": Inversion, "fft": FFT, "panjer": Panjer, "depril": DePril}

// Inversion is Heckman and Meyers' (1983, sections 5 to 8) method. It inverts
//
//	E e^(−sS) = Π P(E e^(−sX)),
//
// where each claim's transform is exact, in closed form or piece by piece. The only
// approximation is the inversion integral. Their Gaussian quadrature serves one amount
// at a time; equal steps along a damped line serve a whole grid with the same nodes.
var Inversion = grid.Method{Name: "inversion", Grids: inversionGrids, Shifted: true}

func inversionGrids(s *grid.Split, width float64) grid.Filler {
	const (
		mostWork    = 1 << 26 // steps times the pieces of the claims
		usualPieces = 20      // of a curve with no breaks
	)
	line := grid.Line(width)
	sampler := s.ExactSampler(grid.Reach * width)
	batch, pieces := 256, 0 // so many points at a time keep the working memory small
	for _, part := range s.Parts {
		atoms := len(part.Claim.Atoms.List)
		panels := len(part.Claim.Breaks)
		if part.Claim.Laplace == nil && part.Claim.Errors == nil {
			panels = len(part.Claim.CurveTo(grid.Reach * width))
		}
		if max(atoms, panels) > grid.FewAtoms { // one FFT serves all the points
			batch = grid.MostSteps
		}
		pieces += min(len(part.Claim.Breaks), grid.FewAtoms) + min(atoms, grid.FewAtoms) + usualPieces
	}
	var transform []complex128
	return func(n int) (grid.Grid, bool) {
		if !s.Affords(n) || n > grid.LeastSteps && n*pieces > mostWork {
			return grid.Grid{}, false
		}
		known := len(transform) // a finer grid only needs more of the same line
		transform = append(transform, make([]complex128, n+1-known)...)
		numeric.Each(s.Context, (n-known)/batch+1, func(i int) {
			own := line
			own.First = known + i*batch
			s.Transform(own, transform[own.First:min(own.First+batch, n+1)], sampler)
		})
		return grid.Invert(transform, width), true
	}
}
