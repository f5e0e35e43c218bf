package simd

import (
	"encoding/binary"
	"math"
)

func dotPortable(a, b []float32) (ab float64) {
	for i, x := range a {
		ab += float64(x) * float64(b[i])
	}
	return ab
}

func squaredL2Portable(a, b []float32) (sum float64) {
	for i, x := range a {
		d := float64(x) - float64(b[i])
		sum += d * d
	}
	return sum
}

func productsPortable(a, b []float32) (ab, aa, bb float64) {
	for i := range a {
		x, y := float64(a[i]), float64(b[i])
		ab += x * y
		aa += x * x
		bb += y * y
	}
	return ab, aa, bb
}

func scoreCodesPortable(query, rows []byte, slots []uint32, factor float32, out []float32) {
	stride := len(query)
	for i, slot := range slots {
		row := rows[int(slot)*stride:][:stride]
		var sum int32
		for j, q := range query {
			sum += int32(int8(q)) * int32(int8(row[j]))
		}
		scale := math.Float32frombits(binary.LittleEndian.Uint32(row[stride-8:]))
		bias := math.Float32frombits(binary.LittleEndian.Uint32(row[stride-4:]))
		// The outer conversion forbids a fused multiply-add, which would round differently.
		out[i] = float32(float32(sum)*scale*factor) + bias
	}
}

func scoreColumnsPortable(x, matrix, bias, out []float32) float32 {
	copy(out, bias)
	for d, weight := range x {
		for j, m := range matrix[d*len(out):][:len(out)] {
			out[j] += weight * m
		}
	}
	least := out[0]
	for _, score := range out {
		least = min(least, score)
	}
	return least
}
