// Package loss builds a model's total loss in stages: claim → line → lines joined → view.
//
// A claim's payment is a book.Line's Claim. Line is one line's year, Joined the
// sum of the lines, and View what the analyses read. Each stage is a value that
// depends only on the stage before and on its own part of the model.
package loss

import (
	"context"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/grid"
	"cumul/calc/internal/law"
	"cumul/calc/internal/tail"
)

// Line is one line's loss in a year, in the form in which it joins the others.
type Line struct {
	// Part is the line's claims if it has no mixing and no aggregate terms. Otherwise
	// its year is computed first, and is one claim, as in Heckman and Meyers' section 11.
	book.Part
	// Gross is that year after its mixing and before its aggregate terms, or nil.
	Gross *law.Law
	// errors bound the probabilities of Gross, as far as it has been read.
	errors []func() float64
}

// NewLine computes min(max(S/β − attachment, 0), limit), where S is the sum of the line's claims.
func NewLine(ctx context.Context, method grid.Method, line book.Line) (Line, error) {
	if line.Plain() {
		return Line{Part: line.Part}, nil
	}
	if line.Cut != nil {
		return cutLine(ctx, method, line)
	}
	sum, err := method.Before(line.Mixing).Sum(ctx, line.Part)
	if err != nil {
		return Line{}, err
	}
	gross := sum.Mixed(line.Mixing)
	paid := law.Discrete(nil)
	if !gross.OutOfReach(line.Attachment) {
		paid = gross.Layer(line.Attachment, line.Limit)
	}
	// The next stage follows this law by a curve, which may pass on either side of its noise.
	noise := func() float64 { return 2 * gross.Noise }
	return Line{book.Part{Count: count.One, Claim: paid}, gross, []func() float64{sum.Error, noise}}, nil
}

// lineMoments returns a line's moments before the shared mixing. They are in closed
// form unless it has aggregate terms; only then is its computed year asked for.
func lineMoments(ctx context.Context, line book.Line, gross func() *law.Law) law.Moments {
	if line.Cut != nil {
		moments := averageMoments(ctx, mixingFactor(line.Mixing), func(beta float64) []law.Moments {
			return []law.Moments{line.GivenMixing(beta).Moments()}
		})[0]
		moments.Index = tailOf(line).Index
		return moments
	}
	moments := line.Moments().Mixed(line.Mixing)
	if !line.Layered() {
		return moments
	}
	var parts []book.Part
	if line.Mixing.None() {
		parts = []book.Part{line.Part}
	}
	return tail.New(ctx, gross(), moments, parts).Layer(line.Attachment, line.Limit)
}

// cutLine averages over the line's β, since a layer cuts each claim after that has divided it.
func cutLine(ctx context.Context, method grid.Method, line book.Line) (Line, error) {
	year, err := average(ctx, method.Aim(), mixingFactor(line.Mixing), true, tailOf(line), func(beta float64) (node, error) {
		sum, err := method.Within(method.Aim()/2).Sum(ctx, line.GivenMixing(beta))
		return node{sum, 1}, err
	})
	if err != nil {
		return Line{}, err
	}
	return Line{book.Part{Count: count.One, Claim: year.Law}, year.Law, []func() float64{year.Error}}, nil
}

func tailOf(line book.Line) law.Tail { return (&book.Book{Lines: []book.Line{line}}).Tail() }
