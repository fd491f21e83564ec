// Runs a formatter as ChirpStack 3 does: in a new otto engine for each packet, which it passes as a slice of bytes. The
// engine can be interrupted, which slows it, and Go turns the exported result into JSON.
// Usage: otto FORMATTER PORT, with a packet in hexadecimal on each line of the input. It prints a line of JSON for each, and on
// standard error the longest time that one took.
package main

import (
	"bufio"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/robertkrimen/otto"
)

func main() {
	script, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	var longest time.Duration
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		packet, err := hex.DecodeString(lines.Text())
		if err != nil {
			log.Fatal(err)
		}
		start := time.Now()
		engine := otto.New()
		engine.Interrupt = make(chan func(), 1)
		engine.SetStackDepthLimit(32)
		if err := engine.Set("bytes", packet); err != nil {
			log.Fatal(err)
		}
		result, err := engine.Run(string(script) + "\nDecode(" + os.Args[2] + ", bytes);")
		if took := time.Since(start); took > longest {
			longest = took
		}
		if err != nil {
			fmt.Println(err)
			continue
		}
		exported, _ := result.Export()
		text, err := json.Marshal(exported)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(string(text))
	}
	fmt.Fprintln(os.Stderr, "longest:", longest)
}
