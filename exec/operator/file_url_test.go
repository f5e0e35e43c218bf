package operator

import (
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"
)

func TestFileURLsAreReadAsNetURLReadsThem(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	pieces := []string{"/", "/", "//", "a", "é b", "localhost", "C:", "%20", "%2f", "%2", "%", "%zz", "?", "#", "@", "..", "+", `\`}
	for range 50_000 {
		var rest string
		for range r.IntN(7) {
			rest += pieces[r.IntN(len(pieces))]
		}
		path, local := pathOfFileURL(rest)
		switch want, err := url.Parse("file:" + rest); {
		case err == nil && (want.Host == "" || want.Host == "localhost"):
			if !local || path != want.Path+want.Opaque {
				t.Fatalf("file:%s is %q, %t; want %q", rest, path, local, want.Path+want.Opaque)
			}
		// A user's name and a fragment are passed over, whatever they hold.
		case local && (err == nil || !strings.ContainsAny(rest, "@#")):
			t.Fatalf("file:%s is %q, and should be refused", rest, path)
		}
	}
}
