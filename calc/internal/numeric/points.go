package numeric

import "math"

// The transform of many points is taken on a lattice, with each point shared
// among its neighbours by Lagrange's weights. With n of them, and a wave that
// turns by θ in one step, the error is at most θ^n·(½·1½·…·(n − 1)/2)²/n!.
// For 20 neighbours and 16 steps a turn that is 1.3e-15: no more than rounding.
//
// Nothing less will do. A grid and the finer one that checks it share their
// low frequencies, so an error in those cannot show as a gap between the two.
const (
	neighbours = 20
	stepsATurn = 16
)

// SumOfWaves returns Σ weight·e^(−s·x) over n points, at the first count values
// s of the line. It is a non-uniform fast Fourier transform.
func (l Line) SumOfWaves(n int, point func(i int) Node, count int) []complex128 {
	const behind = neighbours/2 - 1
	size := stepsATurn * PowerOfTwo(l.First+count-1)
	step := l.Period() / float64(size)
	var decay, shares [neighbours]float64
	for j := range decay {
		decay[j] = math.Exp(-l.Damping * step * float64(j-behind))
	}
	signal := NewSignal(size)
	for i := range n {
		p := point(i)
		cell := math.Floor(p.X / step)
		weight := p.Weight * math.Exp(-l.Damping*step*cell)
		Lagrange(p.X/step-cell+behind, shares[:])
		for j, share := range shares {
			signal.Add(int(cell)+j-behind, weight*share*decay[j])
		}
	}
	return signal.Spectrum()[l.First:][:count]
}

// Laplace returns ∫ c(x)·e^(−sx) dx at the first count values s of the line. It suits a curve of very many panels,
// since Gauss's points of them all go through one transform.
func (c Curve) Laplace(l Line, count int) []complex128 {
	fastest := math.Sqrt(Norm(l.At(count - 1)))
	var nodes []Node
	for i := range c {
		p := &c[i]
		turn := fastest * (p.Hi - p.Lo)
		pieces := math.Ceil(turn / 3)
		// So many more points than the polynomial needs follow the wave to rounding.
		more := 8
		if turn < 0.1 {
			more = 4
		}
		width := (p.Hi - p.Lo) / pieces
		for k := range int(pieces) {
			for _, n := range Gauss(p.terms/2 + more) {
				x := p.Lo + (float64(k)+n.X)*width
				nodes = append(nodes, Node{x, n.Weight * width * p.At(x)})
			}
		}
	}
	return l.SumOfWaves(len(nodes), func(i int) Node { return nodes[i] }, count)
}
