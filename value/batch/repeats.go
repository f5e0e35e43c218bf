package batch

import "github.com/uniq-db/uniq/value/batch/wide"

// Shares reports whether two elements of a List or Boxed vector are one value in memory. Rows that carry a
// collected list mostly are, and then what is done with it need be done only once.
func (v *Vector) Shares(i, j int) bool {
	if v.Kind == List {
		return v.Ints[i] == v.Ints[j] && v.IsNull(i) == v.IsNull(j)
	}
	return v.Kind == Boxed && isSameBox(v.Vals[i], v.Vals[j])
}

// MarkChanges sets changes[i] wherever element i may not be the same as the one before, as far as changes
// goes. It reports false if v has nulls, or is of a kind that it cannot compare. room is as long as changes.
func (v *Vector) MarkChanges(changes, room []bool) bool {
	switch differs := room[1:]; {
	case v.Const:
		return true
	case len(v.Nulls) != 0:
		return false
	case v.Kind.IsOrdinal() || v.Kind == Node || v.Kind == List:
		wide.CompareInts(wide.NotEqual, differs, v.Ints[1:], v.Ints)
	case v.Kind == String:
		wide.Compare(wide.NotEqual, differs, v.Strs[1:], v.Strs)
	case v.Kind == Dict:
		wide.Compare(wide.NotEqual, differs, v.Codes[1:], v.Codes)
	case v.Kind == Boxed:
		for i := range differs {
			differs[i] = !v.Shares(i, i+1)
		}
	default:
		return false
	}
	wide.Or(changes, room)
	return true
}
