package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// leastEigenvalue keeps a correlation matrix far enough from singular to be factored.
const leastEigenvalue = 1e-6

func (p *Dependence) matrixProblem(n int) *FieldError {
	const path, rounding = "dependence.matrix", 1e-9
	if len(p.Matrix) != n*n {
		return &FieldError{path, fmt.Sprintf("has %d numbers; %d lines need %[2]d rows of %[2]d", len(p.Matrix), n)}
	}
	for k, r := range p.Matrix {
		switch i, j := k/n, k%n; {
		case i == j && r != 1:
			return &FieldError{path, fmt.Sprintf("has %s on its diagonal, in row %d; that must be 1", formatNumber(r), i+1)}
		case math.Abs(r-p.Matrix[j*n+i]) > rounding:
			return &FieldError{
				path,
				fmt.Sprintf("is not symmetric: row %d, column %d differs from row %[2]d, column %[1]d", i+1, j+1),
			}
		}
	}
	nearest := p.NearestMatrix()
	if nearest == nil {
		return nil
	}
	reason := "is not positive definite, so no lines can have these correlations"
	if n <= 8 { // few enough to read
		reason += "; the nearest possible matrix is " + formatSquare(nearest)
	}
	return &FieldError{path, reason}
}

// NearestMatrix returns the nearest correlation matrix that is possible, to four decimals, or nil if the Matrix is one
// already, or is not square. It is Higham's (2002) alternating projections.
func (p *Dependence) NearestMatrix() []float64 {
	const rounds, scale = 200, 1e4
	n := p.size()
	if n < 2 || n*n != len(p.Matrix) {
		return nil
	}
	matrix := p.Correlations(n)
	if _, least := withLeastEigenvalue(matrix, 0); least >= leastEigenvalue {
		return nil
	}
	floor := max(1e-3, float64(n)/scale) // which the rounding cannot undo
	correction := mat.NewSymDense(n, nil)
	for range rounds {
		shifted := mat.NewSymDense(n, nil)
		shifted.AddSym(matrix, correction)
		matrix, _ = withLeastEigenvalue(shifted, floor)
		correction.ScaleSym(-1, matrix)
		correction.AddSym(correction, shifted)
		for i := range n {
			matrix.SetSym(i, i, 1)
		}
	}
	nearest := make([]float64, n*n)
	for k := range nearest {
		nearest[k] = math.Round(scale*matrix.At(k/n, k%n)) / scale
	}
	return nearest
}

// withLeastEigenvalue returns a matrix with its eigenvalues raised to a floor, and the least that it had.
func withLeastEigenvalue(matrix *mat.SymDense, floor float64) (*mat.SymDense, float64) {
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return matrix, 0
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	raised := mat.NewSymDense(len(values), nil)
	for k, value := range values {
		raised.SymRankOne(raised, max(value, floor), vectors.ColView(k))
	}
	return raised, values[0]
}

// formatSquare writes a matrix as a list of its rows, if it is square.
func formatSquare(values []float64) string {
	n := int(math.Round(math.Sqrt(float64(len(values)))))
	if n == 0 || n*n != len(values) {
		return "[" + formatNumbers(values) + "]"
	}
	var rows []string
	for row := range slices.Chunk(values, n) {
		rows = append(rows, "["+formatNumbers(row)+"]")
	}
	return "[" + strings.Join(rows, ", ") + "]"
}

// pasteMatrix takes a square table, or its lower triangle. Names above and beside it are passed over.
func (p *Dependence) pasteMatrix(text string) error {
	var rows [][]float64
	for line := range strings.Lines(text) {
		var row []float64
		for _, cell := range matrixCells(line) {
			if v, err := ParseNumber(cell); err == nil {
				row = append(row, v)
			}
		}
		if row != nil {
			rows = append(rows, row)
		}
	}
	n := len(rows)
	matrix := make([]float64, n*n)
	for i, row := range rows {
		if n < 2 || len(row) != n && len(row) != i+1 || row[i] != 1 {
			return errors.New("a correlation matrix must be square, or a lower triangle, with 1 on its diagonal")
		}
		for j, r := range row {
			matrix[i*n+j] = r
			if len(row) < n || len(rows[0]) == 1 {
				matrix[j*n+i] = r
			}
		}
	}
	if n < 2 {
		return errors.New("the pasted text has no matrix in it")
	}
	if p.Copula == "" || !p.Elliptical() {
		p.become("gaussian")
	}
	p.Matrix = matrix
	return nil
}

// matrixCells splits a row at the first of tabs, semicolons, commas and spaces that it has.
func matrixCells(line string) []string {
	for _, separator := range []string{"\t", ";", ", ", " ", ","} {
		if strings.Contains(strings.TrimSpace(line), separator) {
			return strings.Split(line, separator)
		}
	}
	return []string{line}
}
