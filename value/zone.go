package value

import (
	_ "embed" // for zone_links.txt
	"slices"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // so that zones work on a machine without a zone database
)

//go:embed zone_links.txt
var zoneLinks string

// Zone is a time zone: a fixed offset, or a named zone with rules. The zero Zone is UTC.
type Zone struct {
	offset int32
	rules  *zoneRules
}

type zoneRules struct {
	name string
	// early applies before 1970, where openCypher expects IANA's standard history.
	early, current *time.Location
}

var namedZones sync.Map // name to *zoneRules; only real zones enter, so it stays small

// ParseZone reads an offset such as "+01:00" or "Z", or an IANA name such as "Europe/Paris".
func ParseZone(text string) (Zone, error) {
	s := scanner{text}
	if offset, ok := s.offset(); ok && s.done() {
		return Zone{offset: offset}, nil
	}
	if rules, ok := namedZones.Load(text); ok {
		return Zone{rules: rules.(*zoneRules)}, nil
	}
	name := strings.Clone(strings.ReplaceAll(text, " ", "_"))
	location, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" || strings.Contains(name, ".") || strings.Contains(name, "//") {
		return Zone{}, invalid("unknown time zone %s", Brief(String(text))).
			WithHint("use a name such as 'Europe/Paris' or an offset such as '+01:00'")
	}
	rules := &zoneRules{name: name, early: location, current: location}
	for line := range strings.Lines(zoneLinks) {
		if names := strings.Fields(line); names[0] != "#" && slices.Contains(names[1:], name) {
			if early, err := time.LoadLocation(names[0]); err == nil {
				rules.early = early
			}
		}
	}
	namedZones.Store(name, rules)
	return Zone{rules: rules}, nil
}

func (z Zone) offsetAt(unix int64) int32 {
	if z.rules == nil {
		return z.offset
	}
	_, offset := time.Unix(unix, 0).In(z.rules.location(unix)).Zone()
	return int32(offset)
}

func (r *zoneRules) location(unix int64) *time.Location {
	if unix < 0 {
		return r.early
	}
	return r.current
}

// At returns an instant, given from 1970-01-01T00:00Z, as it reads in the zone.
func (z Zone) At(seconds int64, nanos int32) DateTime {
	t := DateTime{Seconds: seconds, Nanos: nanos, Offset: z.offsetAt(seconds)}
	if z.rules != nil {
		t.Zone = z.rules.name
	}
	return t
}

// Resolve returns the instant at which the zone's clock shows local. A reading that occurs twice
// gives the earlier instant; one that the clock skips moves later by the length of the gap.
func (z Zone) Resolve(local LocalDateTime) DateTime {
	return z.resolve(local, z.offsetAt(local.Seconds-secondsPerDay))
}

// resolve is Resolve, but keeps the preferred offset if the zone allows it then.
func (z Zone) resolve(local LocalDateTime, preferred int32) DateTime {
	before := z.offsetAt(local.Seconds - secondsPerDay)
	for _, offset := range []int32{preferred, before, z.offsetAt(local.Seconds + secondsPerDay)} {
		if t := z.At(local.Seconds-int64(offset), local.Nanos); t.Offset == offset {
			return t
		}
	}
	return z.At(local.Seconds-int64(before), local.Nanos)
}

// zone returns t's zone, or its plain offset if the name is no longer known.
func (t DateTime) zone() Zone {
	if t.Zone != "" {
		if z, err := ParseZone(t.Zone); err == nil {
			return z
		}
	}
	return Zone{offset: t.Offset}
}

// DateTimeOf returns t with its offset, and with its zone's name if that is an IANA region.
func DateTimeOf(t time.Time) DateTime {
	_, offset := t.Zone()
	if name := t.Location().String(); strings.Contains(name, "/") {
		if z, err := ParseZone(name); err == nil && int(z.offsetAt(t.Unix())) == offset {
			return z.At(t.Unix(), int32(t.Nanosecond()))
		}
	}
	if offset < -maxOffset || offset > maxOffset {
		offset = 0
	}
	return DateTime{Seconds: t.Unix(), Nanos: int32(t.Nanosecond()), Offset: int32(offset)}
}

// GoTime returns the same instant, at the same offset.
func (t DateTime) GoTime() time.Time {
	instant := time.Unix(t.Seconds, int64(t.Nanos))
	switch z := t.zone(); {
	case z.rules != nil && z.offsetAt(t.Seconds) == t.Offset:
		return instant.In(z.rules.location(t.Seconds))
	case t.Offset == 0:
		return instant.UTC()
	}
	return instant.In(time.FixedZone("", int(t.Offset)))
}
