package function

import (
	"time"

	"github.com/uniq-db/uniq/value"
)

func temporalFunctions() []*definition {
	between := func(name, doc string, measure value.Measure) *definition {
		return define("duration."+name, doc, value.TypeDuration, func(_ *Env, args []value.Value) (value.Value, error) {
			return boxed(value.Between(args[0], args[1], measure))
		}, param("from", instantT), param("to", instantT))
	}
	all := []*definition{
		define("timestamp", "The milliseconds from 1970 to the start of the statement.", intT, timestamp),
		define("datetime.fromepoch", "The instant that many seconds and nanoseconds after 1970 began.", value.TypeDateTime, fromEpoch,
			param("seconds", intT), param("nanoseconds", intT)),
		define("datetime.fromepochmillis", "The instant that many milliseconds after 1970 began.", value.TypeDateTime, fromEpochMillis,
			param("milliseconds", intT)),
		define("duration", "A duration from ISO 8601 text or a map of units.", value.TypeDuration, duration,
			param("input", stringT|mapT|value.TypeDuration)),
		between("between", "The months, days and time from one instant to another.", value.InAllUnits),
		between("inMonths", "The whole months from one instant to another.", value.InMonths),
		between("inDays", "The whole days from one instant to another.", value.InDays),
		between("inSeconds", "The time from one instant to another.", value.InSeconds),
	}
	for _, i := range []instant{
		{"date", value.KindDate}, {"localtime", value.KindLocalTime}, {"time", value.KindTime},
		{"localdatetime", value.KindLocalDateTime}, {"datetime", value.KindDateTime},
	} {
		all = append(all, i.functions()...)
	}
	return all
}

// instant is one of the five kinds of date and time, with the name that its functions start with.
type instant struct {
	name string
	kind value.Kind
}

func (i instant) functions() []*definition {
	result, noun := value.Type(1)<<i.kind, i.kind.String()
	clock := func(name, when string, read func(*Env) time.Time) *definition {
		return define(i.name+"."+name, "The "+noun+" "+when+".", result, func(env *Env, args []value.Value) (value.Value, error) {
			return i.at(read(env), args)
		}, param("timezone", stringT|mapT)).optional(1)
	}
	return []*definition{
		define(i.name, "A "+noun+" from ISO 8601 text, a map of components or another instant; the current one without an argument.",
			result, i.make, param("input", stringT|mapT|instantT)).optional(1),
		define(i.name+".truncate", "The "+noun+" at the start of a unit, with the given components set.", result, i.truncate,
			param("unit", stringT), param("input", instantT), param("components", mapT)).optional(2),
		clock("statement", "at the start of the statement", func(env *Env) time.Time { return env.Now }),
		clock("transaction", "at the start of the transaction", transactionStart),
		clock("realtime", "of this call", func(*Env) time.Time { return time.Now() }).volatile(),
	}
}

func transactionStart(env *Env) time.Time {
	if env.TransactionStart.IsZero() {
		return env.Now
	}
	return env.TransactionStart
}

// inUTC is t in the default zone, which never depends on the machine.
func inUTC(t time.Time) value.DateTime {
	return value.DateTime{Seconds: t.Unix(), Nanos: int32(t.Nanosecond())}
}

// at reads t in the zone that args may name.
func (i instant) at(t time.Time, args []value.Value) (value.Value, error) {
	if len(args) == 0 {
		return inUTC(t).As(i.kind)
	}
	zone := args[0]
	if m, ok := zone.(value.Map); ok && len(m) == 1 {
		zone = m["timezone"]
	}
	return value.NewInstant(i.kind, value.Map{"timezone": zone}, inUTC(t))
}

func (i instant) make(env *Env, args []value.Value) (value.Value, error) {
	if len(args) == 0 {
		return i.at(env.Now, nil)
	}
	return value.NewInstant(i.kind, args[0], inUTC(env.Now))
}

func (i instant) truncate(env *Env, args []value.Value) (value.Value, error) {
	var input value.Value = inUTC(env.Now)
	var set value.Map
	if len(args) > 1 {
		input = args[1]
	}
	if len(args) > 2 {
		set = args[2].(value.Map)
	}
	return value.Truncate(i.kind, text(args[0]), input, set, inUTC(env.Now))
}

func timestamp(env *Env, _ []value.Value) (value.Value, error) {
	return value.Int(env.Now.UnixMilli()), nil
}

func fromEpoch(_ *Env, args []value.Value) (value.Value, error) {
	return boxed(value.FromEpoch(integer(args[0]), integer(args[1])))
}

func fromEpochMillis(_ *Env, args []value.Value) (value.Value, error) {
	millis := integer(args[0])
	return boxed(value.FromEpoch(millis/1000, millis%1000*1_000_000))
}

func duration(_ *Env, args []value.Value) (value.Value, error) {
	switch input := args[0].(type) {
	case value.String:
		return boxed(value.ParseDuration(string(input)))
	case value.Map:
		return boxed(value.DurationFromMap(input))
	}
	return args[0], nil
}
