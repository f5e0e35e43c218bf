package value_test

import (
	"math/rand/v2"
	"testing"
	"time"

	. "github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/valuetest"
)

func TestParse(t *testing.T) {
	const refused = ""
	for kind, cases := range map[Kind]map[string]string{
		KindDate: {
			"2024-02-29": "2024-02-29", "2023-02-29": refused, "2020W537": "2021-01-03", "2021-W53": refused, "2024366": "2024-12-31",
			"2024-Q2-31": "2024-05-01", "+999999999-12-31": "+999999999-12-31", "-999999999-01-01": "-999999999-01-01",
			"+1000000000-01-01": refused, "": refused, "24-01-01": refused, "2024-": refused, "2024-01-01x": refused,
		},
		KindLocalTime: {"0930": "09:30", "09:30:00,5": "09:30:00.500", "24:00": refused, "09:30Z": refused, "09:": refused},
		KindTime:      {"09-0530": "09:00-05:30", "09:00": "09:00Z", "09:00+19:00": refused},
		KindDateTime: {
			"2024-01-15 10:30:00Z":                    "2024-01-15T10:30Z",
			"2024-03-31T02:30[Europe/Paris]":          "2024-03-31T03:30+02:00[Europe/Paris]",
			"2024-10-27T02:30[Europe/Paris]":          "2024-10-27T02:30+02:00[Europe/Paris]",
			"2024-10-27T02:30+01:00[Europe/Paris]":    "2024-10-27T02:30+01:00[Europe/Paris]",
			"1850-01-01T00:00[Europe/Oslo]":           "1850-01-01T00:00+00:53:28[Europe/Oslo]",
			"+999999999-07-01T00:00[America/Chicago]": "+999999999-07-01T00:00-05:00[America/Chicago]",
			"2024-01-01T00:00+05:00[Europe/Paris]":    refused, "2024-01-01T00:00[Local]": refused,
		},
		KindDuration: {
			"P1.5Y": "P1Y6M", "-PT1.25S": "PT-1.25S", "PT90M": "PT1H30M", "P0001-02-03T04:05:06": "P1Y2M3DT4H5M6S",
			"P": refused, "PT": refused, "P1": refused, "PT5": refused, "P1D2Y": refused, "P99999999999999999999D": refused,
		},
		KindPoint: {
			"{latitude:55.5, longitude:190}": "point({srid: 4326, x: -170.0, y: 55.5})", "POINT Z (1 2 3)": "point({srid: 9157, x: 1.0, y: 2.0, z: 3.0})",
			"{latitude:91, longitude:0}": refused, "{x:1, y:2, crs:'wgs-84-3d'}": refused, "{x:1, y:NaN}": refused, "POINT(1)": refused,
		},
		KindPolygon: {
			"POLYGON((0 0, 1 0, 0 1, 0 0))": "polygon([point({srid: 7203, x: 0.0, y: 0.0}), point({srid: 7203, x: 1.0, y: 0.0}), point({srid: 7203, x: 0.0, y: 1.0})])",
			"POLYGON((0 0, 1 0, 0 0))":      refused, "POLYGON((0 0, 1 0, 0 1) x)": refused, "": refused,
		},
	} {
		for text, want := range cases {
			v, err := Parse(kind, text)
			if got, _ := Text(v); got != want || (err != nil) != (want == refused) {
				t.Errorf("%s %q: got %q, %v", kind, text, got, err)
			}
		}
	}
}

func TestTextParsesBack(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 5000 {
		v := valuetest.Any(r, 0)
		if KindOf(v) < KindDate {
			continue
		}
		text, _ := Text(v)
		if v.Kind() >= KindPoint && r.IntN(2) == 0 {
			text = string(AppendJSON(nil, v))
		}
		if back, err := Parse(v.Kind(), text); !Equivalent(back, v) {
			t.Fatalf("%s came back as %s: %v", text, Format(back), err)
		}
	}
}

func TestAddingTheDurationBetweenReachesTheEnd(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	zone, err := ParseZone("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	for range 5000 {
		from, to := zone.At(r.Int64N(2e9), r.Int32N(1e9)), zone.At(r.Int64N(2e9), r.Int32N(1e9))
		d, err := Between(from, to, InAllUnits)
		if end, _ := Add(from, d); err != nil || end != to {
			t.Fatalf("%s + %s = %v, not %s: %v", from, d, end, to, err)
		}
	}
}

func TestGoTimeKeepsInstantAndZone(t *testing.T) {
	paris, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		t.Fatal(err)
	}
	want := time.Date(2024, 7, 1, 0, 30, 0, 5, paris)
	v := DateTimeOf(want)
	if v.String() != "2024-07-01T00:30:00.000000005+02:00[Europe/Paris]" || v.GoTime().String() != want.String() || DateOf(want).String() != "2024-07-01" {
		t.Errorf("got %s, %s and %s", v, v.GoTime(), DateOf(want))
	}
}

func TestDatesAreThoseOfPackageTime(t *testing.T) {
	years := []int{-999_999_999, 999_999_999}
	for year := -801; year <= 2401; year++ {
		years = append(years, year)
	}
	for _, year := range years {
		for month := time.January; month <= time.December; month++ {
			last := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC)
			if got, err := NewDate(int64(year), int64(month), int64(last.Day())); err != nil || !got.GoTime().Equal(last) {
				t.Fatalf("%v is %v, %v", last, got, err)
			}
			for day := range last.Day() {
				if y, m, d := (DateOf(last) - Date(day)).Civil(); int(y) != year || time.Month(m) != month || int(d) != last.Day()-day {
					t.Fatalf("%d days before %v is %d-%d-%d", day, last, y, m, d)
				}
			}
			if _, err := NewDate(int64(year), int64(month), int64(last.Day()+1)); err == nil {
				t.Fatalf("a day follows %v in its month", last)
			}
		}
	}
}
