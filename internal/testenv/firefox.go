package testenv

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
)

// firefoxPrefs keep it from the network: it has no reason to call home, and resolves no name.
const firefoxPrefs = `
user_pref("marionette.port", 0);
user_pref("app.update.disabledForTesting", true);
user_pref("app.normandy.enabled", false);
user_pref("browser.region.update.enabled", false);
user_pref("browser.region.network.url", "");
user_pref("browser.safebrowsing.malware.enabled", false);
user_pref("browser.safebrowsing.phishing.enabled", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("browser.topsites.contile.enabled", false);
user_pref("datareporting.healthreport.uploadEnabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("datareporting.usage.uploadEnabled", false);
user_pref("dom.push.connection.enabled", false);
user_pref("extensions.update.enabled", false);
user_pref("extensions.systemAddon.update.enabled", false);
user_pref("media.gmp-manager.updateEnabled", false);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("services.settings.server", "data:,#remote-settings-dummy/v1");
user_pref("toolkit.telemetry.enabled", false);
`

// A firefox is driven by Marionette, its own protocol: JSON arrays, each after its length.
type firefox struct {
	conn   net.Conn
	reader *bufio.Reader
}

// NewFirefox starts headless Firefox with a laptop's screen, which ends with the test.
func NewFirefox(tb testing.TB) *Tab {
	tb.Helper()
	program, profile := Program(tb, "firefox-esr", "firefox"), tb.TempDir()
	f := new(firefox)
	t := &Tab{tb, f}
	t.check(os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxPrefs), 0o666))
	cmd := exec.Command(program, "--headless", "--marionette", "--no-remote", "--profile", profile, "--width=1366", "--height=850")
	cmd.Env = append(os.Environ(), "HOME="+profile, "MOZ_REMOTE_SETTINGS_DEVTOOLS=1", "MOZ_CRASHREPORTER_DISABLE=1")
	t.check(cmd.Start())
	tb.Cleanup(func() {
		// Only if it quits by itself are its children gone before the profile is removed.
		if f.conn == nil || f.call("Marionette:Quit", "{}", new(string)) != nil {
			_ = cmd.Process.Kill()
		}
		_ = cmd.Wait()
	})
	t.check(f.connect(profile))
	return t
}

func (f *firefox) connect(profile string) (err error) {
	deadline := time.Now().Add(patience)
	var port []byte
	for ; len(port) == 0 && time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		port, _ = os.ReadFile(filepath.Join(profile, "MarionetteActivePort")) // it is yet to be written
	}
	if f.conn, err = net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port))); err != nil {
		return err
	}
	f.reader = bufio.NewReader(f.conn)
	if err := f.conn.SetDeadline(deadline); err != nil {
		return err
	} else if _, err := f.receive(); err != nil { // a greeting
		return err
	}
	return f.call("WebDriver:NewSession", "{}", new(string))
}

func (f *firefox) receive() ([]byte, error) {
	var length int
	if _, err := fmt.Fscanf(f.reader, "%d:", &length); err != nil {
		return nil, err
	}
	message := make([]byte, length)
	_, err := io.ReadFull(f.reader, message)
	return message, err
}

// call sends a command with its parameters in JSON, and stores the value of the response.
func (f *firefox) call(command, parameters string, value *string) error {
	request := fmt.Sprintf("[0,1,%q,%s]", command, parameters)
	if _, err := fmt.Fprintf(f.conn, "%d:%s", len(request), request); err != nil {
		return err
	}
	message, err := f.receive()
	if err != nil {
		return err
	}
	var response [4]json.RawMessage // its kind, its number, an error and a result
	if err := json.Unmarshal(message, &response); err != nil {
		return err
	} else if failure := string(response[2]); failure != "null" {
		return fmt.Errorf("%s: %s", command, failure)
	}
	return json.Unmarshal(response[3], &struct{ Value *string }{value})
}

// Quote returns a text as a string of JSON, and so of JavaScript.
func Quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}

func (f *firefox) open(url string) error {
	return f.call("WebDriver:Navigate", `{"url":`+Quote(url)+"}", new(string))
}

func (f *firefox) evaluate(promise string) (value string, err error) {
	err = f.call("WebDriver:ExecuteScript", `{"args":[],"script":`+Quote("return "+promise)+"}", &value)
	return value, err
}

var webDriverKeys = strings.NewReplacer(kb.Tab, "\uE004", kb.Enter, "\uE006", kb.Escape, "\uE00C", kb.End, "\uE010", kb.Home, "\uE011",
	kb.ArrowLeft, "\uE012", kb.ArrowUp, "\uE013", kb.ArrowRight, "\uE014", kb.ArrowDown, "\uE015", kb.Backspace, "\uE003")

func (f *firefox) press(keys string) error {
	var actions []string
	for _, key := range webDriverKeys.Replace(keys) {
		actions = append(actions, fmt.Sprintf(`{"type":"keyDown","value":%s},{"type":"keyUp","value":%[1]s}`, Quote(string(key))))
	}
	return f.call("WebDriver:PerformActions", `{"actions":[{"type":"key","id":"keys","actions":[`+strings.Join(actions, ",")+"]}]}", new(string))
}

func (f *firefox) capture() ([]byte, error) {
	var image string
	if err := f.call("WebDriver:TakeScreenshot", `{"full":false}`, &image); err != nil {
		return nil, err
	}
	return base64.StdEncoding.DecodeString(image)
}

func (*firefox) console() []string { return nil }
