package memory

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Size is an amount of memory in bytes. A pointer to one is the value of a flag.
type Size int64

// The binary units.
const (
	KiB Size = 1 << (10 * (iota + 1))
	MiB
	GiB
	TiB
)

// Type names the kind of value, for help.
func (Size) Type() string { return "size" }

func (s Size) String() string {
	if s > 0 && s%GiB == 0 {
		return strconv.FormatInt(int64(s/GiB), 10) + "GiB"
	}
	return strconv.FormatInt(int64(s), 10) + "B"
}

// Set reads a size. G and GiB are powers of 1024, and GB of 1000. A small number with no
// unit is refused, since bytes can hardly be what was meant.
func (s *Size) Set(text string) error {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := strings.ToLower(text[len(number):])
	n, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	bytes := math.Ceil(n * bytesIn(unit))
	if err != nil || !(bytes >= 0 && bytes < math.MaxInt64) || unit == "" && bytes > 0 && bytes < float64(MiB) {
		return errors.New("want a size such as 512MiB or 2G, or 0 for no limit")
	}
	*s = Size(bytes)
	return nil
}

// bytesIn is not a number for an unknown unit.
func bytesIn(unit string) float64 {
	if unit == "" || unit == "b" {
		return 1
	}
	power := float64(strings.IndexByte("kmgt", unit[0]) + 1)
	switch rest := unit[1:]; {
	case power > 0 && rest == "b":
		return math.Pow(1000, power)
	case power > 0 && (rest == "" || rest == "i" || rest == "ib"):
		return math.Pow(1024, power)
	}
	return math.NaN()
}
