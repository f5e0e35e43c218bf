package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// printHeader starts a Markdown table. Rows are printed as they are measured.
func printHeader(columns ...string) {
	fmt.Println()
	printRow(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// figure prints three significant digits, or all of a larger number's whole ones.
func figure(x float64) string {
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return "–"
	}
	return strconv.FormatFloat(x, 'f', max(2-int(math.Floor(math.Log10(math.Abs(x)))), 0), 64)
}

func millis(d time.Duration) string { return figure(d.Seconds() * 1000) }
func megabytes(bytes int64) string  { return figure(float64(bytes) / 1e6) }

// ratio is a over b, or NaN when either was not measured.
func ratio[T time.Duration | int64](a, b T) float64 {
	if a == 0 || b == 0 {
		return math.NaN()
	}
	return float64(a) / float64(b)
}

// atLeast and atMost print a figure, and mark it if it misses its target.
func atLeast(x, target float64, unit string) string { return judged(x, x < target, unit) }
func atMost(x, target float64, unit string) string  { return judged(x, x > target, unit) }

func judged(x float64, missed bool, unit string) string {
	switch {
	case math.IsNaN(x):
		return figure(x)
	case missed:
		return "**" + figure(x) + unit + " (missed)**"
	}
	return figure(x) + unit
}

// geometricMean leaves out what was not measured.
func geometricMean(ratios []float64) float64 {
	var sum, n float64
	for _, r := range ratios {
		if !math.IsNaN(r) {
			sum += math.Log(r)
			n++
		}
	}
	return math.Exp(sum / n)
}
