package parquetfile

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/apache/arrow-go/v18/arrow/float16"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/value"
)

// converter turns what a column stores into values.
type converter struct {
	file    *input.File
	column  *schema.Column
	logical schema.LogicalType
	wkb     bool
	// exact keeps a 32-bit float as it is. Otherwise it becomes the number that it prints as.
	exact bool
}

func (c *converter) warn(what string) {
	c.file.Warn("%s: the column %s has %s", c.file.Name, input.Quote(c.column.Path()), what)
}

func (c *converter) fromInt32(n int32) (value.Value, error) {
	if t, ok := c.logical.(schema.IntLogicalType); ok && !t.IsSigned() {
		return value.Int(uint32(n)), nil
	}
	return c.fromInt64(int64(n))
}

func perSecond(unit schema.TimeUnitType) int64 {
	switch unit {
	case schema.TimeUnitMillis:
		return 1e3
	case schema.TimeUnitMicros:
		return 1e6
	default:
		return 1e9
	}
}

func (c *converter) fromInt64(n int64) (value.Value, error) {
	switch t := c.logical.(type) {
	case schema.IntLogicalType:
		if n < 0 && !t.IsSigned() {
			c.warn("integers beyond 63 bits, which are kept as text")
			return value.String(strconv.FormatUint(uint64(n), 10)), nil
		}
	case schema.DecimalLogicalType:
		return c.decimal(big.NewInt(n), t)
	case schema.DateLogicalType:
		return value.Date(int32(n)), nil
	case schema.TimeLogicalType:
		ticks := perSecond(t.TimeUnit())
		seconds := n / ticks
		return value.NewLocalTime(seconds/3600, seconds/60%60, seconds%60, n%ticks*(1e9/ticks))
	case schema.TimestampLogicalType:
		ticks := perSecond(t.TimeUnit())
		moment := time.Unix(n/ticks, n%ticks*(1e9/ticks)).UTC()
		if t.IsAdjustedToUTC() {
			return value.DateTimeOf(moment), nil
		}
		return value.LocalDateTimeOf(moment), nil
	}
	return value.Int(n), nil
}

func (c *converter) fromFloat32(f float32) (value.Value, error) {
	if c.exact || math.Abs(float64(f)) < 1<<24 && f == float32(int32(f)) {
		return value.Float(f), nil
	}
	return value.Float(Widen(f)), nil
}

// Widen returns the 64-bit float that prints as f does.
func Widen(f float32) float64 {
	wide, _ := strconv.ParseFloat(strconv.FormatFloat(float64(f), 'g', -1, 32), 64)
	return wide
}

func (c *converter) decimal(unscaled *big.Int, t schema.DecimalLogicalType) (value.Value, error) {
	const mostDigits, floatDigits = 100, 17
	if t.Scale() < 0 || t.Scale() > mostDigits || unscaled.BitLen() > 4*mostDigits {
		return nil, damaged("a decimal has too many digits")
	}
	if t.Scale() == 0 && unscaled.IsInt64() {
		return value.Int(unscaled.Int64()), nil
	}
	exact := new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(t.Scale())), nil))
	if len(strings.Trim(unscaled.String(), "-0")) > floatDigits {
		c.warn("decimals with more digits than a float holds, which are kept as text")
		return value.String(exact.FloatString(int(t.Scale()))), nil
	}
	f, _ := exact.Float64()
	return value.Float(f), nil
}

func (c *converter) fromBytes(b []byte) (value.Value, error) {
	switch t := c.logical.(type) {
	case schema.StringLogicalType, schema.EnumLogicalType:
		if !utf8.Valid(b) {
			return nil, input.Errorf("a string is not UTF-8")
		}
		return value.String(b), nil
	case schema.JSONLogicalType:
		return jsontext.Parse(strings.ToValidUTF8(string(b), "\uFFFD"), c.file.MaxNesting)
	case schema.DecimalLogicalType:
		n := new(big.Int).SetBytes(b)
		if len(b) > 0 && b[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
		return c.decimal(n, t)
	case schema.UUIDLogicalType:
		if len(b) == 16 {
			return value.String(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])), nil
		}
	case schema.Float16LogicalType:
		if len(b) == 2 {
			return value.Float(float16.FromLEBytes(b).Float32()), nil
		}
	case schema.IntervalLogicalType:
		if len(b) == 12 {
			part := func(i int) int64 { return int64(binary.LittleEndian.Uint32(b[4*i:])) }
			return value.NewDuration(part(0), part(1), part(2)/1e3, part(2)%1e3*1e6)
		}
	}
	if c.wkb {
		if shape, ok := readWKB(b); ok {
			return shape, nil
		}
	} else if utf8.Valid(b) {
		return value.String(b), nil
	}
	c.warn("bytes that no type of ours holds, which are kept as hexadecimal text")
	return value.String(hex.EncodeToString(b)), nil
}
