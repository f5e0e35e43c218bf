package conform

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// rule is one validation rule. It binds values of its kinds and lets others pass.
type rule struct {
	name, setting string
	kinds         value.Type
	// check returns what completes "the value …", or "" if the value passes.
	check func(value.Value) string
}

func rulesOf(r *schema.Rules) []rule {
	return slices.DeleteFunc([]rule{
		countRule("minLength", r.MinLength, value.TypeString, -1, "characters", characters),
		countRule("maxLength", r.MaxLength, value.TypeString, 1, "characters", characters),
		patternRule(r.Pattern),
		limitRule("min", r.Min, value.Comparison.GreaterOrEqual),
		limitRule("max", r.Max, value.Comparison.LessOrEqual),
		countRule("precision", r.Precision, value.TypeNumber, 1, "decimal places", decimals),
		countRule("minItems", r.MinItems, value.TypeList, -1, "items", items),
		countRule("maxItems", r.MaxItems, value.TypeList, 1, "items", items),
		requiredKeysRule(r.RequiredKeys),
		allowedKeysRule(r.AllowedKeys),
	}, func(r rule) bool { return r.check == nil })
}

// countRule refuses a count that lies beyond the limit in the direction of sign.
func countRule(name string, limit *int, kinds value.Type, sign int, unit string, count func(value.Value) int) rule {
	if limit == nil {
		return rule{}
	}
	return rule{name, strconv.Itoa(*limit), kinds, func(v value.Value) string {
		if n := count(v); (n-*limit)*sign > 0 {
			return fmt.Sprintf("has %d %s", n, unit)
		}
		return ""
	}}
}

func characters(v value.Value) int { return utf8.RuneCountInString(string(v.(value.String))) }

func items(v value.Value) int {
	n, _ := value.Len(v)
	return n
}

// decimals counts the digits after the point in the shortest text that reads back as the number.
func decimals(v value.Value) int {
	f, _ := v.(value.Float)
	_, fraction, _ := strings.Cut(strconv.FormatFloat(float64(f), 'f', -1, 64), ".")
	return len(fraction)
}

func patternRule(pattern string) rule {
	if pattern == "" {
		return rule{}
	}
	compile := sync.OnceValues(func() (*regexp.Regexp, error) { return regexp.Compile(pattern) })
	return rule{"pattern", value.Format(value.String(pattern)), value.TypeString, func(v value.Value) string {
		if re, err := compile(); err != nil || !re.MatchString(string(v.(value.String))) {
			return "does not match"
		}
		return ""
	}}
}

func limitRule(name string, text json.Number, within func(value.Comparison) value.Ternary) rule {
	if text == "" {
		return rule{}
	}
	limit := number(text)
	return rule{name, string(text), value.TypeNumber, func(v value.Value) string {
		if within(value.Compare(v, limit)) != value.True {
			return "is out of range"
		}
		return ""
	}}
}

func number(text json.Number) value.Value {
	if i, err := text.Int64(); err == nil {
		return value.Int(i)
	}
	f, _ := text.Float64()
	return value.Float(f)
}

func requiredKeysRule(keys []string) rule {
	if len(keys) == 0 {
		return rule{}
	}
	return rule{"requiredKeys", fmt.Sprintf("%q", keys), value.TypeMap, func(v value.Value) string {
		for _, key := range keys {
			if _, ok := v.(value.Map)[key]; !ok {
				return fmt.Sprintf("lacks the key %q", key)
			}
		}
		return ""
	}}
}

func allowedKeysRule(keys []string) rule {
	if keys == nil {
		return rule{}
	}
	return rule{"allowedKeys", fmt.Sprintf("%q", keys), value.TypeMap, func(v value.Value) string {
		for _, key := range v.(value.Map).Keys() {
			if !slices.Contains(keys, key) {
				return fmt.Sprintf("has the key %.60q", key)
			}
		}
		return ""
	}}
}

// Validate says what is wrong with the declaration of a property: a rule that its type can never
// meet or never break, or one that is malformed.
func Validate(owner schema.Owner, p *schema.Property) error {
	wrong := func(format string, args ...any) error {
		return schema.Errorf("the property %s of %s %s", value.FormatName(p.Name), owner, fmt.Sprintf(format, args...))
	}
	r := &p.Rules
	for _, rule := range rulesOf(r) {
		if kind, typed := kinds[p.Type.Base]; typed && rule.kinds&(1<<kind) == 0 {
			return wrong("is declared %s, to which the rule %s does not apply", p.Type, rule.name)
		}
	}
	if _, err := regexp.Compile(r.Pattern); err != nil {
		return wrong("has a pattern that is not a valid regular expression (RE2): %v", err)
	}
	for _, count := range []*int{r.MinLength, r.MaxLength, r.Precision, r.MinItems, r.MaxItems} {
		if count != nil && *count < 0 {
			return wrong("has a rule with the negative count %d", *count)
		}
	}
	crossed := func(low, high *int) bool { return low != nil && high != nil && *low > *high }
	if crossed(r.MinLength, r.MaxLength) || crossed(r.MinItems, r.MaxItems) ||
		r.Min != "" && r.Max != "" && value.Compare(number(r.Min), number(r.Max)) == value.Greater {
		return wrong("has a minimum above its maximum")
	}
	for _, key := range r.RequiredKeys {
		if r.AllowedKeys != nil && !slices.Contains(r.AllowedKeys, key) {
			return wrong("requires the key %q but does not allow it", key)
		}
	}
	return nil
}
