// Package browser drives a headless Chromium, for the tests of the page.
package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// patience is the time for one action. It is long, since the machine may be busy.
const patience = 90 * time.Second

// Browser is a running Chromium.
type Browser struct{ ctx context.Context }

// Start starts a browser that ends with the test. Without one on the path the test is skipped,
// or fails if NRCPROVE_REQUIRE_BROWSER is set.
func Start(t testing.TB) Browser {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("NRCPROVE_REQUIRE_BROWSER") == "" {
		t.Skip("chromium is not installed")
	}
	if err != nil {
		t.Fatal(err)
	}
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.StartTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root without it
	}
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	ctx, end := chromedp.NewContext(allocator)
	t.Cleanup(end)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return Browser{ctx}
}

// Tab is a page. Its methods end the test if they fail.
type Tab struct {
	t   testing.TB
	ctx context.Context
}

// Open opens a URL in a new tab. An exception in it, or an error on its console, fails the test.
func (b Browser) Open(t testing.TB, url string) Tab {
	t.Helper()
	ctx, end := chromedp.NewContext(b.ctx)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	messages, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for message, err := range messages {
			if err == nil && (message.Type == chromedp.ConsoleException || message.Type == "error") {
				t.Errorf("the console has: %s", message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		end()
		<-heard
	})
	tab := Tab{t, ctx}
	tab.Resize(1280, 800)
	run(tab, "open "+url, chromedp.Navigate(url))
	return tab
}

func run[T any](tab Tab, what string, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatalf("cannot %s: %v", what, err)
	}
	return result
}

// Evaluate returns the value of a JavaScript expression, or of the promise that it gives.
func Evaluate[T any](tab Tab, expression string) T {
	tab.t.Helper()
	return run(tab, "evaluate "+expression, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Wait returns once an element matches a CSS selector.
func (tab Tab) Wait(selector string) {
	tab.t.Helper()
	run(tab, "find "+selector, chromedp.WaitReady(chromedp.CSS(selector)))
}

// Texts returns the text of each element that matches now.
func (tab Tab) Texts(selector string) []string {
	tab.t.Helper()
	quoted, _ := json.Marshal(selector)
	return Evaluate[[]string](tab, fmt.Sprintf("[...document.querySelectorAll(%s)].map(e => e.textContent)", quoted))
}

// Text waits for an element, and returns the text of the first.
func (tab Tab) Text(selector string) string {
	tab.t.Helper()
	tab.Wait(selector)
	return tab.Texts(selector)[0]
}

// Click waits for an element, and clicks the first with the mouse.
func (tab Tab) Click(selector string) {
	tab.t.Helper()
	run(tab, "click "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Focus gives an element the keyboard.
func (tab Tab) Focus(selector string) {
	tab.t.Helper()
	run(tab, "focus "+selector, chromedp.Focus(chromedp.CSS(selector)))
}

// Press types keys, which are characters or those of chromedp's package kb.
func (tab Tab) Press(keys string) {
	tab.t.Helper()
	run(tab, "press "+keys, chromedp.KeyEvent(keys))
}

// Resize sets the size of the window, in CSS pixels.
func (tab Tab) Resize(width, height int64) {
	tab.t.Helper()
	run(tab, "resize", chromedp.EmulateViewport(width, height))
}

// Prefer sets the colour scheme, "light" or "dark".
func (tab Tab) Prefer(scheme string) {
	tab.t.Helper()
	run(tab, "prefer "+scheme, chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
		return err
	}))
}

// Screenshot saves the whole page as a PNG.
func (tab Tab) Screenshot(path string) {
	tab.t.Helper()
	err := os.WriteFile(path, run(tab, "take a screenshot", chromedp.FullScreenshot(100)), 0o644)
	if err != nil {
		tab.t.Fatal(err)
	}
}
