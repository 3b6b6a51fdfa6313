package viewer

import (
	"regexp"
	"strings"
)

// fieldNames gives the label that a page has in place of each flag.
var fieldNames = map[string]string{
	"ring": "Ring", "orientation": "Orientation", "scheduler": "Scheduler", "hole": "Hole", "success": "Success",
	"told-n": "Size told", "max-rounds": "Most rounds", "max-moves": "Most moves",
	"starts": "Starts", "flipped": "Flipped", "wake": "Wake", "turns": "Turns", "adversary": "Adversary", "set": "the parameter",
}

var (
	flagAdvice = regexp.MustCompile(`\b(add|use|or) --(ring|orientation|scheduler|hole|success) (\w+)`)
	flagName   = regexp.MustCompile(`(^|[ (])--[a-z-]+`)
)

// InFormWords rewords a message that names flags, for a page that has fields for them.
func InFormWords(message string) string {
	message = flagAdvice.ReplaceAllStringFunc(message, func(advice string) string {
		words := flagAdvice.FindStringSubmatch(advice)
		return map[string]string{"add": "set", "use": "set", "or": "or"}[words[1]] + " --" + words[2] + " to " + words[3]
	})
	return flagName.ReplaceAllStringFunc(message, func(mention string) string {
		if before, flag, _ := strings.Cut(mention, "--"); fieldNames[flag] != "" {
			return before + fieldNames[flag]
		}
		return mention
	})
}
