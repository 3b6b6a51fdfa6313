//go:build !js

package figure_test

import (
	"bytes"
	"encoding/xml"
	"slices"
	"testing"

	"bhcheck/internal/figure"
	"bhcheck/internal/formula"
)

func render(t *testing.T, title, path string) []byte {
	t.Helper()
	format, err := figure.ChartFormat(path)
	if err != nil {
		t.Fatal(err)
	}
	c := &figure.Chart{Title: title, Unit: "moves", Cost: figure.Series{Name: "n²", Points: []formula.Point{{N: 4, Value: 0}}}}
	image, err := c.Render(format)
	if err != nil {
		t.Fatal(err)
	}
	return image
}

func TestFormats(t *testing.T) {
	for path, magic := range map[string]string{"a.svg": "<?xml", "a.PNG": "\x89PNG", "a.b.pdf": "%PDF"} {
		if image := render(t, "кольцо 环 $x_", path); !bytes.HasPrefix(image, []byte(magic)) {
			t.Errorf("%s begins with %.8q, want %q", path, image, magic)
		}
	}
}

func TestTitleStaysText(t *testing.T) {
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(render(t, "</text><b>&\x01.star", "a.svg"), &svg); err != nil {
		t.Fatal(err)
	}
	if want := "</text><b>& .star"; !slices.Contains(svg.Texts, want) {
		t.Errorf("the texts are %q, want %q among them", svg.Texts, want)
	}
}
