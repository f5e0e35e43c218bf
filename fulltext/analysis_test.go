package fulltext

import (
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/value"
)

func TestTokenize(t *testing.T) {
	for text, want := range map[string]string{
		"Hello, World! It’s 3.14 state-of-the-art": "hello world it's 3.14 state of the art",
		"Crème BRÛLÉE Straße ŁÓDŹ İstanbul ＡＢＣ ﬁn": "creme brulee strasse lodz istanbul abc fin",
		"ΟΔΌΣ οδός Ёлка":                           "οδοσ οδοσ елка",
		"東京都、GPUで":                                 "東 京 東京 都 京都 gpu で",
		"ｶﾞｽ 서울에":                                  "ガ ス ガス 서 울 서울 에 울에",
		"हिन्दी 🙂 \xff …":                          "हिन्दी",
	} {
		var got []string
		for _, token := range tokenize(nil, text) {
			got = append(got, token.text)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func TestWhatAQueryMatches(t *testing.T) {
	docs := []string{"Running dogs", "the dog runs fast", "東京都に住む", "京都の東", "covid-19 cases", "19 covid", "red" + Break + "fox", "red fox"}
	for _, c := range []struct {
		query  string
		stem   bool
		syntax Syntax
		want   string
	}{
		{query: "DOG", want: "1"},
		{query: "dog", stem: true, want: "01"},
		{query: "running*", stem: true, want: "01"},
		{query: `"dogs running"`, stem: true, want: "1"},
		{query: "dog* -fast", want: "0"},
		{query: "東京", want: "2"},
		{query: "東", want: "23"},
		{query: `"東京都"`, want: "2"},
		{query: "covid-19", want: "45"},
		{query: "+covid-19", want: "4"},
		{query: `"red fox"`, want: "7"},
		{query: `fox" (what?) - * ""`, want: "67"},
		{query: `-fox`, want: ""},
		{query: `dog* AND fast`, syntax: Lucene, want: "1"},
		{query: `covid OR fox NOT cases`, syntax: Lucene, want: "567"},
		{query: `fox\?`, syntax: Lucene, want: "67"},
		{query: `fox~`, syntax: Lucene, want: "(fuzzy"},
		{query: strings.Repeat("fox ", 5000), want: "limit of 4096 words"},
		{query: strings.Repeat("x", 300_000), want: "bytes"},
	} {
		x := New(Config{Stem: c.stem}, 1)
		for id, text := range docs {
			x.Put(Document{int64(id), []string{text}})
		}
		hits, err := x.Search(fanout.On(t.Context()), &Query{Text: c.query, Syntax: c.syntax, K: 10, Fields: 1})
		found := make([]byte, len(docs))
		for _, hit := range hits {
			found[hit.ID] = '0' + byte(hit.ID)
		}
		got := strings.ReplaceAll(string(found), "\x00", "")
		if err == nil && got != c.want || err != nil && (len(c.want) < 5 || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%.50s matched %q, %v; want %q", c.query, got, err, c.want)
		}
	}
}

func TestParseConfig(t *testing.T) {
	c, err := ParseConfig(value.Map{"indexConfig": value.Map{"fulltext.analyzer": value.String("english")}})
	if again, _ := ParseConfig(c.Options()); err != nil || !c.Stem || again != c {
		t.Errorf("got %+v, %v and then %+v", c, err, again)
	}
	for want, options := range map[string]value.Map{"klingon": {"analyzer": value.String("klingon")}, "`stem`": {"stem": value.Bool(true)}} {
		if _, err := ParseConfig(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that names %s", err, want)
		}
	}
}
