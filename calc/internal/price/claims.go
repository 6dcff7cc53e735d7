package price

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/tail"
	"cumul/model"
)

// Claims are a book's payments, one by one, ready to be cut into layers.
type Claims struct {
	ctx   context.Context
	parts []book.Part
	mixed bool
}

// NewClaims takes each claim after its line's deductible, limit and mixing.
func NewClaims(ctx context.Context, b *book.Book) *Claims {
	c := &Claims{ctx: ctx, mixed: !b.Mixing.None()}
	for _, line := range b.Lines {
		c.mixed = c.mixed || !line.Mixing.None()
		c.parts = append(c.parts, book.Part{Count: line.Count, Claim: line.Claim.Mixed(line.Mixing).Mixed(b.Mixing)})
	}
	for _, p := range b.Policies {
		part := book.ClassPart(p)
		c.parts = append(c.parts, book.Part{Count: part.Count, Claim: part.Claim.Mixed(b.Mixing)})
	}
	c.parts = slices.DeleteFunc(c.parts, book.Part.Empty)
	return c
}

// Above returns the expected number of claims above x.
func (c *Claims) Above(x float64) (sum float64) {
	for _, part := range c.parts {
		sum += count.Mean(part.Count) * part.Claim.Survival(x)
	}
	return sum
}

var errMixed = errors.New("mixing ties a year's claims together, so a layer of each claim has only expected " +
	"losses; use the aggregate basis, or contagion")

// perClaim is a layer of each claim, with no limit on the year.
type perClaim struct {
	*Claims
	cut
	layered []book.Part
}

// Cover returns a layer of each claim.
func (c *Claims) Cover(layer model.Layer) Cover {
	p := c.cutInto(cutOf(layer))
	if !layer.Reinstatements.Set {
		return p
	}
	r := &reinstated{perClaim: p, most: (layer.Reinstatements.Value + 1) * p.limit}
	r.year = sync.OnceValues(func() (*tail.Total, error) { return r.total(p.layered) })
	return r
}

func (c *Claims) cutInto(where cut) perClaim {
	p := perClaim{Claims: c, cut: where}
	for _, part := range c.parts {
		p.layered = append(p.layered, book.Part{Count: part.Count, Claim: part.Claim.Layer(where.attachment, where.limit)})
	}
	return p
}

func (p perClaim) Frequency() numeric.Estimate { return numeric.Exact(p.Above(p.attachment)) }

// Limited is asked only for the whole of a year that has no limit.
func (p perClaim) Limited(float64) (numeric.Estimate, error) {
	sum := 0.0
	for _, part := range p.layered {
		sum += count.Mean(part.Count) * part.Claim.Mean()
	}
	return numeric.Exact(sum), nil
}

func (p perClaim) Variance() (numeric.Estimate, error) {
	if p.mixed {
		return numeric.Estimate{}, errMixed
	}
	sum := 0.0
	for _, part := range p.layered {
		sum += part.Moments().Cumulant(2)
	}
	return numeric.Exact(sum), nil
}

func (p perClaim) utility(a float64) (numeric.Estimate, error) {
	if p.mixed {
		return numeric.Estimate{}, errMixed
	}
	sum := 0.0
	for _, part := range p.layered {
		if part.Tail().Rate <= 1/a {
			return numeric.Exact(math.Inf(1)), nil
		}
		grown := part.Claim.Expect(func(y float64) float64 { return math.Expm1(y / a) },
			func(y float64) float64 { return math.Exp(y/a) / a }, math.Inf(1))
		if !numeric.Finite(grown) {
			return numeric.Estimate{}, errors.New(
				"e^(Y/a) is beyond the range of numbers; a is a risk tolerance in money, and this one is far too small")
		}
		sum += a * part.Count.Expand(grown)[0]
	}
	return numeric.Exact(sum), nil
}

func (p perClaim) covariance() (numeric.Estimate, error) {
	if p.mixed {
		return numeric.Estimate{}, errMixed
	}
	sum := 0.0
	for i, part := range p.layered {
		if part.Empty() {
			continue
		}
		claim := p.parts[i].Claim
		if claim.Tail.Index <= 1 || part.Claim.Tail.Index <= 2 {
			return numeric.Exact(math.Inf(1)), nil
		}
		moments := part.Claim.Moments()
		claims := count.Mean(part.Count)
		together := p.withLoss(moments[1], 2*moments[2], func(top float64) float64 {
			return claim.Layer(top, math.Inf(1)).Mean()
		})
		sum += claims*together + (count.Variance(part.Count)-claims)*moments[1]*claim.Mean()
	}
	return numeric.Exact(sum), nil
}

func (p perClaim) changed(t transform) perClaim {
	changed := *p.Claims
	changed.parts = slices.Clone(p.parts)
	for i, part := range p.parts {
		changed.parts[i].Claim = t.apply(part.Claim)
	}
	return changed.cutInto(p.cut)
}

func (p perClaim) transformed(t transform) (numeric.Estimate, error) {
	if p.mixed && t.survival != nil && (math.IsInf(p.limit, 1) || p.Above(p.attachment+p.limit) < 1e-8*p.Above(0)) {
		return numeric.Estimate{}, errors.New(
			"it rests on a tail of the mixed claim that is too remote to compute; give the layer a lower top")
	}
	return Expected(p.changed(t))
}
