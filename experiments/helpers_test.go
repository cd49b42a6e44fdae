package experiments

import (
	"errors"
	"strings"
	"testing"
)

// small is a valid study. Tests refer to its line numbers.
const small = `[plant]
price = 100
initial_stock = 30
[costs]
holding = 5
[horizon]
periods = 3
[demand]
model = "normal"
mean = 10
sd = 3
[lead_time]
model = "fixed"
periods = 2
[[policy]]
type = "osao"
[[policy]]
type = "ss"
`

func edit(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(small) }

// mustParse also checks that the study survives being written out and read back.
func mustParse(t testing.TB, text string, set ...string) *Study {
	t.Helper()
	study, err := Parse("s.toml", []byte(text), set...)
	if err != nil {
		t.Fatal(err)
	}
	checkRoundTrip(t, study)
	return study
}

func mistakesOf(t *testing.T, text string, set ...string) []string {
	t.Helper()
	_, err := Parse("s.toml", []byte(text), set...)
	if !errors.As(err, new(*InputError)) {
		t.Fatalf("got %v, want an InputError", err)
	}
	return strings.Split(err.Error(), "\n")
}
