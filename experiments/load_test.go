package experiments

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestBuiltinStudiesLoadAndRoundTrip(t *testing.T) {
	for _, listing := range Builtin() {
		studies, err := Load(listing.Name)
		if err != nil {
			t.Fatal(err)
		}
		equal(t, "name", studies[0].Name(), listing.Name)
		if listing.Description == "" || listing.Description != studies[0].Description() {
			t.Errorf("%s is listed as %q", listing.Name, listing.Description)
		}
		checkRoundTrip(t, studies[0])
		text, err := Template(listing.Name)
		if err != nil {
			t.Fatal(err)
		}
		copied := mustParse(t, string(text))
		equal(t, "a copy's name", copied.Name(), "s")
		equal(t, "a copy's settings", copied.Settings(), studies[0].Settings())
	}
}

func TestStarterIsValidWithItsCommentedKeysToo(t *testing.T) {
	text, _ := Template("")
	equal(t, "cells", mustParse(t, string(text)).CellCount(), 2)
	all := strings.NewReplacer("# shipping_", "shipping_", "# discount", "discount", `# "demand`, `"demand`, "# at =", "at =").Replace(string(text))
	equal(t, "cells", mustParse(t, all).CellCount(), 6)
}

func TestReferenceCasesLoad(t *testing.T) {
	files, _ := filepath.Glob("../testdata/cases/core/*.toml")
	if len(files) == 0 {
		t.Fatal("no cases")
	}
	for _, file := range files {
		studies, err := Load(file)
		if err != nil {
			t.Fatal(err)
		}
		checkRoundTrip(t, studies[0])
	}
}

func TestSources(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir("paper", 0o755), os.Mkdir("folder", 0o755), os.WriteFile("mine.toml", []byte(small), 0o644)); err != nil {
		t.Fatal(err)
	}
	for source, want := range map[string]int{"paper": 6, "paper/": 6, "paper/figure-17": 1, "mine.toml": 1} {
		if studies, err := Load(source); err != nil || len(studies) != want {
			t.Errorf("%s: %d studies, %v", source, len(studies), err)
		}
	}
	for source, want := range map[string]string{
		"papr": `"paper"`, "paper/table6": `"paper/table-6"`, "table-7": `"paper/table-7"`, "mine": `"mine.toml"`,
		"folder": "is a folder", "other.toml": "no such file", "": "no such file",
	} {
		if _, err := Load(source); !errors.As(err, new(*InputError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
	if _, err := Load("paper", "plant.price=-1"); err == nil || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v, want one line for all the studies", err)
	}
}

func TestWindowsFilesReadTheSame(t *testing.T) {
	text := "description = '''μ\nσ'''\n" + small
	want := string(mustParse(t, text).TOML())
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	saved := []string{crlf, "\ufeff" + crlf}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			wide, _ := unicode.UTF16(order, mark).NewEncoder().String(crlf)
			saved = append(saved, wide)
		}
	}
	for _, text := range saved {
		equal(t, "study", string(mustParse(t, text).TOML()), want)
	}
}
