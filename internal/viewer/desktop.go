//go:build !js

package viewer

import (
	"os"
	"os/exec"
	"runtime"
)

// Browse asks the desktop to open a page, and does not wait. With no display it does
// nothing, since a text browser would take over the terminal.
func Browse(url string) error {
	var cmd *exec.Cmd
	switch {
	case runtime.GOOS == "darwin":
		cmd = exec.Command("open", url)
	case runtime.GOOS == "windows":
		cmd = exec.Command("rundll32", "url.dll,FileProtocolHandler", url)
	case os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != "":
		cmd = exec.Command("xdg-open", url)
	default:
		return nil
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	return cmd.Process.Release()
}
