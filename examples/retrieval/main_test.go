package main

import (
	"context"
	"log"
	"os"
)

func Example() {
	if err := run(context.Background(), "how often should I water tomatoes?", os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Tomatoes: Water tomatoes deeply twice a week, at the roots.
	//   next: Wet leaves invite blight, so never sprinkle from above.
	//   same topic: A layer of straw keeps the ground damp through a dry spell.
	// Tomatoes: Plant tomatoes in full sun after the last frost.
	//   next: Water tomatoes deeply twice a week, at the roots.
	//   same topic: Cover young plants with fleece on clear, cold nights.
}
