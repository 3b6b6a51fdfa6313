//go:build js

// Worker is the playground's WebAssembly. It defines the global function answer(route,
// request, reply), which calls reply("news", JSON) any number of times, and then
// reply("response", JSON) or reply("error", text).
package main

import (
	"context"
	"syscall/js"

	"bhcheck/internal/playground"
)

func main() {
	js.Global().Set("answer", js.FuncOf(func(_ js.Value, args []js.Value) any {
		go answer(args[0].String(), args[1].String(), args[2]) // a call from JavaScript must not wait
		return nil
	}))
	select {}
}

func answer(route, request string, reply js.Value) {
	response, err := playground.Answer(context.Background(), route, []byte(request), func(news []byte) { reply.Invoke("news", string(news)) })
	if err != nil {
		reply.Invoke("error", err.Error())
		return
	}
	reply.Invoke("response", string(response))
}
