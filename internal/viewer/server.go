//go:build !js

package viewer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"time"

	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"

	"golang.org/x/sync/semaphore"
)

// The bounds on requests. Runs and searches bound their own memory.
const (
	maxRequestBytes = 8 << 20
	maxRequestTime  = 30 * time.Second
	maxAtOnce       = 2
)

// A Server shows a run and plays its variations. It writes no file, and reads only the
// script that it was given, whose edits it follows.
type Server struct {
	listener net.Listener
	handler  http.Handler
}

// Listen opens a port on loopback; 0 picks a free one.
func Listen(algorithm *catalog.Algorithm, run *trace.Run, port int) (*Server, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return nil, fmt.Errorf("cannot listen on port %d: %w", port, failure.Err)
	}
	return &Server{listener, newHandler(algorithm, run)}, err
}

// URL returns the address of the page.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() + "/" }

// Serve answers requests until ctx ends.
func (s *Server) Serve(ctx context.Context) error {
	server := &http.Server{Handler: s.handler, ReadTimeout: maxRequestTime, WriteTimeout: 2 * maxRequestTime, MaxHeaderBytes: 64 << 10}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// A site is what a server has to offer.
type site struct {
	slots *semaphore.Weighted

	mu        sync.Mutex
	algorithm *catalog.Algorithm // the latest that compiled
	run       *trace.Run         // the first, as last played
}

func newHandler(algorithm *catalog.Algorithm, run *trace.Run) http.Handler {
	s := &site{slots: semaphore.NewWeighted(maxAtOnce), algorithm: algorithm, run: run}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.servePage)
	mux.HandleFunc("GET /script", s.serveScript)
	for route := range routes {
		mux.HandleFunc("POST /"+route, func(w http.ResponseWriter, r *http.Request) { s.serveAnswer(w, r, route) })
	}
	return ownPageOnly(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeoutCause(r.Context(), maxRequestTime, errTooSlow)
		defer cancel()
		mux.ServeHTTP(w, r.WithContext(ctx))
	}))
}

// menu has the script as its file is now.
func (s *site) menu(ctx context.Context) (*Menu, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	algorithm, err := s.algorithm.Reopen(ctx)
	if err != nil {
		return nil, err
	}
	s.algorithm = algorithm
	return &Menu{Given: algorithm, BuiltIn: true}, nil
}

// firstRun returns the run that the server began with, on the latest text that can play it.
// If that is not the present text, the page finds out by asking for the script.
func (s *site) firstRun(ctx context.Context) *trace.Run {
	menu, err := s.menu(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil || menu.Given.Digest == s.run.Scenario.Digest {
		return s.run
	}
	scenario := *s.run.Scenario
	if subject, err := menu.subject(ctx, &scenario); err == nil {
		if run, err := Play(ctx, subject, &scenario, nil, nil); err == nil {
			s.run = run
		}
	}
	return s.run
}

func (s *site) servePage(w http.ResponseWriter, r *http.Request) {
	html, err := renderPage(s.firstRun(r.Context()), true)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = w.Write(html) // only a client that has left fails this
}

// serveScript tells a page whether the script has changed, or is broken.
func (s *site) serveScript(w http.ResponseWriter, r *http.Request) {
	var script struct {
		Digest  string `json:"digest,omitempty"`
		Problem string `json:"problem,omitempty"`
	}
	if menu, err := s.menu(r.Context()); err != nil {
		script.Problem = err.Error()
	} else {
		script.Digest = menu.Given.Digest
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(script) // only a client that has left fails this
}

// ownPageOnly keeps out other sites that the browser has open, also those whose name
// has been made to resolve to loopback. Any port passes, for the sake of ssh -L.
func ownPageOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		switch origin := r.Header.Get("Origin"); {
		case !slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, (&url.URL{Host: r.Host}).Hostname()):
			http.Error(w, "the viewer answers only as 127.0.0.1 or localhost", http.StatusForbidden)
		case origin != "" && origin != "http://"+r.Host:
			http.Error(w, "the viewer answers only its own page", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

var errTooSlow = fmt.Errorf("the viewer gives up after %v", maxRequestTime)

// serveAnswer answers a request within the bounds. An error is plain text.
func (s *site) serveAnswer(w http.ResponseWriter, r *http.Request, route string) {
	if s.slots.Acquire(r.Context(), 1) != nil {
		http.Error(w, "the viewer is busy", http.StatusServiceUnavailable)
		return
	}
	defer s.slots.Release(1)

	var response []byte
	menu, err := s.menu(r.Context())
	if err == nil {
		response, err = menu.Answer(r.Context(), route, http.MaxBytesReader(w, r.Body, maxRequestBytes))
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		http.Error(w, fmt.Sprintf("the scenario is larger than the viewer's limit of %d MiB", maxRequestBytes>>20), http.StatusRequestEntityTooLarge)
	} else if err != nil {
		http.Error(w, InFormWords(err.Error()), http.StatusBadRequest)
	} else {
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(response) // only a client that has left fails this
	}
}
