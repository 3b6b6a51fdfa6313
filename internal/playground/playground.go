// Package playground answers the page on which a script is written, checked and proved.
// It runs as WebAssembly in a worker of that page; the folder page has the rest.
package playground

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"

	"bhcheck/internal/catalog"
	"bhcheck/internal/input"
	"bhcheck/internal/viewer"
)

// A request is what the page has in its editor and its form.
type request struct {
	Name     string   `json:"name"` // of a script's file, or of a built-in
	Text     string   `json:"text"`
	Settings settings `json:"settings"`

	DeviceGiB float64         `json:"deviceMemory"` // for check and prove; 0 if the browser does not tell
	Certify   bool            `json:"certify"`      // for prove
	File      []byte          `json:"file"`         // for decode
	Question  json.RawMessage `json:"question"`     // for a route of the viewer
}

// Answer returns the response to a request, both in JSON. Long work first calls notify with
// each [news], also in JSON. A route that the playground does not have is the viewer's.
func Answer(ctx context.Context, route string, body []byte, notify func([]byte)) ([]byte, error) {
	response, err := answer(ctx, route, body, func(n *news) {
		data, _ := json.Marshal(n) // nothing in it can fail to encode
		notify(data)
	})
	if err != nil {
		return nil, errors.New(viewer.InFormWords(err.Error()))
	}
	return response, nil
}

func answer(ctx context.Context, route string, body []byte, notify func(*news)) ([]byte, error) {
	var r request
	if err := json.Unmarshal(body, &r); err != nil {
		return nil, err
	}
	switch route {
	case "decode":
		text, err := input.Decode(r.File)
		if err != nil {
			return nil, err
		}
		return json.Marshal(text)
	case "describe":
		return json.Marshal(r.describe(ctx))
	case "check":
		return json.Marshal(r.work(ctx, route, (*job).check, notify))
	case "prove":
		return json.Marshal(r.work(ctx, route, (*job).prove, notify))
	}
	algorithm, err := r.open(ctx, 0)
	if err != nil {
		return nil, err
	}
	return (&viewer.Menu{Given: algorithm}).Answer(ctx, route, bytes.NewReader(r.Question))
}

// open is [catalog.OpenContext], with the editor in place of a file.
func (r *request) open(ctx context.Context, n int) (*catalog.Algorithm, error) {
	if catalog.IsScript(r.Name) {
		return catalog.Compile(ctx, r.Name, []byte(r.Text), n)
	}
	return catalog.Open(r.Name)
}
