package ranking

import (
	"fmt"
	"math"
	"strconv"
)

// fullMarks is a score of 1. Scores are kept in millionths, so that ties are exact.
const fullMarks = 1_000_000

// Millionths rounds a score from 0 to 1.
func Millionths(value float64) (int32, error) {
	if !(value >= 0 && value <= 1) {
		return 0, fmt.Errorf("a score must be from 0 to 1, not %v", value)
	}
	return int32(math.Round(value * fullMarks)), nil
}

// Value is the score from 0 to 1.
func Value(millionths int32) float64 { return float64(millionths) / fullMarks }

// FormatScore writes a score as a person would: 0.4, 1.
func FormatScore(millionths int32) string { return strconv.FormatFloat(Value(millionths), 'f', -1, 64) }
