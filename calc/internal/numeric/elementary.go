package numeric

import "math"

// The complex exponential and logarithm are most of an inversion's work. With
// small tables they take a third of the time of the math package's, to which
// the tests hold them.

const (
	powerSteps = 64  // of a doubling
	turnSteps  = 256 // of a circle
	logSteps   = 128 // from 1 to 2
	slopeSteps = 64  // from 0 to 1
)

var (
	powers     [powerSteps]float64
	turns      [turnSteps]complex128
	logarithms [logSteps + 1]struct{ inverse, log float64 }
	angles     [slopeSteps + 1]float64
)

func init() {
	for j := range powers {
		powers[j] = math.Exp2(float64(j) / powerSteps)
	}
	for j := range turnSteps / 4 {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / turnSteps)
		turns[j] = complex(cos, sin)
		turns[j+turnSteps/4] = complex(-sin, cos)
		turns[j+turnSteps/2] = complex(-cos, -sin)
		turns[j+3*turnSteps/4] = complex(sin, -cos)
	}
	for j := range logarithms {
		logarithms[j].inverse = 1 / (1 + float64(j)/logSteps)
		logarithms[j].log = math.Log1p(float64(j) / logSteps)
	}
	for j := range angles {
		angles[j] = math.Atan(float64(j) / slopeSteps)
	}
}

// nearest rounds a number of moderate size, by pushing its fraction off the end of a float64.
func nearest(x float64) (float64, int) {
	const shift = 3 << 51
	pushed := float64(x + shift)
	return pushed - shift, int(int32(math.Float64bits(pushed)))
}

// Exp returns e^z, or 0 where that is below any probability of interest.
func Exp(z complex128) complex128 {
	// Each step is split in two, so that a whole number times its high part is exact.
	const (
		powerStep, powerHigh = math.Ln2 / powerSteps, 0x1.62e42fp-7
		turnStep, turnHigh   = 2 * math.Pi / turnSteps, 0x1.921fbp-6
	)
	// Beyond largest the tables would overflow, and beyond widest their steps would not be exact.
	const least, largest, widest = -200, 700, 1e7
	x, y := real(z), imag(z)
	if x < least {
		return 0
	} else if !(x < largest && math.Abs(y) < widest) {
		sin, cos := math.Sincos(y)
		return Scale(complex(cos, sin), math.Exp(x))
	}
	k, power := nearest(x * (1 / powerStep))
	m, turn := nearest(y * (1 / turnStep))
	r := x - k*powerHigh - k*(powerStep-powerHigh)
	t := y - m*turnHigh - m*(turnStep-turnHigh)
	rr, tt := r*r, t*t
	size := math.Float64frombits(math.Float64bits(powers[power&(powerSteps-1)]) + uint64(power>>6)<<52)
	size += size * (r + rr*(1.0/2+r*(1.0/6)+rr*(1.0/24+r*(1.0/120))))
	base := turns[turn&(turnSteps-1)]
	return Scale(base+base*complex(tt*(-1.0/2+tt*(1.0/24-tt*(1.0/720))), t+t*tt*(-1.0/6+tt*(1.0/120))), size)
}

// Log returns the principal logarithm of z, for z of moderate size, to about 2e-16 in each part.
func Log(z complex128) complex128 {
	x := real(z)
	y := imag(z)
	norm := Norm(z)
	if !(norm > Tiny && norm < 1/Tiny) {
		return complex(math.Log(math.Hypot(x, y)), math.Atan2(y, x))
	}
	bits := math.Float64bits(norm)
	mantissa := math.Float64frombits(bits&(1<<52-1) | 1023<<52)
	j, at := nearest((mantissa - 1) * logSteps)
	r := (mantissa - 1 - j*(1.0/logSteps)) * logarithms[at].inverse
	rr := r * r
	log := float64(int(bits>>52)-1023)*math.Ln2 + logarithms[at].log +
		(r + rr*(-1.0/2+r*(1.0/3)+rr*(-1.0/4+r*(1.0/5)-rr*(1.0/6))))

	long, short := math.Abs(x), math.Abs(y)
	steep := short > long
	if steep {
		long, short = short, long
	}
	j, at = nearest(short / long * slopeSteps)
	u := (short - j*(1.0/slopeSteps)*long) / (long + j*(1.0/slopeSteps)*short)
	uu := u * u
	angle := angles[at] + (u + u*uu*(-1.0/3+uu*(1.0/5-uu*(1.0/7))))
	if steep {
		angle = math.Pi/2 - angle
	}
	if x < 0 {
		angle = math.Pi - angle
	}
	return complex(log/2, math.Copysign(angle, y))
}
