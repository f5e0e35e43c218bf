package spelling

import "testing"

func TestClosest(t *testing.T) {
	names := []string{"RETURN", "toLower", "toUpper", "n", "person", "größe"}
	for word, want := range map[string]string{
		"retrun": "RETURN", "tolowr": "toLower", "Person": "person", "persons": "person", "N": "n",
		"grösse": "größe", "m": "", "banana": "", "": "",
	} {
		if got, ok := Closest(word, names); got != want || ok != (want != "") {
			t.Errorf("Closest(%q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}
