// Package viewer shows runs in a browser, from a server on loopback or from a file,
// and writes them as figures and traces.
//
// The page knows no rule of the model. It draws what a [trace.Run] holds, and
// asks a [Menu] for every other run.
package viewer

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"regexp"

	"bhcheck/internal/trace"
)

//go:embed page
var files embed.FS

var layout = template.Must(Templates())

// A page is one HTML document that loads nothing.
type page struct {
	Replay *replay
	Live   bool // it can ask for other runs, and does not only replay

	Policy string
	Style  template.CSS
	Script template.JS
}

func renderPage(run *trace.Run, live bool) ([]byte, error) {
	entry, connect := "replay.js", "'none'"
	if live {
		entry, connect = "live.js", "'self'"
	}
	script, err := link(entry, make(map[string]bool))
	if err != nil {
		return nil, err
	}
	style, err := files.ReadFile("page/style.css")
	if err != nil {
		return nil, err
	}
	policy := fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; img-src data:; connect-src %s; base-uri 'none'; form-action 'none'",
		digest(script), digest(style), connect)
	var html bytes.Buffer
	err = layout.ExecuteTemplate(&html, "index.html", &page{newReplay(run), live, policy, template.CSS(style), template.JS(script)})
	return html.Bytes(), err
}

// Templates returns those of the page, for another page to include. It must bring its own
// scripts and style, made from those in the folder page. Their data has the field Live.
func Templates() (*template.Template, error) { return template.ParseFS(files, "page/*.html") }

var importLine = regexp.MustCompile(`(?m)^import \{.*\} from "\./(.+)";\r?\n`)

// link joins a module and those that it imports into one, because a page that is
// opened from a file may not import. So no two modules may declare the same name.
func link(module string, linked map[string]bool) ([]byte, error) {
	if linked[module] {
		return nil, nil
	}
	linked[module] = true
	source, err := files.ReadFile("page/" + module)
	if err != nil {
		return nil, err
	}
	var script []byte
	for _, match := range importLine.FindAllSubmatch(source, -1) {
		imported, err := link(string(match[1]), linked)
		if err != nil {
			return nil, err
		}
		script = append(script, imported...)
	}
	return append(script, importLine.ReplaceAll(source, nil)...), nil
}

// digest names inline text in a content security policy. A browser hashes it with
// plain line ends, whatever those of the checkout were.
func digest(text []byte) string {
	sum := sha256.Sum256(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
