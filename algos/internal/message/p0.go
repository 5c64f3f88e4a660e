package message

import "math"

// The share p0 of warning messages that are 0, for a random graph of mean degree
// c, as Xu and others (2018) compute it in their section 4.

// P0ErdosRenyi is 1 - W(c)/c.
func P0ErdosRenyi(c float64) float64 {
	if c <= 0 {
		return 0
	}
	return 1 - lambertW(c)/c
}

// lambertW is the paper's series from e up, where it starts exact. Below e the
// series does not hold, and road networks are there, so Newton's method takes over.
func lambertW(c float64) float64 {
	if c >= math.E {
		l1 := math.Log(c)
		l2 := math.Log(l1)
		return l1 - l2 + l2/l1
	}
	w := 0.5
	for range 12 {
		w -= (w - float64(c*math.Exp(-w))) / (1 + w)
	}
	return w
}

// p0ScaleFree is equation 4, for the exponent whose mean degree is c.
func p0ScaleFree(c float64) float64 {
	exponent := inverseZ(c)
	if math.IsInf(exponent, 1) {
		return 0
	}
	z := zeta(exponent)
	return (z - 1) / (z + math.Pow(2, -exponent))
}

// zeta is the first 20 terms of Riemann's function.
func zeta(s float64) (sum float64) {
	for k := 1.0; k <= 20; k++ {
		sum += math.Pow(k, -s)
	}
	return sum
}

// inverseZ inverts Z(k) = ζ(k-1)/ζ(k): by equation 9 for k below 3, and by
// interpolation in the paper's Table 1 from there.
func inverseZ(x float64) float64 {
	zFrom3 := []float64{1.369, 1.111, 1.043, 1.020, 1.009, 1.004, 1.002}
	if x > zFrom3[0] {
		const gamma, gamma1 = 0.577, -0.0728
		a, b := float64(0.443*x)-gamma1, float64(1.645*x)-gamma
		return 2 + (b-math.Sqrt(float64(b*b)-float64(4*a)))/(2*a)
	}
	for i, next := range zFrom3[1:] {
		if x >= next {
			return float64(3+i) + (zFrom3[i]-x)/(zFrom3[i]-next)
		}
	}
	return math.Inf(1)
}
